//! Text, bars and transitions on a continuous matrix.

use super::*;

fn matrix(modules: usize, keys: &str) -> Scene {
    scene_with(&format!("part = 'MAX7219'\nmodules = {modules}\n{keys}"))
}

/// Marks each column that has a lit dot.
fn lit_columns(scene: &Scene) -> String {
    let columns = scene.frame().columns.into_iter();
    columns.map(|it| if it == 0 { '.' } else { '#' }).collect()
}

fn define(scene: &mut Scene, character: &str, row: u8) {
    scene.set(Change::Glyph {
        character: character.into(),
        rows: vec![row; 8],
    });
}

#[test]
fn characters_are_as_wide_as_their_dots_and_tails_reach_the_eighth_row() {
    #[rustfmt::skip]
    assert_eq!(matrix(3, "text = 'Hi! gy'").picture(), [
        "#...#..#..#.............",
        "#...#.....#.............",
        "#...#.##..#....####.#...",
        "#####..#..#...#...#.#...",
        "#...#..#..#...#...#.#...",
        "#...#..#.......####..###",
        "#...#.###.#.......#.....",
        "...............###...###",
    ]);
    for letter in ["g", "j", "p", "q", "y", "у", "р"] {
        assert!(matrix(1, &format!("text = '{letter}'")).picture()[7].contains('#'));
    }
}

#[test]
fn digits_are_narrow_only_if_that_makes_the_text_stand_still() {
    let mut scene = matrix(4, "");
    for (text, columns, moves) in [
        ("11:09", "#####.#####.##.#####.#####......", false),
        ("21.5°C", "#####.#####.##.#####.####.####..", false),
        ("23:59:59", "###.###.##.###.###.##.###.###...", false),
        ("123456789", "#####.#####.#####.#####.#####.##", true),
    ] {
        scene.text(text);
        assert_eq!(
            (&*lit_columns(&scene), scene.next_motion().is_some()),
            (columns, moves)
        );
    }
}

#[test]
fn a_glyph_is_trimmed_and_a_wide_digit_widens_the_others() {
    let mut scene = matrix(3, "text = 'x1x'");
    define(&mut scene, "x", 0b0010_1000);
    assert_eq!(lit_columns(&scene), "#.#.#####.#.#...........");
    define(&mut scene, "7", 0xFF);
    assert_eq!(lit_columns(&scene), "#.#..#####...#.#........");
}

#[test]
fn alignment_counts_columns() {
    for (align, columns) in [
        ("center", ".....#####......"),
        ("right", "...........#####"),
    ] {
        assert_eq!(
            lit_columns(&matrix(2, &format!("text = 'H'\nalign = '{align}'"))),
            columns
        );
    }
}

#[test]
fn a_text_scrolls_through_every_column_at_six_for_a_character() {
    let mut scene = matrix(2, "text = 'HIT!H'\nscroll-speed = 5");
    let still = scene.frame().columns;
    for step in 1..=8 {
        scene.at(1010 + (step - 1) * 100 / 3);
        assert_eq!(
            scene.frame().columns[..16 - step as usize],
            still[step as usize..]
        );
    }
    assert_eq!(scene.shown_text(), "T!H");
    // A lap is 24 columns of text and 18 of gap.
    assert_eq!(scene.at(1010 + 41 * 100 / 3), "HIT");
    assert_eq!(scene.frame().columns, still);
}

#[test]
fn character_steps_stop_at_each_character_and_a_bounce_at_the_last_column() {
    let mut scene = matrix(
        1,
        "text = 'H!IT'\nscroll-step = 'character'\nscroll = 'bounce'",
    );
    let mut stops = Vec::from_iter((0..150).map(|tick| {
        scene.at(tick * 10);
        lit_columns(&scene)
    }));
    stops.dedup();
    assert_eq!(stops, ["#####.#.", "#.###.##", "###.####", "##.#####"]);
}

#[test]
fn character_steps_cross_a_loops_gap_in_three_and_show_all_of_a_wide_glyph() {
    let pictures = |mut scene: Scene, until: u64| {
        let mut seen = Vec::from_iter((0..until / 10).map(|tick| {
            scene.at(tick * 10);
            scene.picture()
        }));
        seen.dedup();
        seen
    };
    let keys = "text = 'HTMWX'\nscroll-step = 'character'";
    // The start, five characters, and the gap, which ends at the start.
    assert_eq!(pictures(matrix(3, keys), 3500).len(), 1 + 5 + 3);

    // Beside the bar there is room for three columns, and the right stroke of the H must show.
    let mut scene = matrix(1, keys);
    scene.send("bar", "H", |o| o.progress = Some(0.0));
    let seen = pictures(scene, 1200);
    assert!(seen.iter().any(|it| it[0].starts_with("..#")), "{seen:?}");
}

#[test]
fn a_right_to_left_text_starts_at_its_right_end() {
    let scene = matrix(2, "text = 'שלום עולם'");
    assert!(scene.shown_text().ends_with("ולש") && lit_columns(&scene).ends_with("#####"));
}

#[test]
fn zones_count_modules_and_their_texts_are_shown_with_a_space() {
    let mut scene = matrix(4, "text = 'HHH'");
    scene.send("zone", "IT", |o| (o.start, o.width) = (2, Some(2)));
    assert_eq!(lit_columns(&scene), "#####.#####.#######.#####.......");
    assert_eq!(scene.shown_text(), "HHH IT");
}

#[test]
fn blink_characters_counts_characters() {
    let mut scene = matrix(2, "text = '!HI'");
    scene.set(Property::BlinkCharacters(vec![1]));
    scene.at(300);
    assert_eq!(lit_columns(&scene), "#.......###.....");
}

#[test]
fn a_bar_takes_the_columns_that_the_text_leaves_and_at_least_half() {
    let mut scene = matrix(2, "");
    for (text, top, bottom) in [
        ("", "########........", "################"),
        ("T", "#####.#####.....", "......##########"),
        ("TTT", "#####.#.####....", "........########"),
    ] {
        scene.send("bar", text, |o| o.progress = Some(50.0));
        assert_eq!((&*scene.picture()[0], &*scene.picture()[7]), (top, bottom));
    }
}

#[test]
fn roll_moves_whole_characters_and_only_those_that_changed() {
    let mut scene = matrix(4, "text = '18:08'\ntransition = 'roll'");
    let before = scene.frame().columns;
    scene.text("19:09");
    scene.at(40);
    let expected = |(x, &old): (usize, &u8)| match x {
        6..11 | 21..26 => old >> 1,
        _ => old,
    };
    assert!(
        before
            .iter()
            .enumerate()
            .map(expected)
            .eq(scene.frame().columns)
    );
}

#[test]
fn slide_leaves_no_gaps() {
    let mut scene = matrix(2, "transition = 'slide'");
    scene.set(Change::Frame(vec![0xFF; 16]));
    scene.text("H");
    scene.at(150);
    assert_eq!(lit_columns(&scene), "##############..");
}

#[test]
fn what_was_saved_for_another_shape_is_dropped_or_laid_out_again() {
    let mut cells = small_scene();
    cells.text("Hi");
    cells.set(Change::Glyph {
        character: "x".into(),
        rows: vec![1; 5],
    });
    cells.send("far", "x", |o| o.start = 3);
    let mut scene = matrix(2, "");
    assert_eq!(
        scene.restore(cells.snapshot(Time::ZERO)),
        ["1 glyph", "1 message"]
    );
    assert_eq!(lit_columns(&scene), "#####.###.......");
}

use super::*;

#[test]
fn text_that_fits_is_aligned_and_needs_no_timer() {
    let mut scene = small_scene();
    scene.text("A");
    for (align, shown) in [
        (Align::Left, "A   "),
        (Align::Center, " A  "),
        (Align::Right, "   A"),
    ] {
        scene.set(Property::Align(align));
        assert_eq!(scene.shown_text(), shown);
    }
    scene.send("still", "ABCD", |_| {});
    assert_eq!(scene.next_change(), None);
}

#[test]
fn overlong_text_pauses_and_loops_with_a_gap() {
    let mut scene = small_scene();
    scene.text("ABCDE");
    let times = [
        999, 1000, 1250, 1500, 1750, 2000, 2250, 2500, 2750, 3749, 3750,
    ];
    let shown = [
        "ABCD", "BCDE", "CDE ", "DE  ", "E   ", "   A", "  AB", " ABC", "ABCD", "ABCD", "BCDE",
    ];
    assert_eq!(times.map(|time| scene.at(time)), shown);
}

#[test]
fn bouncing_text_pauses_at_both_ends() {
    let mut scene = scene_with("part = 'SCDQ5541'\nscroll = 'bounce'\ntext = 'ABCDEF'");
    let times = [999, 1000, 1250, 2249, 2250, 2500, 3499, 3500];
    assert_eq!(
        times.map(|time| scene.at(time)),
        [
            "ABCD", "BCDE", "CDEF", "CDEF", "BCDE", "ABCD", "ABCD", "BCDE"
        ]
    );
}

#[test]
fn late_steps_cause_no_drift() {
    let mut scene = small_scene();
    scene.text("ABCDE");
    for _ in 0..8 * 1000 {
        scene.advance(scene.next_motion().unwrap() + ms(7));
    }
    assert_eq!(scene.now, ms(2750 * 1000 + 7));
}

#[test]
fn columns_pass_from_one_module_to_the_next() {
    let mut scene =
        scene_with("part = 'SCDQ5541'\nmodules = 2\nscroll-step = 'column'\nscroll-speed = 1");
    scene.text("    DL   .");
    assert_eq!(scene.at(1400), "    DL  ");
    #[rustfmt::skip]
    assert_eq!(scene.picture(), [
        "..... ..... ..... ...## #..#. ..... ..... .....",
        "..... ..... ..... ...#. .#.#. ..... ..... .....",
        "..... ..... ..... ...#. .#.#. ..... ..... .....",
        "..... ..... ..... ...#. .#.#. ..... ..... .....",
        "..... ..... ..... ...## #..## ##... ..... .....",
    ]);
    assert_eq!(scene.at(1900), "   DL   ");
}

#[test]
fn only_different_words_restart_the_scroll() {
    let mut scene = small_scene();
    scene.text("CPU is 9%");
    assert_eq!(scene.at(1300), "U is");
    let before = (scene.frame(), scene.next_change());
    scene.text("CPU is 9%");
    assert_eq!((scene.frame(), scene.next_change()), before);
    scene.text("CPU is 12%");
    assert_eq!((scene.frame(), scene.next_change()), before);
    scene.text("New title");
    assert_eq!(
        [1300, 2299, 2300].map(|time| scene.at(time)),
        ["New ", "New ", "ew t"]
    );
}

/// Whether the scroll keeps its position when one text replaces another.
fn keeps_scrolling(restart: &str, old: &str, new: &str) -> bool {
    let mut scene = scene_with(&format!("part = 'SCD5583A'\nscroll-restart = '{restart}'"));
    let outcomes = [false, true].map(|posted| {
        let show = |scene: &mut Scene, text| match posted {
            true => scene.send("key", text, |_| {}),
            false => scene.text(text),
        };
        show(&mut scene, old);
        scene.advance(scene.now + ms(1300));
        show(&mut scene, new);
        !new.starts_with(&scene.shown_text())
    });
    assert_eq!(
        outcomes[0], outcomes[1],
        "a message differs from the resting text"
    );
    outcomes[0]
}

#[test]
fn changing_values_keep_the_scroll_position() {
    for (old, new) in [
        ("Outside now 0.1°C and dry", "Outside now -0.1°C and dry"),
        ("Outside now 21°C and dry", "Outside now 21.5°C and dry"),
        ("Processor load  9%", "Processor load 10%"),
        ("Download at 900B/s", "Download at 1.2K/s"),
        ("Download at 900 B/s", "Download at 1.2 KiB/s"),
        ("Still working |", "Still working /"),
    ] {
        assert!(keeps_scrolling("auto", old, new), "{new}");
        assert!(!keeps_scrolling("always", old, new), "{new}");
    }
}

#[test]
fn scroll_restart_chooses_what_another_text_does() {
    let [song, next] = ["A first song", "The next song"];
    assert!(!keeps_scrolling("auto", song, next));
    assert!(keeps_scrolling("never", song, next));
    assert!(keeps_scrolling("always", song, song));
}

#[test]
fn right_to_left_text_starts_at_its_right_end_and_moves_right() {
    let mut scene = scene_with("part = 'SCF5740'\ntext = 'אבגדה'");
    let times = [0, 1000, 1250, 2000, 2250, 2750];
    let visual = |read: &str| read.chars().rev().collect::<String>();
    let read = ["אבגד", "בגדה", "גדה ", "   א", "  אב", "אבגד"];
    assert_eq!(times.map(|time| scene.at(time)), read.map(visual));
    scene.set(Property::Scroll(Scroll::Bounce));
    assert_eq!(
        [3750, 4750].map(|time| scene.at(time)),
        ["בגדה", "אבגד"].map(visual)
    );
    scene.set(Property::Scroll(Scroll::Off));
    assert_eq!(scene.shown_text(), visual("אבגד"));
}

#[test]
fn a_new_speed_keeps_the_scroll_position() {
    let mut scene = small_scene();
    scene.text("ABCDEFGH");
    scene.at(1300);
    scene.set(Property::ScrollSpeed(1.0));
    assert_eq!(
        [1300, 2249, 2250].map(|time| scene.at(time)),
        ["CDEF", "CDEF", "DEFG"]
    );
}

fn lit_cells(scene: &Scene) -> String {
    scene
        .frame()
        .cells()
        .map(|cell| if lit(cell) > 0 { '#' } else { '.' })
        .collect()
}

#[test]
fn blinking_begins_lit_and_does_not_change_the_shown_text() {
    let mut scene = small_scene();
    scene.text("ABCD");
    scene.at(300);
    scene.set(Property::Blink(true));
    let mut seen = |time| (scene.at(time), lit_cells(&scene));
    assert_eq!(
        [549, 550, 800].map(&mut seen),
        ["####", "....", "####"].map(|lit| ("ABCD".into(), lit.into()))
    );
}

#[test]
fn blinking_characters_scroll_with_their_text() {
    let mut scene = small_scene();
    scene.set(Property::BlinkCharacters(vec![3, u32::MAX]));
    scene.text("ABCDEFGH");
    scene.at(250);
    assert_eq!(lit_cells(&scene), "###.");
    scene.at(1250);
    assert_eq!(lit_cells(&scene), "#.##");
    scene.text("AB");
    assert_eq!(scene.next_change(), None);
}

#[test]
fn a_frame_and_a_text_replace_each_other() {
    let mut scene = small_scene();
    scene.text("A");
    scene.set(Change::Frame(vec![0x11; 20]));
    assert_eq!((&*scene.settings.text, &*scene.shown_text()), ("", "    "));
    assert_eq!(scene.picture(), ["#...# #...# #...# #...#"; 5]);
    scene.text("");
    assert_eq!(lit_cells(&scene), "....");
}

#[test]
fn a_defined_glyph_changes_what_is_showing_until_it_is_undone() {
    let mut scene = small_scene();
    scene.text("é");
    scene.send("key", "🔔é", |o| o.start = 2);
    let before = scene.picture();
    let define = |character: &str, rows: &[u8]| Change::Glyph {
        character: character.into(),
        rows: rows.into(),
    };
    scene.set(define("e\u{301}", &[1; 5]));
    scene.set(define("🔔", &[0x18; 5]));
    assert_eq!(scene.picture(), ["....# ..... ##... ....#"; 5]);
    assert_eq!(scene.shown_text(), "é 🔔é");
    scene.set(define("é", &[]));
    scene.set(define("🔔", &[]));
    assert_eq!(scene.picture(), before);
}

#[test]
fn a_display_holds_256_glyphs() {
    let mut scene = small_scene();
    let define = |character: char| Change::Glyph {
        character: character.into(),
        rows: vec![1; 5],
    };
    ('一'..)
        .take(256)
        .for_each(|character| scene.set(define(character)));
    assert!(matches!(scene.apply(define('x')), Err(Refusal::Limit(_))));
    scene.set(define('一'));
}

#[test]
fn a_row_turned_by_180_degrees_reads_from_the_other_end() {
    let mut scene = small_scene();
    scene.text("LP");
    #[rustfmt::skip]
    assert_eq!(picture(&scene.frame().turned().dots(), scene.panel.chain.geometry()), [
        "..... ..... ....# #####",
        "..... ..... ....# ....#",
        "..... ..... .#### ....#",
        "..... ..... #...# ....#",
        "..... ..... .#### ....#",
    ]);
}

#[test]
fn a_parallel_part_refuses_what_it_cannot_do() {
    let mut scene = scene_with("part = 'PLCD5580'\nmax-brightness = 40");
    for change in [
        Change::Frame(vec![0; 40]),
        Change::Glyph {
            character: "a".into(),
            rows: vec![0; 5],
        },
        Property::ScrollStep(ScrollStep::Column).into(),
        Property::BlinkPeriod(ms(600)).into(),
        Property::LampTest(true).into(),
        message("key", "", |o| o.frame = Some(vec![0; 40])),
        message("key", "", |o| o.scroll_step = Some(ScrollStep::Column)),
    ] {
        assert!(
            matches!(scene.apply(change.clone()), Err(Refusal::Unsupported(_))),
            "{change:?}"
        );
    }
    scene.set(Property::BlinkPeriod(ms(500)));
}

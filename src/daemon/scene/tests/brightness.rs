use super::*;

#[test]
fn ordinary_text_on_ten_digits_is_dimmed() {
    let mut scene = scene_with("part = 'SCD55104'\nmodules = 2\nbrightness = 100");
    for (text, percent) in [
        ("1111111111", 100.0),
        ("          BOMBARDE88", 53.0),
        ("     BOMBARDE88", 100.0),
    ] {
        scene.text(text);
        assert_eq!(scene.frame().brightness(), percent, "{text}");
    }
}

#[test]
fn exactly_the_led_limit_is_allowed() {
    let mut scene = scene_with("part = 'SCD5583A'\nbrightness = 100");
    for (last_row, percent) in [(0b00111, 100.0), (0b01111, 53.0)] {
        scene.set(Change::Frame(
            [vec![0x1F; 25], vec![last_row], vec![0; 14]].concat(),
        ));
        assert_eq!(scene.frame().brightness(), percent);
    }
}

#[test]
fn a_text_that_ever_needs_dimming_is_dimmed_throughout() {
    let mut scene = scene_with("part = 'SCD5583A'\nbrightness = 100\ntext = '........██████'");
    scene.set(Property::Blink(true));
    for time in (0..6000).step_by(125) {
        scene.at(time);
        assert_eq!(scene.frame().brightness(), 53.0);
    }
    scene.set(Property::Scroll(Scroll::Off));
    assert_eq!(scene.frame().brightness(), 100.0);
}

#[test]
fn the_led_limit_follows_the_modules_of_an_upside_down_display() {
    let keys = "part = ['SCDQ5541', 'SCD5583A']\nbrightness = 100\ntext = '..██████'";
    assert_eq!(scene_with(keys).frame().brightness(), 100.0);
    assert_eq!(
        scene_with(&format!("{keys}\nupside-down = true"))
            .frame()
            .brightness(),
        53.0
    );
}

#[test]
fn the_highest_message_sets_the_brightness_within_the_cap() {
    let mut scene = scene_with("part = 'SCD5583A'\nbrightness = 13\nmax-brightness = 45");
    scene.send("low", "a", |o| {
        (o.width, o.brightness) = (Some(4), Some(100.0))
    });
    assert_eq!(scene.frame().brightness(), 40.0);
    scene.send("high", "b", |o| (o.start, o.priority) = (4, 1));
    assert_eq!(scene.frame().brightness(), 13.0);
    scene.set(Property::Powered(false));
    assert_eq!(
        (scene.frame().brightness(), &*scene.shown_text()),
        (0.0, "a   b   ")
    );
}

#[test]
fn the_built_in_lamp_test_is_used_where_allowed() {
    for (keys, own, percent) in [
        ("part = 'SCD5583A'\nbrightness = 100", true, 53.0),
        ("part = 'PLCD5583'\nbrightness = 13", true, 53.0),
        ("part = 'SCD5583A'\nmax-brightness = 30", false, 27.0),
        ("part = 'SCE5783'\nbrightness = 100", false, 53.0),
    ] {
        let mut scene = scene_with(keys);
        scene.set(Property::LampTest(true));
        assert_eq!(
            (scene.frame().lamp_test, scene.frame().brightness()),
            (own, percent),
            "{keys}"
        );
        assert!(scene.picture().iter().all(|row| !row.contains('.')));
    }
}

#[test]
fn the_led_limit_check_finds_the_fullest_step_of_a_scroll() {
    let mut outcomes = std::collections::BTreeSet::new();
    for (scroll, step) in [
        ("loop", "character"),
        ("loop", "column"),
        ("bounce", "column"),
    ] {
        for text in [
            "█████..........█",
            "..........█████..",
            "██.........█████▌",
            "████..........████",
            "█.█.█.█.█.█.█.█.█.",
        ] {
            let keys = format!("scroll = '{scroll}'\nscroll-step = '{step}'\ntext = '{text}'");
            let mut scene = scene_with(&format!(
                "part = ['SCDQ5541', 'SCD5583A']\nbrightness = 100\n{keys}"
            ));
            let dimmed = scene.frame().brightness() == 53.0;
            let mut exceeds = false;
            while scene.now < ms(10_000) {
                exceeds |= scene.lit(0..4) > 64 || scene.lit(4..12) > 128;
                scene.advance(scene.next_motion().unwrap());
            }
            assert_eq!(dimmed, exceeds, "{keys}");
            outcomes.insert(dimmed);
        }
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn only_a_limit_of_0_is_dark_and_the_brightness_stays_as_asked() {
    let mut scene = scene_with("part = 'SCD5583A'\nbrightness = 53");
    for (limit, percent) in [
        (100.0, 53.0),
        (52.0, 40.0),
        (13.0, 13.0),
        (1.0, 6.6),
        (0.0, 0.0),
    ] {
        scene.set_brightness_limit(limit);
        assert_eq!(scene.frame().brightness(), percent);
    }
    assert_eq!(scene.settings().brightness, 53.0);
}

#[test]
fn a_message_s_brightness_overrides_the_limit_but_not_max_brightness() {
    let mut scene = scene_with("part = 'SCD5583A'\nmax-brightness = 40");
    scene.set_brightness_limit(0.0);
    scene.send("key", "hush", |_| {});
    assert_eq!(scene.frame().brightness(), 0.0);
    scene.send("key", "wake", |o| o.brightness = Some(100.0));
    assert_eq!(scene.frame().brightness(), 40.0);
}

#[test]
fn a_lamp_test_stays_within_the_limit() {
    // A PLCD cannot light every dot at a lower level, so it keeps showing its text.
    for (part, lit) in [("SCE5780", 35), ("PLCD5583", 0)] {
        let mut scene = scene_with(&format!("part = '{part}'"));
        scene.set(Property::LampTest(true));
        scene.set_brightness_limit(20.0);
        let frame = scene.frame();
        assert_eq!((frame.brightness(), frame.lamp_test), (20.0, false));
        assert_eq!(scene.lit(0..1), lit);
    }
}

#[test]
fn a_scroll_is_dimmed_exactly_if_some_step_exceeds_the_led_limit() {
    let mut random = fastrand::Rng::with_seed(128);
    let mut dimmed = 0;
    for _ in 0..150 {
        let text: String = (0..random.usize(9..30))
            .map(|_| random.choice(['█', '█', '8', 'M', '.']).unwrap())
            .collect();
        let mut scene = scene_with("part = ['SCD5583A', 'SCDQ5541']\nbrightness = 100");
        scene.send("key", &text, |o| {
            o.start = random.u32(0..5);
            o.scroll = random.choice([Scroll::Loop, Scroll::Bounce]);
            o.scroll_step = random.choice([ScrollStep::Character, ScrollStep::Column]);
            o.progress = random.choice([None, None, Some(60.0)]).unwrap();
        });
        let (percent, mut exceeds) = (scene.frame().brightness(), exceeds_led_limit(&scene));
        while let Some(due) = scene.next_change().filter(|&due| due < ms(16_000)) {
            scene.advance(due);
            exceeds |= exceeds_led_limit(&scene);
        }
        assert_eq!(percent, if exceeds { 53.0 } else { 100.0 }, "{text}");
        dimmed += usize::from(exceeds);
    }
    assert!((20..130).contains(&dimmed), "{dimmed} were dimmed");
}

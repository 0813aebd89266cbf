//! Interactions between features.

use super::*;

fn is_lit(scene: &Scene) -> bool {
    scene.lit(0..1) > 0
}

#[test]
fn new_blinking_content_starts_lit() {
    let mut scene = scene_with("part = 'SCDQ5541'\nblink-period = 4000\ntext = 'rest'");
    scene.set(Property::Blink(true));
    scene.at(2100);
    assert!(!is_lit(&scene));
    scene.send("alert", "Door", |o| (o.blink, o.timeout) = (true, ms(1500)));
    assert!(is_lit(&scene));

    for key in ["a", "b"] {
        scene.send(key, key, |o| (o.blink, o.dwell) = (true, ms(1000)));
    }
    for time in (2100..9000).step_by(100) {
        scene.at(time);
        assert!(is_lit(&scene), "at {time} ms");
    }
}

#[test]
fn a_new_value_keeps_blinking_but_new_words_start_lit() {
    let mut scene = scene_with("part = 'SCD5583A'\nblink-period = 4000");
    let lit = [(0, "CPU 90%"), (2000, "CPU 91%"), (2100, "Fire")].map(|(time, text)| {
        scene.at(time);
        scene.send("key", text, |o| o.blink = true);
        is_lit(&scene)
    });
    assert_eq!(lit, [true, false, true]);
}

#[test]
fn a_message_s_own_brightness_does_not_lift_the_limit_for_the_lamp_test() {
    let mut scene = scene_with("part = 'SCD5583A'");
    scene.set_brightness_limit(13.0);
    scene.send("key", "wake", |o| o.brightness = Some(40.0));
    scene.set(Property::LampTest(true));
    assert_eq!(scene.frame().brightness(), 13.0);
}

#[test]
fn a_scroll_continues_at_another_priority_or_width() {
    let mut scene = small_scene();
    let post = |scene: &mut Scene, priority, width| {
        scene.send("key", "ABCDEFGHIJKL", |o| {
            (o.priority, o.width) = (priority, Some(width));
            o.scroll_restart = Some(ScrollRestart::Never);
        });
        scene.shown_text()
    };
    post(&mut scene, 0, 4);
    let before = scene.at(2000);
    assert_ne!(before, "ABCD");
    assert_eq!(post(&mut scene, 5, 4), before);
    assert_eq!(post(&mut scene, 5, 3)[..3], before[..3]);
}

#[test]
fn turns_run_out_while_the_display_is_dark() {
    let mut scene = small_scene();
    scene.set(Property::Powered(false));
    scene.send("key", "Hi", |o| o.repeat = 2);
    scene.at(6000);
    assert_eq!(scene.endings(), ["key finished"]);
}

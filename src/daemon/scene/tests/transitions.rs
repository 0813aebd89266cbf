use super::*;

fn showing(text: &str, transition: &str) -> Scene {
    scene_with(&format!(
        "part = 'SCDQ5541'\ntext = '{text}'\ntransition = '{transition}'"
    ))
}

fn plain(text: &str) -> Vec<String> {
    showing(text, "none").picture()
}

#[test]
fn a_roll_moves_only_the_cells_that_change() {
    let mut scene = showing("LLL", "roll");
    scene.text("LTL");
    assert_eq!((scene.picture(), &*scene.at(150)), (plain("LLL"), "LTL "));
    #[rustfmt::skip]
    assert_eq!(scene.picture(), [
        "#.... #.... #.... .....",
        "#.... ##### #.... .....",
        "#.... ..... #.... .....",
        "#.... ##### #.... .....",
        "##### ..#.. ##### .....",
    ]);
    scene.at(299);
    assert_ne!(scene.picture(), plain("LTL"));
    scene.at(300);
    assert_eq!((scene.picture(), scene.next_change()), (plain("LTL"), None));
}

#[test]
fn a_slide_pushes_the_old_text_out_to_the_left() {
    let mut scene = showing("ABCD", "slide");
    scene.text("EFGH");
    scene.at(80);
    assert_eq!(scene.picture(), plain("BCDE"));
    scene.at(160);
    assert_eq!(scene.picture(), plain("CDEF"));
    scene.at(300);
    assert_eq!(
        (scene.picture(), scene.next_change()),
        (plain("EFGH"), None)
    );
}

#[test]
fn a_change_during_a_transition_redirects_it() {
    let mut scene = showing("ABCD", "slide");
    scene.text("EFGH");
    scene.at(160);
    scene.text("WXYZ");
    assert_eq!(scene.picture(), plain("CDWX"));
    assert!(!scene.transitions_done(ms(160)));
    scene.at(300);
    assert_eq!(
        (scene.picture(), scene.next_change()),
        (plain("WXYZ"), None)
    );
}

#[test]
fn the_incoming_content_chooses_the_transition() {
    let mut scene = showing("ABCD", "none");
    scene.send("key", "xy", |o| {
        (o.start, o.timeout, o.transition) = (2, ms(1000), Some(Transition::Slide))
    });
    scene.at(150);
    assert_eq!(scene.picture(), plain("ABDx"));
    scene.at(1000);
    assert_eq!(
        (scene.picture(), scene.next_change()),
        (plain("ABCD"), None)
    );
}

#[test]
fn a_transition_plays_between_turns() {
    let mut scene = showing("", "slide");
    scene.send("a", "AAAA", |_| {});
    scene.send("b", "BBBB", |_| {});
    scene.at(3160);
    assert_eq!(scene.picture(), plain("AABB"));
}

#[test]
fn a_frame_cancels_a_transition() {
    let mut scene = showing("ABCD", "slide");
    scene.text("EFGH");
    scene.at(100);
    scene.set(Change::Frame(vec![1; 20]));
    assert_eq!(scene.frame().dots(), [1; 20]);
    assert!(scene.transitions_done(ms(100)));
}

#[test]
fn only_a_new_text_or_message_starts_a_transition() {
    let mut scene = showing("ABCD", "slide");
    scene.send("key", "a", |o| (o.start, o.progress) = (2, Some(10.0)));
    scene.at(300);
    for change in [
        Property::Text("ABCD".into()).into(),
        Property::Blink(true).into(),
        Property::Align(Align::Right).into(),
        message("key", "a", |o| (o.start, o.progress) = (2, Some(90.0))),
        Change::Glyph {
            character: "A".into(),
            rows: vec![1; 5],
        },
    ] {
        scene.set(change.clone());
        assert!(scene.transitions_done(scene.now), "{change:?}");
    }
    let mut restored = small_scene();
    restored.restore(scene.snapshot(scene.now));
    assert!(restored.transitions_done(restored.now));
}

#[test]
fn a_transition_step_is_dimmed_if_it_exceeds_the_led_limit() {
    let mut scene = showing("  ██", "slide");
    scene.set(Property::Brightness(100.0));
    scene.text("██  ");
    let percent = |time| {
        scene.at(time);
        scene.frame().brightness()
    };
    assert_eq!([0, 160, 300].map(percent), [100.0, 53.0, 100.0]);
}

#[test]
fn a_parallel_part_rejects_transitions() {
    let mut scene = scene_with("part = 'PLCD5583'");
    scene.set(Property::Transition(Transition::None));
    for change in [
        Property::Transition(Transition::Roll).into(),
        message("key", "", |o| o.transition = Some(Transition::Slide)),
    ] {
        assert!(matches!(scene.apply(change), Err(Refusal::Unsupported(_))));
    }
}

//! The whole texts that are in view.

use super::*;

#[test]
fn each_text_in_view_is_listed_once_from_the_left_however_it_scrolls_or_blinks() {
    for keys in ["part = 'SCD5583A'", "part = 'MAX7219'\nmodules = 8"] {
        let mut scene = scene_with(keys);
        scene.text("A text that is long enough to scroll");
        scene.send("middle", "!", |o| {
            (o.start, o.width, o.blink) = (3, Some(1), true)
        });
        for time in [0, 300, 1500, 4000] {
            scene.at(time);
            assert_eq!(scene.showing(), "A text that is long enough to scroll !");
        }
        scene.text("Hi");
        scene.send("left", "12", |o| (o.width, o.timeout) = (Some(2), ms(100)));
        assert_eq!(
            scene.showing(),
            "12 !",
            "only blank cells are left of the resting text"
        );
        scene.at(4100);
        assert_eq!(scene.showing(), "Hi !");
    }
}

#[test]
fn it_follows_the_turns_and_has_no_text_for_a_frame() {
    let mut scene = small_scene();
    scene.send("a", "One", |_| {});
    scene.send("b", "Unseen", |o| o.frame = Some(vec![1; 20]));
    assert_eq!(scene.showing(), "One");
    scene.at(3000);
    assert_eq!(scene.showing(), "");
}

#[test]
fn it_is_cut_between_characters() {
    let mut scene = small_scene();
    scene.text(&"€".repeat(100));
    assert_eq!(scene.showing(), "€".repeat(85));
}

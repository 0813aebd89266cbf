use super::*;

fn bar(scene: &mut Scene, text: &str, percent: f64) -> String {
    scene.send("key", text, |o| o.progress = Some(percent));
    scene.picture().remove(0)
}

#[test]
fn the_bar_fills_what_the_text_leaves() {
    let mut scene = small_scene();
    bar(&mut scene, "L", 47.0);
    #[rustfmt::skip]
    assert_eq!(scene.picture(), [
        "#.... ##### ##... .....",
        "#.... ##### ##... .....",
        "#.... ##### ##... .....",
        "#.... ##### ##... .....",
        "##### ##### ##### #####",
    ]);
    assert_eq!((&*scene.shown_text(), scene.next_change()), ("L   ", None));
}

#[test]
fn the_bar_is_empty_only_at_0_and_full_only_at_100() {
    let mut scene = small_scene();
    let filled = |percent| bar(&mut scene, "", percent).matches('#').count();
    assert_eq!(
        [0.0, 0.01, 7.4, 7.6, 50.0, 99.99, 100.0].map(filled),
        [0, 1, 1, 2, 10, 19, 20]
    );
}

#[test]
fn a_long_text_scrolls_in_half_of_the_cells() {
    let mut scene = small_scene();
    bar(&mut scene, "ABCD", 100.0);
    assert_eq!(
        [0, 1000, 1250].map(|time| scene.at(time)),
        ["AB  ", "BC  ", "CD  "]
    );
    assert!(scene.picture()[0].ends_with(" ##### #####"));
}

#[test]
fn one_cell_is_all_bar() {
    let mut scene = small_scene();
    scene.send("key", "text", |o| {
        (o.width, o.progress) = (Some(1), Some(40.0))
    });
    assert_eq!(scene.picture()[0], "##... ..... ..... .....");
    assert_eq!(scene.next_change(), None);
}

#[test]
fn a_parallel_part_draws_the_bar_in_characters() {
    let mut scene = scene_with("part = 'PLCD5583'");
    bar(&mut scene, "CP ", 50.0);
    let codes = Vec::from_iter(scene.frame().rom_cells.iter().map(|cell| cell.code));
    assert_eq!(
        (&*scene.shown_text(), &*codes),
        ("CP ##=__", &b"CP ##=__"[..])
    );
}

#[test]
fn a_bad_percentage_or_a_frame_is_refused() {
    for (percent, frame) in [(100.1, None), (f64::NAN, None), (5.0, Some(vec![0; 20]))] {
        let post = message("key", "", |o| {
            (o.progress, o.frame) = (Some(percent), frame)
        });
        let refusal = small_scene().apply(post);
        assert!(matches!(refusal, Err(Refusal::Invalid(cause)) if cause.contains("progress")));
    }
}

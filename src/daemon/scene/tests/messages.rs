use super::*;

/// `A`, `B` and `C` take turns of 3 s over the resting text.
fn rotation() -> Scene {
    let mut scene = small_scene();
    scene.text("rest");
    ["A", "B", "C"]
        .into_iter()
        .for_each(|key| scene.send(key, key, |_| {}));
    scene
}

#[test]
fn equal_priorities_take_turns_in_order_of_first_posting() {
    let mut scene = rotation();
    assert_eq!(
        [2999, 3000, 6000, 9000].map(|time| scene.at(time)),
        ["A   ", "B   ", "C   ", "A   "]
    );
}

#[test]
fn the_order_option_overrides_posting_order() {
    let mut scene = small_scene();
    for (key, order) in [("C", 3), ("A", -1), ("B", 2), ("b", 2)] {
        scene.send(key, key, |o| o.order = order);
    }
    let turns = |scene: &mut Scene, from: u64| -> String {
        let turn = |turn: u64| scene.at(turn * 3000).trim_end().to_owned();
        (from..from + 4).map(turn).collect()
    };
    assert_eq!(turns(&mut scene, 0), "CABb");
    // A message that is withdrawn and posted again returns to its place.
    scene.set(Change::Withdraw("A".into()));
    scene.send("A", "A", |o| o.order = -1);
    assert_eq!(turns(&mut scene, 4), "CABb");
    // A new order does not cut the present turn short.
    scene.send("b", "b", |o| o.order = 0);
    assert_eq!(turns(&mut scene, 7), "bBCA");
}

#[test]
fn frequent_updates_neither_starve_nor_reset_the_rotation() {
    let mut scene = rotation();
    let mut seen = String::new();
    for second in 0..12 {
        for tenth in 0..10 {
            scene.at(second * 1000 + tenth * 100);
            scene.send("A", if tenth % 2 == 0 { "Ax" } else { "Ay" }, |_| {});
        }
        seen.extend(scene.shown_text().chars().next());
    }
    assert_eq!(seen, "AAABBBCCCAAA");
}

#[test]
fn an_alert_pauses_the_current_turn() {
    let mut scene = rotation();
    scene.at(1000);
    scene.send("alert", "!!", |o| (o.priority, o.timeout) = (1, ms(10_000)));
    assert_eq!(
        [10_999, 11_000, 12_999, 13_000].map(|time| scene.at(time)),
        ["!!  ", "A   ", "A   ", "B   "]
    );
    assert_eq!(scene.endings(), ["alert expired"]);
}

#[test]
fn after_a_withdrawal_the_next_message_uses_its_own_dwell() {
    let mut scene = rotation();
    scene.send("A", "A", |o| o.dwell = ms(u32::MAX.into()));
    scene.at(60_000);
    scene.set(Change::Withdraw("A".into()));
    scene.set(Change::Withdraw("never posted".into()));
    assert_eq!(
        [60_000, 62_999, 63_000].map(|time| scene.at(time)),
        ["B   ", "B   ", "C   "]
    );
    assert_eq!(scene.endings(), ["A withdrawn"]);
}

#[test]
fn a_turn_lasts_one_whole_scroll_unless_scrolling_is_off() {
    let mut scene = small_scene();
    scene.send("long", "ABCDE", |o| o.dwell = ms(0));
    scene.send("cut", "abcdefgh", |o| {
        (o.dwell, o.scroll) = (ms(500), Some(Scroll::Off))
    });
    let times = [2749, 2750, 3249, 3250, 4250];
    assert_eq!(
        times.map(|time| scene.at(time)),
        [" ABC", "abcd", "abcd", "ABCD", "BCDE"]
    );
}

#[test]
fn a_lone_message_expires_on_time_and_reposting_restarts_its_timeout() {
    let mut scene = small_scene();
    scene.text("rest");
    scene.send("key", "one", |o| o.timeout = ms(1000));
    scene.at(600);
    scene.send("key", "two", |o| o.timeout = ms(1000));
    assert_eq!(scene.next_change(), Some(ms(1600)));
    assert_eq!([1599, 1600].map(|time| scene.at(time)), ["two ", "rest"]);
}

#[test]
fn repeats_count_only_turns_that_were_seen() {
    let mut scene = small_scene();
    scene.send("cover", "####", |o| {
        (o.priority, o.timeout) = (1, ms(20_000))
    });
    scene.send("twice", "2x", |o| (o.repeat, o.dwell) = (2, ms(1000)));
    assert_eq!(
        [21_999, 22_000].map(|time| scene.at(time)),
        ["2x  ", "    "]
    );
    assert_eq!(scene.endings(), ["cover expired", "twice finished"]);
}

#[test]
fn adding_repeat_to_an_old_message_gives_it_a_whole_turn() {
    let mut scene = small_scene();
    scene.send("key", "hi", |_| {});
    scene.at(60_000);
    scene.send("key", "bye", |o| o.repeat = 1);
    assert_eq!(
        [62_999, 63_000].map(|time| scene.at(time)),
        ["bye ", "    "]
    );
}

#[test]
fn a_new_text_gets_a_whole_turn_before_its_message_finishes() {
    let mut scene = small_scene();
    scene.send("key", "A long text that scrolls", |o| o.repeat = 1);
    scene.at(4000);
    scene.send("key", "FIRE", |o| o.repeat = 1);
    scene.at(5000);
    scene.send("key", "FIRE", |o| o.repeat = 1);
    assert_eq!([6999, 7000].map(|time| scene.at(time)), ["FIRE", "    "]);
    assert_eq!(scene.endings(), ["key finished"]);
}

#[test]
fn updates_in_a_last_turn_do_not_delay_the_rotation() {
    let mut scene = rotation();
    let mut seen = String::new();
    for second in 0..24 {
        scene.at(second * 1000);
        if second < 11 {
            scene.send("A", &format!("A{second}"), |o| o.repeat = 1);
        }
        seen.extend(scene.shown_text().chars().next());
    }
    assert_eq!(seen, "AAABBBCCCAAABBBCCCAAABBB");
    assert_eq!(scene.endings(), ["A finished"]);
}

#[test]
fn updates_do_not_stop_the_count_of_earlier_turns() {
    let mut scene = small_scene();
    for second in 0..=6 {
        scene.at(second * 1000);
        scene.send("key", &second.to_string(), |o| o.repeat = 3);
    }
    assert_eq!([8999, 9000].map(|time| scene.at(time)), ["6   ", "    "]);
}

#[test]
fn time_hidden_by_an_equal_priority_does_not_count_towards_repeat() {
    let mut scene = small_scene();
    scene.send("once", "1x", |o| {
        (o.repeat, o.dwell, o.width) = (1, ms(2000), Some(2))
    });
    scene.send("cover", "####", |o| o.timeout = ms(1900));
    assert_eq!([3899, 3900].map(|time| scene.at(time)), ["1x  ", "    "]);
    assert_eq!(scene.endings(), ["cover expired", "once finished"]);
}

#[test]
fn zones_overlap_by_priority_and_then_by_the_newer_key() {
    let mut scene = scene_with("part = 'SCD5583A'\ntext = '........'");
    scene.send("top", "T", |o| {
        (o.start, o.width, o.priority) = (3, Some(1), 1)
    });
    scene.send("old", "oooo", |o| (o.start, o.width) = (1, Some(4)));
    scene.send("new", "n", |o| {
        (o.start, o.width, o.align) = (2, Some(4), Some(Align::Right))
    });
    scene.send("old", "OOOO", |o| (o.start, o.width) = (1, Some(4)));
    assert_eq!(scene.shown_text(), ".O T n..");
}

#[test]
fn a_message_hidden_by_an_equal_priority_does_not_stall_its_rotation() {
    let mut scene = small_scene();
    scene.send("hidden", "a", |o| o.width = Some(2));
    scene.send("wide", "WWWW", |_| {});
    scene.send("newest", "bb", |o| o.width = Some(2));
    assert_eq!([0, 3000].map(|time| scene.at(time)), ["WWWW", "bbWW"]);
}

#[test]
fn until_disconnect_applies_to_the_last_sender() {
    let mut scene = small_scene();
    for client in [":1.1", ":1.2"] {
        scene.set(Change::Post(Post {
            key: "key".into(),
            text: "x".into(),
            options: Options {
                until_disconnect: true,
                ..Options::default()
            },
            sender: client.into(),
        }));
    }
    scene.set(Change::Disconnect(":1.1".into()));
    assert_eq!(scene.endings(), [""; 0]);
    scene.set(Change::Disconnect(":1.2".into()));
    assert_eq!(scene.endings(), ["key disconnected"]);
}

#[test]
fn after_a_long_pause_there_is_no_catching_up() {
    let mut scene = rotation();
    scene.advance(ms(3_600_000));
    assert_eq!(
        (&*scene.shown_text(), scene.next_change()),
        ("B   ", Some(ms(3_603_000)))
    );
}

#[test]
fn a_display_holds_256_messages() {
    let mut scene = small_scene();
    (0..256).for_each(|key| scene.send(&key.to_string(), "", |_| {}));
    assert!(matches!(
        scene.apply(message("more", "", |_| {})),
        Err(Refusal::Limit(_))
    ));
    scene.send("0", "replaced", |_| {});
}

#[test]
fn a_snapshot_carries_over_what_fits() {
    let mut wide = scene_with("part = 'SCD5583A'");
    wide.send("left", "L", |o| o.timeout = ms(5000));
    wide.send("right", "R", |o| o.start = 6);
    wide.at(2000);
    let mut narrow = small_scene();
    narrow.restore(wide.snapshot(wide.now));
    assert_eq!(narrow.endings(), ["right removed"]);
    assert_eq!([2999, 3000].map(|time| narrow.at(time)), ["L   ", "    "]);
}

use std::collections::BTreeMap;

use rustix::process::Signal;
use zbus::{Message, Variant};

use crate::{
    main_with,
    peer::{Peer, call},
    start,
    support::{NAME, ONE_DISPLAY, wait_until},
};

fn held(key: &str) -> Message {
    call(
        "Post",
        &(
            key,
            key,
            BTreeMap::from([("until-disconnect", Variant::from(true))]),
        ),
    )
}

#[test]
fn every_option_is_listed_in_its_own_type_whatever_type_it_came_in() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    #[rustfmt::skip]
    bus.post("key", "text", &[
        "priority n -2", "order y 7", "timeout t 600000", "dwell d 1500", "repeat y 200", "start x 1", "width q 1",
        "frame ai 5 1 2 3 4 5", "brightness u 40", "blink b true", "blink-characters ay 1 0",
        "align s right", "scroll s off", "scroll-step s column", "scroll-speed i 2",
    ]);
    let expected = "aa{sv} 1 19 align s right blink b true blink-characters au 1 0 brightness d 40 \
                    dwell u 1500 frame ay 5 1 2 3 4 5 key s key order i 7 priority i -2 repeat u 200 scroll s off \
                    scroll-speed d 2 scroll-step s column start u 1 text s text timeout u 600000 \
                    until-disconnect b false visible b true width u 1";
    assert_eq!(bus.run(&["ListMessages"]).replace('"', ""), expected);
}

#[test]
fn each_end_of_a_message_is_announced() {
    let (bus, _daemon) = start(&main_with("text = 'rest'"));
    let mut peer = Peer::join(&bus);
    bus.post("a", "A", &["timeout u 50"]);
    assert_eq!(peer.ending(), "a expired");
    bus.post("b", "B", &["repeat u 2", "dwell u 0"]);
    assert_eq!(peer.ending(), "b finished");
    bus.post("c", "C", &[]);
    bus.run(&["Clear"]);
    assert_eq!(bus.shown(), "C");
    bus.run(&["Withdraw", "s", "c"]);
    assert_eq!((&*peer.ending(), &*bus.shown()), ("c withdrawn", ""));
}

#[test]
fn a_held_message_ends_with_the_client_that_posted_it_last() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let [mut first, mut second, mut onlooker] = [(); 3].map(|()| Peer::join(&bus));
    first.ask(&held("shared")).unwrap();
    first.ask(&held("own")).unwrap();
    second.ask(&held("shared")).unwrap();
    drop(first);
    assert_eq!(
        (&*onlooker.ending(), &*bus.shown()),
        ("own disconnected", "shared")
    );
    drop(second);
    assert_eq!(onlooker.ending(), "shared disconnected");
}

#[test]
fn a_held_message_ends_even_if_its_sender_left_before_it_was_handled() {
    let (bus, daemon) = start(ONE_DISPLAY);
    let [mut sender, mut onlooker] = [(); 2].map(|()| Peer::join(&bus));
    let name = sender.name();
    daemon.process.signal(Signal::STOP);
    sender.send(&held("late"));
    sender.ask_bus("GetId", &());
    drop(sender);
    wait_until("the sender to leave", || {
        !onlooker
            .ask_bus("NameHasOwner", &name)
            .body()
            .deserialize::<bool>()
            .unwrap()
    });
    daemon.process.signal(Signal::CONT);
    assert_eq!(onlooker.ending(), "late disconnected");
}

#[test]
fn only_the_bus_can_say_that_a_client_has_left() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let mut peer = Peer::join(&bus);
    peer.ask(&held("stays")).unwrap();
    let signal = Message::signal(
        "/org/freedesktop/DBus",
        "org.freedesktop.DBus",
        "NameOwnerChanged",
    );
    peer.send(
        &signal
            .destination(NAME)
            .build(&(peer.name(), peer.name(), ""))
            .unwrap(),
    );
    assert_eq!(
        (peer.signals("MessageEnded").len(), &*bus.shown()),
        (0, "stays")
    );
}

#[test]
fn frames_go_to_watchers_alone_and_only_when_they_change() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let [mut watcher, mut other] = [(); 2].map(|()| Peer::join(&bus));
    let frames = |peer: &mut Peer| -> Vec<(Vec<u8>, f64)> {
        peer.signals("FrameChanged")
            .iter()
            .map(|signal| signal.body().deserialize().unwrap())
            .collect()
    };
    watcher.ask(&call("Watch", &())).unwrap();
    let dots = vec![0x15_u8; 40];
    other.ask(&call("SetFrame", &dots)).unwrap();
    other.ask(&call("SetFrame", &dots)).unwrap();
    bus.set("main", &["Powered", "b", "false"]).unwrap();
    assert_eq!(frames(&mut watcher), [(dots.clone(), 53.0), (dots, 0.0)]);
    watcher.ask(&call("Unwatch", &())).unwrap();
    bus.run(&["Clear"]);
    assert_eq!((frames(&mut watcher), frames(&mut other)), (vec![], vec![]));
}

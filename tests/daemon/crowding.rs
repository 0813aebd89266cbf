//! What one client does must not spoil the service for another.

use rustix::process::Signal;
use zbus::{Message, Variant};

use crate::{
    peer::{Peer, call},
    start,
    support::{Bus, BusProgram, DISPLAY, Daemon, ONE_DISPLAY, wait_until},
};

type Options<'a> = std::collections::BTreeMap<&'a str, Variant<'a>>;

/// Returns once the bus has passed the calls on, without waiting for the daemon.
fn deliver(peer: &mut Peer, calls: &[Message]) {
    calls.iter().for_each(|call| peer.send(call));
    peer.ask_bus("GetId", &());
}

/// Posts enough long messages for a list of them to take a megabyte.
fn fill(peer: &mut Peer) {
    for key in 0..250 {
        let post = (key.to_string(), "0123456789 ".repeat(372), Options::new());
        peer.ask(&call("Post", &post)).unwrap();
    }
}

#[test]
fn a_change_is_announced_before_its_reply_while_another_client_polls() {
    let (bus, daemon) = start(ONE_DISPLAY);
    bus.run(&["Flush"]);
    let (mut writer, mut poller) = (Peer::join(&bus), Peer::join(&bus));
    let polls = || {
        [
            call("Get", &(DISPLAY, "Text")),
            call("GetAll", &DISPLAY),
            call("GetFrame", &()),
        ]
    };
    for round in 0..10 {
        let change = match round % 2 {
            0 => call("SetText", &round.to_string()),
            _ => call("Set", &(DISPLAY, "Text", Variant::from(round.to_string()))),
        };
        // Stopped meanwhile, the daemon finds the calls of both clients waiting together.
        daemon.process.pause();
        deliver(&mut poller, &polls()[..round % 3]);
        deliver(&mut writer, std::slice::from_ref(&change));
        deliver(&mut poller, &polls());
        daemon.process.signal(Signal::CONT);
        writer.reply_to(&change).unwrap();
        let announced = writer.signals_so_far("PropertiesChanged");
        assert_eq!(announced.len(), 1, "in round {round}");
    }
}

#[test]
fn a_client_that_reads_no_replies_stalls_nobody_and_one_that_reads_is_never_refused() {
    // dbus-daemon stops reading from a sender once it holds this much of what that has sent.
    let limit = r#"<limit name="max_incoming_bytes">16000000</limit>"#;
    let bus = Bus::served_by(BusProgram::Daemon, limit);
    let daemon = Daemon::start(&bus, ONE_DISPLAY);
    let (mut poller, deaf) = (Peer::join(&bus), &mut Peer::join(&bus));
    fill(&mut poller);

    let lists = [(); 32].map(|()| call("ListMessages", &()));
    daemon.process.pause();
    deliver(deaf, &lists);
    daemon.process.signal(Signal::CONT);
    for _ in 0..12 {
        let list = poller.ask(&call("ListMessages", &())).unwrap();
        assert!(list.body().len() > 1_000_000);
    }

    deaf.reply_to(&lists[0]).unwrap();
    let refusal = deaf.reply_to(&lists[31]).unwrap_err();
    assert!(
        refusal.contains("LimitsExceeded") && refusal.contains("wait for each reply"),
        "{refusal}"
    );
    deaf.ask(&call("ListMessages", &())).unwrap();
}

#[test]
fn scrolling_and_expiry_go_on_while_the_bus_takes_nothing() {
    let bus = Bus::served_by(BusProgram::Daemon, "");
    let config = format!("{ONE_DISPLAY}scroll-speed = 20");
    let daemon = Daemon::start_with(&bus, &config, |command| {
        command.env("RUST_LOG", "dotmatrixd=debug");
    });
    let mut peer = Peer::join(&bus);
    fill(&mut peer);

    let dim_cover = Options::from([
        ("priority", 1.into()),
        ("timeout", 1000_u32.into()),
        ("brightness", 20.0.into()),
    ]);
    peer.ask(&call("Post", &("cover", "dim", &dim_cover)))
        .unwrap();
    wait_until("the cover", || daemon.log().contains("at 20%"));
    // The second post starts the timeout again, and the list is too long for the socket.
    let calls = [
        call("Post", &("cover", "dim", &dim_cover)),
        call("ListMessages", &()),
    ];
    daemon.process.pause();
    deliver(&mut peer, &calls);
    bus.process.pause();
    let earlier = daemon.log().len();
    daemon.process.signal(Signal::CONT);
    wait_until("the cover to expire and the text below to scroll", || {
        daemon.log()[earlier..].matches("at 53%").count() >= 10
    });

    bus.process.signal(Signal::CONT);
    peer.reply_to(&calls[1]).unwrap();
    assert_eq!(peer.ending(), "cover expired");
}

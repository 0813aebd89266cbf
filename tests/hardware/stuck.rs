//! A transfer that never returns. The time limits here are the daemon's promises, not its speed.

use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::rig::{Fault, Rig, Row, Run, Wiring};
use crate::support::wait_until;

fn hang(rig: &Rig, wiring: Wiring) -> (Row, Row, Run) {
    let stuck = rig.wires(wiring).row("stuck", &[wiring.part()]);
    let other = rig.wires(wiring).row("other", &[wiring.part()]);
    let run = rig.start(&[&stuck, &other]);
    stuck.devices[0].fail_after(12, Fault::Hang);
    run.client().at("stuck").call("SetText", &"Hanging");
    wait_until("the transfer hangs", || stuck.devices[0].has_failed());
    (stuck, other, run)
}

#[test]
fn everything_else_goes_on_and_flush_gives_up() {
    let rig = Rig::new();
    let (stuck, other, run) = hang(&rig, Wiring::GpioLoad);
    let mut waiter = run.client();
    let flush = waiter.at("stuck").message("Flush", &());
    let asked = Instant::now();
    waiter.send(&flush);

    // A later call on the very connection that waits is answered first.
    let later = waiter.message("SetText", &"Later");
    waiter.send(&later);
    waiter.reply_to(&later).unwrap();
    let mut client = run.client();
    client.at("other").call("SetText", &"Alive");
    other.assert_current(&mut client);

    let refusal = waiter.reply_to(&flush).unwrap_err();
    assert!(
        asked.elapsed() < Duration::from_secs(5),
        "{:?}",
        asked.elapsed()
    );
    assert_eq!(refusal.name, "io.dotmatrix1.Error.Hardware");
    assert_eq!(waiter.state(), "failed");
    assert_ne!(waiter.get::<String>("Error"), "");

    stuck.devices[0].repair();
    wait_until("it recovers", || waiter.state() == "ok");
    stuck.assert_current(&mut waiter);
    assert_eq!(waiter.ask::<String>("GetShownText"), "Later   ");
}

#[test]
fn state_says_so_though_nobody_flushes() {
    let rig = Rig::new();
    let (_stuck, _other, run) = hang(&rig, Wiring::BitBanged);
    let mut client = run.client();
    wait_until("it has failed", || client.at("stuck").state() == "failed");
    assert_eq!(client.at("other").state(), "ok");
}

#[test]
fn a_refresh_that_hangs_is_noticed_too() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::ChipSelect)
        .row("main", &["SCD5583A"])
        .with("refresh-seconds", 0.1);
    let run = rig.start(&[&row]);
    row.devices[0].fail_after(0, Fault::Hang);
    wait_until("the daemon notices by itself", || {
        run.log().contains("has not answered")
    });
    assert_eq!(run.client().state(), "failed");
}

#[test]
fn reload_goes_on() {
    let rig = Rig::new();
    let (stuck, other, run) = hang(&rig, Wiring::GpioLoad);
    let (stuck, other) = (
        stuck.with("speed-hz", 500_000),
        other.with("max-brightness", 20),
    );
    run.configure(&[&stuck, &other]);
    let mut client = run.client();
    client.reload();
    other.assert_current(&mut client);
    assert_eq!(other.brightness(), [20.0]);

    stuck.devices[0].repair();
    wait_until("it recovers", || {
        client.at("stuck").try_call("Flush", &()).is_ok()
    });
    stuck.assert_current(&mut client);
}

#[test]
fn sigterm_still_ends_the_daemon() {
    let rig = Rig::new();
    let (_stuck, other, mut run) = hang(&rig, Wiring::ChipSelect);
    let signalled = Instant::now();
    run.signal(Signal::TERM);
    assert_eq!(run.exit_code(), Some(0));
    assert!(
        signalled.elapsed() < Duration::from_secs(3),
        "{:?}",
        signalled.elapsed()
    );
    assert_eq!(other.brightness(), [0.0]);
}

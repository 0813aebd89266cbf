//! Clocks that jump, and a daemon that was not running for a while.

use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::rig::{Fault, Options, Rig, Row, Wiring};
use crate::support::wait_until;

const YEAR: i64 = 365 * 24 * 60 * 60;
const LONG_TEXT: &str = "The quick brown fox jumps over the lazy dog";

#[track_caller]
fn await_change(row: &Row) {
    let before = row.ram();
    wait_until("the picture changes", || row.ram() != before);
}

#[test]
fn wall_clock_jumps_disturb_no_timer() {
    let rig = Rig::new();
    let mut wires = rig.wires(Wiring::ChipSelect);
    let moving = wires
        .row("moving", &["SCD5583A"])
        .with("text", format!("{LONG_TEXT:?}"));
    let still = wires
        .row("main", &["SCD5583A"])
        .with("refresh-seconds", 600);
    let run = rig.start(&[&moving, &still]);
    let mut client = run.client();
    let timeout = |ms: u32| Options::from([("timeout", ms.into())]);
    client.apply("Post", &("long", "Stays", timeout(600_000)));
    still.take_records();

    for jump in [YEAR, -YEAR] {
        client.call("Post", &("short", "Stays", timeout(200)));
        rig.shift_wall_clock(jump);
        await_change(&moving);
        wait_until("the short message expires", || client.message_count() < 2);
        assert_eq!(client.message_count(), 1, "after a jump of {jump} s");
        assert_eq!(still.take_writes(), [[0_u16; 0]], "the refresh came early");
    }
}

#[test]
fn after_a_pause_there_is_no_burst() {
    const STEPS_A_SECOND: f64 = 20.0;
    let rig = Rig::new();
    let mut wires = rig.wires(Wiring::ChipSelect);
    let moving = wires
        .row("main", &["SCD5583A"])
        .with("text", format!("{LONG_TEXT:?}"));
    let moving = moving.with("scroll-speed", STEPS_A_SECOND);
    let still = wires
        .row("still", &["SCD5583A"])
        .with("refresh-seconds", 1.0 / 10.0);
    let run = rig.start(&[&moving, &still]);
    await_change(&moving);

    run.signal(Signal::STOP);
    sleep(Duration::from_millis(1500));
    moving.take_records();
    still.take_records();
    let resumed = Instant::now();
    run.signal(Signal::CONT);
    await_change(&moving);
    await_change(&moving);

    // Beyond what the time since then allows: one that was under way, and one overdue.
    for (row, rate) in [(moving, STEPS_A_SECOND), (still, 10.0)] {
        let repaints = row.take_writes()[0].len() as f64 / 49.0;
        let allowed = 2.0 + (resumed.elapsed().as_secs_f64() * rate).ceil();
        assert!(
            repaints <= allowed,
            "{}: {repaints} repaints, not {allowed}",
            row.name
        );
    }
}

#[test]
fn a_pause_is_not_blamed_on_a_slow_device() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::ChipSelect).row("main", &["SCD5583A"]);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    row.devices[0].fail_after(12, Fault::Hang);
    client.call("SetText", &"Slow");
    wait_until("the transfer is under way", || row.devices[0].has_failed());
    run.signal(Signal::STOP);
    sleep(Duration::from_secs(4));
    run.signal(Signal::CONT);
    // By the second answer the daemon has looked at the device.
    assert_eq!([client.state(), client.state()], ["ok", "ok"]);
    assert!(!run.log().contains("has not answered"));
}

#[test]
fn blinking_that_is_switched_off_while_lit_never_goes_dark_again() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::ChipSelect).row("main", &["SCD5583A"]);
    let row = row.with("text", "'Blinks'").with("refresh-seconds", 0);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.apply("SetBlink", &true);
    let is_dark = || row.ram().iter().all(|&dots| dots == 0);
    wait_until("it is dark", is_dark);
    wait_until("it is lit", || !is_dark());
    // The frame stays the same, but the frames that were rendered in advance no longer hold.
    client.apply("SetBlink", &false);
    row.take_records();
    let options = Options::from([("timeout", 600_u32.into()), ("start", 7_u32.into())]);
    client.call("Post", &("one period", "", options));
    wait_until("a period is over", || client.message_count() == 0);
    assert_eq!(row.take_writes(), [[0_u16; 0]]);
}

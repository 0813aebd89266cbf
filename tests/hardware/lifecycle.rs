//! What the modules see when the daemon starts, reloads and ends.

use rustix::process::Signal;

use crate::rig::{Rig, Usage, Wiring};
use crate::support::wait_until;

#[test]
fn start_clears_the_random_dots_before_it_wakes_a_module() {
    for wiring in Wiring::SERIAL {
        let rig = Rig::new();
        let row = rig
            .wires(wiring)
            .row("main", &["SCD5583A"; 3])
            .with("text", "'Hi'");
        let run = rig.launch(&[&row]);
        row.assert_current(&mut run.client());
        for writes in row.take_writes() {
            let mut commands = writes.clone();
            commands.retain(|&byte| byte >= 0xC0);
            assert_eq!(
                (writes[0], commands),
                (0xC0, vec![0xC0, 0xF1]),
                "{wiring:?}"
            );
        }
    }
}

#[test]
fn start_pulses_reset_where_it_is_wired() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let row = rig
            .wires(wiring)
            .with_reset()
            .row("main", &[wiring.part(); 2]);
        let row = row.with("text", "'Ready'");
        let run = rig.launch(&[&row]);
        row.assert_current(&mut run.client());
        for record in row.take_records() {
            assert_eq!((record.resets, record.flaws), (1, vec![]), "{wiring:?}");
        }
    }
}

#[test]
fn exit_leaves_the_modules_dark_or_showing_the_exit_text() {
    for (wiring, signal) in Wiring::ALL
        .into_iter()
        .zip([Signal::TERM, Signal::INT].repeat(2))
    {
        let rig = Rig::new();
        let mut wires = rig.wires(wiring).with_reset();
        let dark = wires
            .row("dark", &[wiring.part(); 2])
            .with("text", "'Hello'");
        let lit = wires
            .row("lit", &[wiring.part(); 2])
            .with("exit-text", "'Bye'");
        let mut run = rig.start(&[&dark, &lit]);
        let mut client = run.client();
        client.at("lit").apply("SetText", &"Bye");
        let goodbye = (lit.ram(), lit.brightness());
        assert!(goodbye.1.iter().all(|&level| level > 50.0));
        client.apply("SetText", &"Hi");

        run.signal(signal);
        assert_eq!(run.exit_code(), Some(0));
        assert!(
            dark.brightness().iter().all(|&level| level == 0.0),
            "{wiring:?}"
        );
        assert_eq!((lit.ram(), lit.brightness()), goodbye, "{wiring:?}");
        for row in [dark, lit] {
            assert!(row.is_deselected());
            row.take_writes();
        }
    }
}

#[test]
fn losing_the_bus_ends_the_daemon_with_a_failure() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::GpioLoad).row("main", &["SCD5583A"]);
    let mut run = rig.start(&[&row]);
    run.stop_bus();
    assert_eq!(run.exit_code(), Some(1));
    assert!(row.is_deselected());
}

#[test]
fn a_daemon_that_will_not_serve_touches_no_device() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::GpioLoad)
        .with_reset()
        .row("main", &["SCD5583A"]);
    let run = rig.start(&[&row]);
    assert_eq!(run.run_another(&[]), Some(1), "the name is taken");
    assert_eq!(run.run_another(&["--check"]), Some(0));
    assert_eq!(row.take_usage(), Usage::default());
}

#[test]
fn reload_leaves_an_unchanged_display_alone() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let mut wires = rig.wires(wiring).with_reset();
        let [kept, changed, removed, added] =
            ["kept", "changed", "removed", "added"].map(|name| wires.row(name, &[wiring.part()]));
        let run = rig.start(&[&kept, &changed, &removed]);
        let mut client = run.client();
        client.at("kept").apply("SetText", &"Steady");
        kept.take_records();

        let (changed, added) = (
            changed.with("max-brightness", 20),
            added.with("text", "'New'"),
        );
        run.configure(&[&kept, &changed, &added]);
        client.reload();
        changed.assert_current(&mut client);
        assert!((18.0..=20.0).contains(&changed.brightness()[0]));
        added.assert_current(&mut client);
        wait_until("the removed display goes dark", || {
            removed.brightness() == [0.0]
        });
        kept.assert_current(&mut client);
        assert_eq!(kept.take_records(), [Default::default()], "{wiring:?}");
    }
}

#[test]
fn reload_can_hand_lines_from_one_display_to_another() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let mut row = rig
            .wires(wiring)
            .with_reset()
            .row("main", &[wiring.part(); 2]);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        row.name = "renamed".into();
        let row = row.with("text", "'Moved'");
        run.configure(&[&row]);
        client.reload();
        row.assert_current(&mut client);
        assert_eq!(client.statistic("errors"), 0, "{wiring:?}: {}", run.log());
        row.take_writes();
    }
}

#[test]
fn reload_lets_go_of_lines_that_are_no_longer_used() {
    let rig = Rig::new();
    let kept = rig.wires(Wiring::GpioLoad).row("kept", &["SCD5583A"]);
    let removed = rig
        .wires(Wiring::BitBanged)
        .with_reset()
        .row("removed", &["SCD5583A"]);
    let run = rig.start(&[&kept, &removed]);
    let held = || removed.devices[0].gpio(|chip| chip.held_lines().len());
    assert_eq!(held(), 4);
    run.configure(&[&kept]);
    run.client().reload();
    wait_until("the lines are free", || held() == 0);
    assert_eq!(kept.take_usage(), Usage::default());
}

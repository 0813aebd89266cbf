//! The Micro Dot pHAT and LTP-305 breakouts.

use fastrand::Rng;

use crate::rig::{Client, Noise, Rig, Usage, show_random};
use crate::support::wait_until;

fn error(client: &mut Client) -> String {
    wait_until("it fails", || client.state() == "failed");
    client.get("Error")
}

#[test]
fn random_frames_and_levels_reach_the_right_dots_through_power_cuts_at_35_ma() {
    let rig = Rig::new();
    let bus = rig.add_i2c_bus(2);
    let rows = [
        rig.phat("phat"),
        bus.i2c_row("three", "LTP-305", &[0x62, 0x60, 0x63]),
        bus.i2c_row("one", "LTP-305", &[0x61]),
    ];
    let run = rig.launch(&rows.each_ref());
    let (mut client, mut rng) = (run.client(), Rng::with_seed(3730));
    for row in &rows {
        let mut frame = show_random(row, &mut client, &mut rng);
        for _ in 0..80 {
            row.assert_current(&mut client);
            assert_eq!(row.ram(), frame, "{}", row.name);
            let loses_power = rng.u8(..5) == 0;
            if loses_power {
                row.power_cycle();
            }
            for _ in 0..rng.usize(..6) {
                let at = rng.usize(..frame.len());
                frame[at] ^= 1 << rng.u8(..5);
            }
            client.call("SetFrame", &frame);
            let percent = [0, 100, rng.u8(..100)][rng.usize(..3)];
            client.apply("SetBrightness", &f64::from(percent));
            if loses_power {
                client.apply("Refresh", &());
            }
            row.take_writes();
        }
    }
}

#[test]
fn one_character_takes_at_most_12_bytes_and_an_unchanged_frame_none() {
    let rig = Rig::new();
    let row = rig.phat("main");
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.apply("SetText", &"   T");
    let right = vec![0x0D, 0x0E, 0x01, 0x1F, 4, 4, 4, 4, 4, 4, 0x0C, 0];
    assert_eq!(row.take_writes(), [vec![], right, vec![]]);
    client.apply("SetText", &"   T|");
    let left = vec![0x0D, 0x0E, 0x10, 0x7F, 0x0C, 0];
    assert_eq!(row.take_writes(), [vec![], vec![], left]);
    assert_eq!(row.take_usage().opens, 0);
    client.apply("SetText", &"   T| ");
    assert_eq!(row.take_usage(), Usage::default());
}

#[test]
fn both_cells_of_a_chip_change_at_once() {
    let rig = Rig::new();
    let row = rig.phat("main");
    let run = rig.start(&[&row]);
    run.client().apply("SetText", &"ABCDEF");
    assert!(row.take_records().iter().all(|record| record.changes == 1));
}

#[test]
fn a_refresh_sets_the_chip_up_before_the_dots_show_and_leaves_a_sound_one_alone() {
    let rig = Rig::new();
    let row = rig.add_i2c_bus(1).i2c_row("main", "LTP-305", &[0x61]);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.apply("Refresh", &());
    let record = row.take_records().remove(0);
    let setup = [0x0D, 0x0E, 0x19, 68, 0x00, 0x18];
    assert_eq!((&record.writes[..6], record.changes), (&setup[..], 0));
    row.upset(Noise::Ram);
    client.call("Refresh", &());
    row.assert_current(&mut client);
}

#[test]
fn a_silent_chip_fails_only_its_own_display_until_it_is_back() {
    let rig = Rig::new();
    let bus = rig.add_i2c_bus(1);
    let shaky = bus.i2c_row("shaky", "LTP-305", &[0x61, 0x62]);
    let steady = bus.i2c_row("steady", "LTP-305", &[0x63]);
    let run = rig.start(&[&shaky, &steady]);
    let mut client = run.client();
    bus.i2c(|bus| bus.silent.push(0x62));
    client.at("shaky").call("SetText", &"Back");
    let error = error(&mut client);
    assert!(
        error.contains("address 0x62 on /dev/i2c-1 does not answer. Check"),
        "{error}"
    );
    client.at("steady").call("SetText", &"OK");
    steady.assert_current(&mut client);

    shaky.power_cycle();
    bus.i2c(|bus| bus.silent.clear());
    wait_until("it recovers", || client.at("shaky").state() == "ok");
    shaky.assert_current(&mut client);
    shaky.take_writes();
}

#[test]
fn a_missing_bus_or_a_reserved_address_has_its_remedy() {
    let rig = Rig::new();
    let rows = [
        rig.phat("missing"),
        rig.add_i2c_bus(2).i2c_row("held", "LTP-305", &[0x61]),
    ];
    rows[0].devices[0].unplug();
    rows[1].devices[0].i2c(|bus| bus.reserved.push(0x61));
    let run = rig.launch(&rows.each_ref());
    let mut client = run.client();
    assert!(error(client.at("missing")).contains("dtparam=i2c_arm=on"));
    assert!(error(client.at("held")).contains("0x61 on /dev/i2c-2 belongs to a kernel driver"));
}

//! Modules whose state changes behind the daemon's back.

use crate::rig::{Noise, Rig, Row, Wiring};
use crate::support::wait_until;

fn rows(rig: &Rig) -> [Row; 5] {
    let parts = ["SCD5583A", "SCE5780", "SCD55102", "PLCD5583", "SCF5784"];
    std::array::from_fn(|index| {
        let mut wires = rig.wires(Wiring::ALL[index % 4]).with_reset();
        let row = wires.row(parts[index], &[parts[index]; 2]);
        row.with("refresh-seconds", 0.1)
            .with("text", "'Noise on a wire'")
    })
}

#[test]
fn the_next_refresh_heals_ram_address_and_control_word() {
    let rig = Rig::new();
    let rows = rows(&rig);
    let run = rig.start(&rows.each_ref());
    let mut client = run.client();
    for noise in Noise::ALL {
        for row in &rows {
            row.upset(noise);
            // An update that trusts the address register now lands in the wrong place.
            client
                .at(&row.name)
                .call("SetText", &format!("{noise:?} upset"));
        }
        for row in &rows {
            let ram = row.wanted_ram(&mut client);
            wait_until(&format!("{} heals its {noise:?}", row.name), || {
                row.ram() == ram && row.brightness() == [53.0; 2] && !row.blinking().contains(&true)
            });
        }
    }
}

#[test]
fn a_refresh_of_a_sound_module_changes_nothing_even_in_passing() {
    let rig = Rig::new();
    let rows = rows(&rig);
    let _run = rig.start(&rows.each_ref());
    for row in &rows {
        let mut writes = 0;
        wait_until("some refreshes pass", || {
            for record in row.take_records() {
                assert_eq!((record.changes, record.resets), (0, 0), "{record:02X?}");
                assert_eq!(record.flaws, [""; 0]);
                writes += record.writes.len();
            }
            writes > 3 * row.ram().len()
        });
    }
}

#[test]
fn a_stream_of_updates_does_not_put_the_refresh_off() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::ChipSelect)
        .row("main", &["SCD5583A"])
        .with("refresh-seconds", 0.5);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.apply("SetText", &"Count 0");
    row.upset(Noise::Ram);
    row.upset(Noise::Control);
    let mut digits = (0..10).cycle();
    wait_until("the digits that stand still are healed", || {
        client.apply("SetText", &format!("Count {}", digits.next().unwrap()));
        row.ram() == row.wanted_ram(&mut client) && row.brightness() == [53.0]
    });
}

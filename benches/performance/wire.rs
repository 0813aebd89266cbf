//! What an update costs on the wire, counted by the rig's models.

use crate::Effort;
use crate::rig::{Rig, Traffic, WORKLOADS, Wiring, scrolled};
use crate::table::Table;

pub fn cost(table: &mut Table, effort: Effort) {
    let updates = effort.count(200);
    let each = |total: usize| total as f64 / updates as f64;
    for (name, text) in WORKLOADS {
        let [small, tall] = ["SCD5583A", "SCE5783"]
            .map(|part| Traffic::of(Wiring::ChipSelect, part, (0..=updates).map(text)));
        table.judge(
            &format!("Bytes per update of 16 cells, {name}; 5x5 and 5x7"),
            format!("{:.1} and {:.1}", each(small.bytes), each(tall.bytes)),
            format!(
                "the minimum: {:.1} and {:.1}",
                each(small.least_bytes),
                each(tall.least_bytes)
            ),
            "never above it",
            small.wasteful_updates + tall.wasteful_updates == 0,
        );
    }
    let repeated = ["Same", "Same "]
        .iter()
        .cycle()
        .take(updates)
        .map(ToString::to_string);
    let bytes = Traffic::of(Wiring::ChipSelect, "SCD5583A", repeated).bytes;
    table.judge(
        "Bytes for an unchanged frame",
        bytes.to_string(),
        String::new(),
        "none",
        bytes == 0,
    );

    phat(table);

    let (_, scrolling) = WORKLOADS[2];
    for (wiring, name, limit) in [
        (
            Wiring::ChipSelect,
            "chip select as LOAD",
            "bytes ÷ 32, rounded up, per module",
        ),
        (Wiring::GpioLoad, "LOAD on GPIOs", "3 a byte"),
    ] {
        let traffic = Traffic::of(wiring, "SCD5583A", (0..=updates).map(scrolling));
        table.judge(
            &format!("Device calls per scrolling update, {name}"),
            format!("{:.1}", each(traffic.calls)),
            format!("{limit}: {:.1}", each(traffic.allowed_calls)),
            "never above it",
            traffic.wasteful_updates == 0,
        );
    }

    let [small, tall] = ["SCD5583A", "SCE5783"].map(|part| {
        let texts = (0..=updates).map(|step| scrolled(step, 64));
        Traffic::of_modules(Wiring::GpioLoad, &[part; 8], texts).calls_a_byte()
    });
    table.judge(
        "Device calls a byte, eight modules scrolling with LOAD on GPIOs; 5x5 and 5x7",
        format!("{small:.2} and {tall:.2}"),
        String::new(),
        "at most 2.1",
        small.max(tall) <= 2.1,
    );
}

/// Changes each cell in turn through all printable ASCII, and shows each text twice.
fn phat(table: &mut Table) {
    let rig = Rig::new();
    let row = rig.phat("main");
    let run = rig.start(&[&row]);
    let (mut client, mut text) = (run.client(), [' '; 6]);
    let (mut changed, mut unchanged) = (0, 0);
    for (cell, character) in (0..text.len()).cycle().zip('!'..='~') {
        text[cell] = character;
        for most in [&mut changed, &mut unchanged] {
            client.apply("SetText", &String::from_iter(text));
            *most = row.take_usage().bytes.max(*most);
        }
    }
    table.judge(
        "Most bytes on a Micro Dot pHAT, without addresses; one new character, and none",
        format!("{changed} and {unchanged}"),
        String::new(),
        "at most 14, and none",
        changed <= 14 && unchanged == 0,
    );
}

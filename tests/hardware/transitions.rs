//! The chips on the way from one text to the next.

use fastrand::Rng;

use crate::rig::{Rig, Wiring};

/// Heavy at one edge, so that the way between two texts has more dots than either.
const CHARACTERS: [char; 7] = ['▀', '▄', '▌', '▐', '█', ' ', ' '];

#[test]
fn no_write_passes_the_led_limit_and_the_last_leaves_the_plain_picture() {
    let rig = Rig::new();
    let rows = [
        (Wiring::ChipSelect, "SCD5583A"),
        (Wiring::GpioLoad, "SCDV5542"),
        (Wiring::ChipSelect, "SCE5780"),
        (Wiring::ChipSelect, "SCF5740"),
        (Wiring::DaisySpi, "HCMS-3976"),
    ]
    .map(|(wiring, part)| {
        let name = part.replace('-', "_");
        let row = rig.wires(wiring).row(&name, &[part, part]);
        row.with("brightness", 100).with("scroll", "'off'")
    });
    let run = rig.start(&rows.each_ref());
    let mut client = run.client();
    let mut rng = Rng::with_seed(5);
    for _ in 0..12 {
        let texts = rows.each_ref().map(|row| {
            let transition = rng.choice(["roll", "slide"]).unwrap();
            let text: String = (0..16).filter_map(|_| rng.choice(CHARACTERS)).collect();
            client.at(&row.name).set("Transition", transition);
            client.call("SetText", &text);
            text
        });
        for (row, text) in rows.iter().zip(texts) {
            row.assert_current(&mut client);
            let arrived = row.ram();
            client.set("Transition", "none");
            client.call("Clear", &());
            client.apply("SetText", &text);
            assert_eq!(row.ram(), arrived, "{text:?} on {}", row.name);
            row.take_writes();
        }
    }
}

//! Things to show.

use fastrand::Rng;

use super::{Client, Row, Wiring};

/// The text at each step of some everyday use of 16 cells.
pub type Workload = (&'static str, fn(usize) -> String);

pub const WORKLOADS: [Workload; 3] = [
    ("clock", |second| {
        format!(
            "Mon 21  12:{:02}:{:02}",
            (second + 50) / 60 % 60,
            (second + 50) % 60
        )
    }),
    ("stats", |step| {
        format!("CPU {:2}% MEM {}%", step * 37 % 100, 40 + step / 4 % 10)
    }),
    ("scrolling", |step| scrolled(step, 16)),
];

/// What so many cells show of a sentence that has scrolled by `step`.
pub fn scrolled(step: usize, cells: usize) -> String {
    let sentence = "The quick brown fox jumps over the lazy dog. ";
    sentence.chars().cycle().skip(step).take(cells).collect()
}

pub fn random_frame(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(..0x20)).collect()
}

/// Fills a display at random, and returns what its RAM is to hold.
pub fn show_random(row: &Row, client: &mut Client, rng: &mut Rng) -> Vec<u8> {
    let length = row.ram().len();
    if row.wiring == Wiring::Parallel {
        let text: String = (0..length).map(|_| rng.char(' '..='~')).collect();
        client.at(&row.name).call("SetText", &text);
        text.into_bytes()
    } else {
        let frame = match Wiring::MATRIX.contains(&row.wiring) {
            true => (0..length).map(|_| rng.u8(..)).collect(),
            false => random_frame(rng, length),
        };
        client.at(&row.name).call("SetFrame", &frame);
        frame
    }
}

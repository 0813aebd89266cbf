//! The commands of a daisy chain of HCMS-29xx or HCMS-39xx, which is always written whole.

use super::burst::{Burst, Word};
use crate::daemon::frame::Frame;

/// One chip serves this many cells.
const CELLS_PER_CHIP: usize = 4;

// Control word 0, with a level in its low six bits.
const ASLEEP: u8 = 0x00;
const AWAKE: u8 = 0x40;
/// Control word 1: data passes through each chip in turn, and the oscillator is not divided.
const SERIAL_MODE: u8 = 0x80;

/// The bursts that change `old` into `new`. Without `old`, the chips may hold anything. With
/// `rewrite`, the bursts also repair whatever noise or a power cut has done to `old`.
pub fn encode_update(old: Option<&Frame>, new: &Frame, rewrite: bool) -> Vec<Burst> {
    let Some(old) = old else {
        // The chips may be awake at any level, and their dots are random until they are written.
        let mut bursts = vec![control(new, ASLEEP), control(new, SERIAL_MODE), dots(new)];
        bursts.extend(new.level.map(|_| brightness(new)));
        return bursts;
    };
    let mut bursts = Vec::new();
    if rewrite {
        bursts.extend([control(old, SERIAL_MODE), dots(old), brightness(old)]);
    }
    // Write the dots at the lower of the old and new levels, which is safe for both pictures.
    if new.brightness() < old.brightness() {
        bursts.push(brightness(new));
    }
    if new.columns != old.columns {
        bursts.push(dots(new));
    }
    if new.brightness() > old.brightness() {
        bursts.push(brightness(new));
    }
    bursts
}

/// The first byte travels furthest, to the left column of the left cell.
fn dots(frame: &Frame) -> Burst {
    Burst {
        modules: vec![0],
        words: frame.cells().flatten().copied().map(Word::from).collect(),
    }
}

fn brightness(frame: &Frame) -> Burst {
    control(frame, frame.level.map_or(ASLEEP, |it| AWAKE | it.bits))
}

/// Repeats the word for each chip, so that all get it even if noise took some out of serial mode.
fn control(frame: &Frame, data: u8) -> Burst {
    let word = Word {
        address: 1,
        ..Word::from(data)
    };
    Burst {
        modules: vec![0],
        words: vec![word; frame.cells().len() / CELLS_PER_CHIP],
    }
}

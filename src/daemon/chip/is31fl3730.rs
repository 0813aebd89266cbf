//! The commands of IS31FL3730s, which drive two cells each. A burst is one I²C write to one chip: a
//! register, and then values for it and the registers that follow.

use super::burst::{Burst, Word};
use crate::common::dots::{Column, rows_of};
use crate::daemon::frame::Frame;

const CONFIGURATION: u8 = 0x00;
const BOTH_CELLS: u8 = 0x18;
const SHUT_DOWN: u8 = 0x80;
const RIGHT_CELL: u8 = 0x01;
/// Shows what has been written to both cells.
const UPDATE: [u8; 2] = [0x0C, 0];
const CURRENT_35_MA: [u8; 2] = [0x0D, 0x0E];
const LEFT_CELL: u8 = 0x0E;
const DUTY: u8 = 0x19;

/// The writes that change `old` into `new`. Without `old`, the chips may hold anything. With
/// `rewrite`, the writes also repair a chip that has lost power.
pub fn encode_update(old: Option<&Frame>, new: &Frame, rewrite: bool) -> Vec<Burst> {
    let chip = |chip: usize| {
        let old = old.map(|old| Memory::showing(old, chip));
        let writes = Memory::showing(new, chip).encode_update(old.as_ref(), rewrite);
        writes.into_iter().map(move |bytes| Burst {
            modules: vec![chip],
            words: bytes.into_iter().map(Word::from).collect(),
        })
    };
    (0..new.cells().len() / 2).flat_map(chip).collect()
}

/// What a chip holds. The eight registers of each cell include its decimal point, which stays dark.
struct Memory {
    /// One register for each column.
    left: [u8; 8],
    /// One register for each row, with the left dot in bit 0.
    right: [u8; 8],
    /// In 128ths. At 0 the chip is shut down.
    duty: u8,
}

impl Memory {
    /// What the chip at this place, counted from the left, must hold to show `frame`.
    fn showing(frame: &Frame, chip: usize) -> Memory {
        let cells: Vec<&[Column]> = frame.cells_in(2 * chip..2 * chip + 2).collect();
        let from_the_right = Vec::from_iter(cells[1].iter().rev().copied());
        Memory {
            left: std::array::from_fn(|x| cells[0].get(x).copied().unwrap_or(0)),
            right: rows_of(&from_the_right),
            duty: frame.level.map_or(0, |level| level.bits),
        }
    }

    fn encode_update(&self, old: Option<&Memory>, rewrite: bool) -> Vec<Vec<u8>> {
        // The dots are written at the lower of the old and new levels.
        let lower = old.map_or(self.duty, |old| old.duty.min(self.duty));
        let known = old.filter(|_| !rewrite);
        let cells = [
            changes(LEFT_CELL, known.map(|old| &old.left), &self.left),
            changes(RIGHT_CELL, known.map(|old| &old.right), &self.right),
        ];
        let has_new_dots = cells.iter().any(Option::is_some);
        let mut writes = Vec::new();
        // A chip that has lost power unnoticed is back at 40 mA, so no dot is shown without this.
        writes.extend(has_new_dots.then(|| CURRENT_35_MA.to_vec()));
        writes.extend(set_duty(known.map(|old| old.duty), lower));
        writes.extend(cells.into_iter().flatten());
        writes.extend(has_new_dots.then(|| UPDATE.to_vec()));
        writes.extend(set_duty(Some(lower), self.duty));
        writes
    }
}

/// One write that covers every register of a cell that differs from `old`, if any does.
fn changes(first_register: u8, old: Option<&[u8; 8]>, new: &[u8; 8]) -> Option<Vec<u8>> {
    let differs = |&index: &usize| old.is_none_or(|old| old[index] != new[index]);
    let (first, last) = ((0..8).find(differs)?, (0..8).rfind(differs)?);
    Some([&[first_register + first as u8], &new[first..=last]].concat())
}

/// The writes that change the duty cycle from `old`, if known, and shut the chip down at 0.
fn set_duty(old: Option<u8>, new: u8) -> Vec<Vec<u8>> {
    let configuration = |duty| BOTH_CELLS | if duty == 0 { SHUT_DOWN } else { 0 };
    let mut writes = Vec::new();
    if old != Some(new) {
        writes.push(vec![DUTY, new]);
    }
    if old.map(configuration) != Some(configuration(new)) {
        writes.push(vec![CONFIGURATION, configuration(new)]);
    }
    writes
}

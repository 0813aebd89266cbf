//! The PLCD558x's commands.

use std::ops::Range;

use super::{burst::Word, stages::Stages};
use crate::daemon::frame::{Frame, RomCell};

// The control word.
const CLEAR: u8 = 0x80;
const LAMP_TEST: u8 = 0x40;
const BLINK: u8 = 0x10;
const FLASH: u8 = 0x08;
const DARK: u8 = 0x07;

fn control(data: u8) -> Word {
    Word {
        data,
        address: 0,
        flash: false,
    }
}

fn character(digit: usize, code: u8) -> Word {
    Word {
        data: code,
        address: 0b1000 | digit as u8,
        flash: false,
    }
}

fn flash_bit(digit: usize, on: bool) -> Word {
    Word {
        data: on.into(),
        address: digit as u8,
        flash: true,
    }
}

impl Word {
    /// Whether this starts a parallel part's clear cycle, during which it ignores data.
    pub fn starts_clear_cycle(self) -> bool {
        self == control(self.data | CLEAR)
    }
}

/// The writes that update one module, which shows `cells`, from `old` (if known) to `new`.
pub fn stages(old: Option<&Frame>, new: &Frame, cells: Range<usize>, rewrite: bool) -> Stages {
    let memory = |frame| Memory::showing(frame, cells.clone());
    let new = memory(new);
    let mut stages = new.encode_update(old.map(memory).as_ref());
    if rewrite {
        stages[2].extend(new.rewrite());
    }
    stages
}

/// What a parallel module holds.
#[derive(Clone, Debug)]
struct Memory {
    codes: Vec<u8>,
    flash_bits: Vec<bool>,
    control: u8,
}

impl Memory {
    /// What a module must hold to show these cells of `frame`.
    fn showing(frame: &Frame, cells: Range<usize>) -> Memory {
        let cells = &frame.rom_cells[cells];
        let blink = cells.iter().all(|cell| cell.flash);
        let flash_bits: Vec<bool> = cells.iter().map(|cell| cell.flash && !blink).collect();
        let control = match frame.level {
            None => DARK,
            // The datasheet shows the lamp test only with both kinds of blinking off.
            Some(level) if frame.lamp_test => LAMP_TEST | level.bits,
            Some(level) if blink => BLINK | level.bits,
            Some(level) if flash_bits.contains(&true) => FLASH | level.bits,
            Some(level) => level.bits,
        };
        Memory {
            codes: cells.iter().map(|cell| cell.code).collect(),
            flash_bits,
            control,
        }
    }

    /// The writes that change `old` into this. Without `old`, the module may hold anything.
    fn encode_update(&self, old: Option<&Memory>) -> Stages {
        let Some(old) = old else {
            let digits = self.codes.len();
            let cleared = Memory {
                codes: vec![RomCell::BLANK.code; digits],
                flash_bits: vec![false; digits],
                control: self.control,
            };
            let clear = vec![control(CLEAR | DARK), control(self.control)];
            return [clear, self.ram_changes(&cleared), vec![]];
        };
        let word = Vec::from_iter((self.control != old.control).then(|| control(self.control)));
        if self.control == DARK {
            [word, self.ram_changes(old), vec![]]
        } else {
            [vec![], self.ram_changes(old), word]
        }
    }

    /// Writes everything again. The control word comes first: if noise had set its clear bit, the
    /// module would ignore the rest.
    fn rewrite(&self) -> Vec<Word> {
        [control(self.control)]
            .into_iter()
            .chain(self.ram())
            .collect()
    }

    fn ram(&self) -> impl Iterator<Item = Word> {
        let codes = self
            .codes
            .iter()
            .enumerate()
            .map(|(digit, &code)| character(digit, code));
        codes.chain(
            self.flash_bits
                .iter()
                .enumerate()
                .map(|(digit, &on)| flash_bit(digit, on)),
        )
    }

    fn ram_changes(&self, old: &Memory) -> Vec<Word> {
        self.ram()
            .zip(old.ram())
            .filter(|(new, old)| new != old)
            .map(|(new, _)| new)
            .collect()
    }
}

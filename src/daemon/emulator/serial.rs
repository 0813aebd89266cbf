//! The Siemens serial parts: a RAM, an address register and a control word.

use super::view::{Model, View};
use crate::common::part::Family;
use crate::daemon::chip::{Burst, Word};

/// Brightness by D2–D0 of the control word.
const DUTY: [f64; 8] = [100.0, 53.0, 40.0, 27.0, 20.0, 13.0, 6.6, 0.0];

pub struct Module {
    family: &'static Family,
    /// Whether D3 = 1 means the full current, as the SCE578x datasheet's prose says.
    inverted_peak_current: bool,
    ram: Vec<u8>,
    /// `None` after an address that this part does not have.
    digit: Option<usize>,
    /// Where a 5x7 part puts the next row.
    next_row: usize,
    control: u8,
}

impl Module {
    pub fn new(family: &'static Family, inverted_peak_current: bool) -> Module {
        let ram = (0..family.digits * family.chip.geometry.rows)
            .map(|index| (index * 11 % 31) as u8)
            .collect();
        Module {
            family,
            inverted_peak_current,
            ram,
            digit: Some(0),
            next_row: 0,
            control: 0x16,
        }
    }

    fn store(&mut self, row: usize, columns: u8) {
        if let Some(digit) = self.digit.filter(|_| row < self.family.chip.geometry.rows) {
            self.ram[digit * self.family.chip.geometry.rows + row] = columns;
        }
    }

    fn select(&mut self, digit: Option<usize>) {
        self.digit = digit.filter(|&digit| digit < self.family.digits);
        self.next_row = 0;
    }

    fn latch(&mut self, word: Word) {
        let (opcode, operand) = (word.data >> 5, word.data & 0x1F);
        match opcode {
            0b101 => self.select(
                word.data
                    .checked_sub(self.family.first_address)
                    .map(usize::from),
            ),
            0b110 => {
                self.ram.fill(0);
                self.select(Some(0));
                // The datasheets disagree on whether Clear changes a 5x7 part's brightness.
                // Assume that it does, which is the stricter test of the encoder.
                if self.family.chip.geometry.rows == 7 {
                    self.control = operand;
                }
            }
            0b111 => self.control = operand,
            row if self.family.chip.geometry.rows == 5 => self.store(row.into(), operand),
            0b000 => {
                self.store(self.next_row, operand);
                self.next_row = self.next_row.saturating_add(1);
            }
            _ => {}
        }
    }

    fn view(&self) -> View {
        let duty = DUTY[usize::from(self.control & 0b111)];
        let low_current = (self.control & 0b1000 != 0) != self.inverted_peak_current;
        let (dots, brightness) = match self.family.chip.geometry.rows {
            5 if self.control == 0b11000 => (vec![0x1F; self.ram.len()], 53.0),
            7 if low_current => (self.ram.clone(), duty / 8.0),
            _ => (self.ram.clone(), duty),
        };
        View {
            dots,
            brightness,
            flashing: vec![],
        }
    }
}

impl Model for Module {
    fn receive(&mut self, burst: &Burst) {
        burst.words.iter().for_each(|&word| self.latch(word));
    }

    fn views(&self) -> Vec<View> {
        vec![self.view()]
    }
}

//! An IS31FL3730 with two 5x7 cells: its registers, and the copy of them that the cells show.

use super::view::{Model, View};
use crate::daemon::chip::Burst;

const CONFIGURATION: usize = 0x00;
const MATRIX_1: usize = 0x01;
const UPDATE: usize = 0x0C;
const LIGHTING: usize = 0x0D;
const MATRIX_2: usize = 0x0E;
const PWM: usize = 0x19;
/// The current that counts as 100%.
const FULL_MILLIAMPS: u32 = 35;

pub struct Chip {
    registers: [u8; PWM + 1],
    /// The registers at the last update.
    shown: [u8; PWM + 1],
}

impl Chip {
    pub fn new() -> Chip {
        let mut registers = [0; PWM + 1];
        registers[PWM] = 0x80;
        Chip {
            registers,
            shown: registers,
        }
    }

    fn brightness(&self) -> f64 {
        let milliamps = match u32::from(self.registers[LIGHTING] & 0xF) {
            code @ 0..8 => 40 + 5 * code,
            code => 5 * (code - 7),
        };
        let is_awake = self.registers[CONFIGURATION] & 0x80 == 0;
        let duty = u32::from(self.registers[PWM].min(0x80)) * u32::from(is_awake);
        (f64::from(1000 * milliamps * duty) / f64::from(128 * FULL_MILLIAMPS)).round() / 10.0
    }
}

impl Model for Chip {
    fn receive(&mut self, burst: &Burst) {
        let Some((first, values)) = burst.words.split_first() else {
            return;
        };
        for (register, value) in (first.data.into()..=PWM).zip(values) {
            self.registers[register] = value.data;
            if register == UPDATE {
                self.shown = self.registers;
            }
        }
    }

    fn views(&self) -> Vec<View> {
        let mode = self.registers[CONFIGURATION] >> 3 & 0b11;
        let left = |x: usize, y: usize| mode != 0b00 && self.shown[MATRIX_2 + x] >> y & 1 == 1;
        let right = |x: usize, y: usize| mode != 0b01 && self.shown[MATRIX_1 + y] >> x & 1 == 1;
        let rows = |is_lit: &dyn Fn(usize, usize) -> bool| {
            [0, 1, 2, 3, 4, 5, 6]
                .map(|y| (0..5).fold(0, |row, x| row << 1 | u8::from(is_lit(x, y))))
        };
        vec![View {
            dots: [rows(&left), rows(&right)].concat(),
            brightness: self.brightness(),
            flashing: vec![],
        }]
    }
}

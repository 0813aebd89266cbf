//! A daisy chain of MAX7219s: a 16-bit shift register and sixteen addresses in each.

use std::collections::VecDeque;

use super::view::{Model, View};
use crate::common::part::ModuleLayout;
use crate::daemon::chip::Burst;

const INTENSITY: usize = 0xA;
const SCAN_LIMIT: usize = 0xB;
const SHUTDOWN: usize = 0xC;
const TEST: usize = 0xF;

pub struct DaisyChain {
    layout: ModuleLayout,
    /// Two bytes for each chip, from the left. New bytes come in on the right.
    shifted: VecDeque<u8>,
    /// Each chip's, from the left.
    registers: Vec<[u8; 16]>,
}

impl DaisyChain {
    pub fn new(modules: usize, layout: ModuleLayout) -> DaisyChain {
        let power_up = |chip: usize| {
            std::array::from_fn(|address| match address {
                1..=8 => (chip * 29 + address * 37) as u8,
                _ => 0,
            })
        };
        DaisyChain {
            layout,
            shifted: vec![0; 2 * modules].into(),
            registers: (0..modules).map(power_up).collect(),
        }
    }

    /// The digit and the segment bit to which the board wires this dot of a module.
    fn wire(&self, x: u8, y: u8) -> (u8, u8) {
        let x = if self.layout.mirror { 7 - x } else { x };
        match self.layout.rotation {
            0 => (y, 7 - x),
            90 => (x, y),
            180 => (7 - y, x),
            _ => (7 - x, 7 - y),
        }
    }

    fn view(&self, registers: &[u8; 16]) -> View {
        let is_testing = registers[TEST] & 1 == 1;
        let is_lit = |x, y| {
            let (digit, bit) = self.wire(x, y);
            let is_scanned = digit <= registers[SCAN_LIMIT] & 7;
            is_testing || is_scanned && registers[1 + usize::from(digit)] >> bit & 1 == 1
        };
        let duty = match is_testing {
            true => 31,
            false => (2 * (registers[INTENSITY] & 0xF) + 1) * (registers[SHUTDOWN] & 1),
        };
        let row = |y| (0..8).fold(0, |row, x| row << 1 | u8::from(is_lit(x, y)));
        View {
            dots: (0..8).map(row).collect(),
            brightness: (f64::from(duty) / 31.0 * 1000.0).round() / 10.0,
            flashing: vec![],
        }
    }
}

impl Model for DaisyChain {
    fn receive(&mut self, burst: &Burst) {
        for word in &burst.words {
            self.shifted.pop_front();
            self.shifted.push_back(word.data);
        }
        for (chip, registers) in self.registers.iter_mut().enumerate() {
            registers[usize::from(self.shifted[2 * chip] & 0xF)] = self.shifted[2 * chip + 1];
        }
    }

    fn views(&self) -> Vec<View> {
        self.registers.iter().map(|it| self.view(it)).collect()
    }
}

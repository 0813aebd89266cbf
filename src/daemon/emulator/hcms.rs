//! A daisy chain of HCMS modules: shift registers for dots and for control words.

use std::collections::VecDeque;

use super::view::{Model, View};
use crate::daemon::chip::Burst;

const ROWS: usize = 7;
const COLUMNS: usize = 5;
const CELLS_PER_CHIP: usize = 4;
/// In tenths of a percent, by D3–D0 of control word 0.
const PULSE_WIDTH: [u32; 16] = [
    0, 17, 33, 50, 67, 83, 117, 150, 180, 230, 300, 370, 470, 600, 800, 1000,
];
/// In percent, by D5–D4.
const CURRENT: [u32; 4] = [73, 50, 31, 100];

#[derive(Clone, Copy)]
struct Control {
    shifted: u8,
    words: [u8; 2],
}

impl Control {
    fn is_simultaneous(self) -> bool {
        self.words[1] & 1 == 1
    }

    fn brightness(self) -> f64 {
        let word = usize::from(self.words[0]);
        let awake = word & 0x40 != 0;
        let product = PULSE_WIDTH[word & 0xF] * CURRENT[word >> 4 & 0b11];
        f64::from(product * u32::from(awake)) / 1000.0
    }
}

pub struct DaisyChain {
    /// How many cells each module has, from the left.
    modules: Vec<usize>,
    /// From the left. New columns come in on the right.
    columns: VecDeque<u8>,
    /// Each chip's, from the left.
    controls: Vec<Control>,
}

impl DaisyChain {
    pub fn new(modules: Vec<usize>) -> DaisyChain {
        let cells: usize = modules.iter().sum();
        let control = |chip: usize| Control {
            shifted: 0,
            words: [0x4A, chip as u8 % 2],
        };
        DaisyChain {
            modules,
            columns: (0..cells * COLUMNS).map(|at| (at * 37) as u8).collect(),
            controls: (0..cells / CELLS_PER_CHIP).map(control).collect(),
        }
    }

    fn shift_control(&mut self, mut byte: u8) {
        for control in self.controls.iter_mut().rev() {
            let pushed_out = std::mem::replace(&mut control.shifted, byte);
            if !control.is_simultaneous() {
                byte = pushed_out;
            }
        }
    }

    fn row(&self, cell: usize, row: usize) -> u8 {
        let columns = self.columns.range(cell * COLUMNS..(cell + 1) * COLUMNS);
        columns.fold(0, |dots, column| dots << 1 | column >> row & 1)
    }
}

impl Model for DaisyChain {
    fn receive(&mut self, burst: &Burst) {
        let bytes = burst.words.iter().map(|word| word.data);
        if burst.register_select() {
            bytes.for_each(|byte| self.shift_control(byte));
            for control in &mut self.controls {
                control.words[usize::from(control.shifted >> 7)] = control.shifted & 0x7F;
            }
        } else {
            for byte in bytes {
                self.columns.pop_front();
                self.columns.push_back(byte);
            }
        }
    }

    /// A module whose two chips differ has the brightness of the brighter.
    fn views(&self) -> Vec<View> {
        let view = |end: &mut usize, &cells: &usize| {
            let start = std::mem::replace(end, *end + cells);
            let rows = |cell| (0..ROWS).map(move |row| self.row(cell, row));
            let chips = &self.controls[start / CELLS_PER_CHIP..*end / CELLS_PER_CHIP];
            Some(View {
                dots: (start..*end).flat_map(rows).collect(),
                brightness: chips.iter().map(|it| it.brightness()).fold(0.0, f64::max),
                flashing: vec![],
            })
        };
        self.modules.iter().scan(0, view).collect()
    }
}

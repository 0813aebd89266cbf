//! The PLCD558x: character RAM, flash RAM and a control word.

use super::view::{Model, View};
use crate::common::{dots::rows_of, font::builtin};
use crate::daemon::chip::{Burst, Word};

const DIGITS: usize = 8;
const ROWS: usize = 5;
/// Brightness by D2–D0 of the control word.
const DUTY: [f64; 8] = [100.0, 80.0, 53.0, 40.0, 27.0, 20.0, 13.0, 0.0];

pub struct Module {
    codes: [u8; DIGITS],
    flash: [bool; DIGITS],
    control: u8,
}

impl Module {
    pub fn new() -> Module {
        Module {
            codes: *b"k7#Q&x2@",
            flash: [true; DIGITS],
            control: 0x0E,
        }
    }

    fn control_bit(&self, bit: u8) -> bool {
        self.control >> bit & 1 == 1
    }

    fn latch(&mut self, word: Word) {
        let digit = usize::from(word.address & 0b111);
        match (word.flash, word.address >> 3) {
            (true, _) => self.flash[digit] = word.data & 1 == 1,
            (false, 0) => self.control = word.data,
            (false, _) => self.codes[digit] = word.data,
        }
        // Both RAMs stay clear for as long as D7 is set.
        if self.control_bit(7) {
            self.codes = [0x20; DIGITS];
            self.flash = [false; DIGITS];
        }
    }

    fn view(&self) -> View {
        if self.control_bit(6) {
            return View {
                dots: vec![0x1F; DIGITS * ROWS],
                brightness: 53.0,
                flashing: vec![],
            };
        }
        // Of the ROM, only printable ASCII is known.
        let font = builtin::font(ROWS);
        let draw = |&code: &u8| {
            let known = font.get(code.into()).filter(|_| code.is_ascii());
            let glyph = known.map_or(font.replacement(), |entry| entry.glyph);
            rows_of(glyph.columns()).into_iter().take(ROWS)
        };
        let flashes =
            |&digit: &usize| self.control_bit(4) || self.control_bit(3) && self.flash[digit];
        View {
            dots: self.codes.iter().flat_map(draw).collect(),
            brightness: DUTY[usize::from(self.control & 0b111)],
            flashing: (0..DIGITS).filter(flashes).collect(),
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

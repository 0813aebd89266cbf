//! A model with its pins in the test's hands.

use std::cell::RefCell;
use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};

use crate::models::module::{Instant, Module, Noise, Pin, Record};

/// A pin, and the level that it takes.
pub type Move = (Pin, u8);

pub struct Socket {
    pub module: Box<dyn Module>,
    pub record: Record,
    levels: [bool; 16],
}

impl Socket {
    /// Powers `module` up at random, with every pin high.
    pub fn new(mut module: impl Module + 'static) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        for noise in Noise::ALL {
            module.upset(noise, &mut || rng.u8(..));
        }
        Self {
            module: Box::new(module),
            record: Record::default(),
            levels: [true; 16],
        }
    }

    /// Moves these pins in the same instant.
    pub fn set(&mut self, moves: &[Move]) -> &mut Self {
        let before = self.levels;
        for &(pin, level) in moves {
            self.levels[pin] = level & 1 == 1;
        }
        let instant = Instant {
            before: &before,
            after: &self.levels,
        };
        self.module.sense(&instant, &mut self.record);
        self
    }

    #[track_caller]
    pub fn assert_flawless(&self) {
        assert_eq!(self.record.flaws, [""; 0]);
    }

    #[track_caller]
    pub fn assert_flaw(&self, words: &str) {
        let flaws = self.record.flaws.join("; ");
        assert!(flaws.contains(words), "{flaws:?} does not say {words:?}");
    }

    /// The RAM as rows of `#` and `.`, with a space between cells.
    #[track_caller]
    pub fn assert_picture(&self, wanted: &[&str]) {
        let ram = self.module.ram();
        let draw = |dots: &u8| format!("{dots:05b}").replace('0', ".").replace('1', "#");
        let row = |top| {
            let cells = ram.iter().skip(top).step_by(wanted.len());
            cells.map(draw).collect::<Vec<_>>().join(" ")
        };
        let found = (0..wanted.len()).map(row).collect::<Vec<_>>().join("\n");
        assert!(found == wanted.join("\n"), "the module shows\n{found}");
    }
}

/// A pin of a socket, for another project's driver to move.
pub struct Output<'a>(pub &'a RefCell<Socket>, pub Pin);

impl ErrorType for Output<'_> {
    type Error = Infallible;
}

impl OutputPin for Output<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().set(&[(self.1, 0)]);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().set(&[(self.1, 1)]);
        Ok(())
    }
}

pub fn hex(text: &str) -> impl Iterator<Item = u8> {
    let bytes = text.split_whitespace();
    bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap())
}

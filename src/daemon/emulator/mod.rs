//! Models of the modules, written from the datasheets. They share no code with the encoders in
//! `chip`, and take the same words as real modules do.

mod parallel;
mod serial;

use std::fmt;

use crate::common::frame::picture;
use crate::common::part::Protocol;
use crate::daemon::chip::{Chain, Word};

/// What one module shows.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// In the layout of a D-Bus frame. A parallel part is drawn with the built-in font.
    pub dots: Vec<u8>,
    pub brightness: f64,
    /// The digits that the module blinks by itself.
    pub flashing: Vec<usize>,
}

trait Model: Send {
    fn latch(&mut self, word: Word);
    fn view(&self) -> View;
}

/// A chain of emulated modules.
pub struct Emulator {
    modules: Vec<Box<dyn Model>>,
    rows: usize,
}

impl Emulator {
    /// Modules as they are at power-up, with rubbish in their RAM.
    pub fn new(chain: &Chain) -> Emulator {
        let model = |(family, _)| -> Box<dyn Model> {
            match chain.protocol() {
                Protocol::Parallel => Box::new(parallel::Module::new()),
                _ => Box::new(serial::Module::new(
                    family,
                    chain.quirks.invert_peak_current,
                )),
            }
        };
        Emulator {
            modules: chain.modules().map(model).collect(),
            rows: chain.rows(),
        }
    }

    pub fn latch(&mut self, module: usize, word: Word) {
        self.modules[module].latch(word);
    }

    pub fn views(&self) -> Vec<View> {
        self.modules.iter().map(|module| module.view()).collect()
    }
}

impl fmt::Display for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, view) in self.views().iter().enumerate() {
            write!(f, "\nmodule {index} at {}%", view.brightness)?;
            if !view.flashing.is_empty() {
                write!(f, ", flashing {:?}", view.flashing)?;
            }
            write!(f, "\n{}", picture(&view.dots, self.rows).join("\n"))?;
        }
        Ok(())
    }
}

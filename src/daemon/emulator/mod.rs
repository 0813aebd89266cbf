//! Models of the modules, written from the datasheets. They share no code with the encoders in
//! `chip`, and receive the same words as real modules do.

mod hcms;
mod is31fl3730;
mod max7219;
mod parallel;
mod serial;
#[cfg(test)]
mod tests;
mod view;

use std::fmt;

use self::view::Model;
pub use self::view::View;
use crate::common::dots::Geometry;
use crate::common::part::Protocol;
use crate::daemon::chip::{Burst, Chain};
use crate::daemon::frame::picture;

/// A chain of emulated modules.
pub struct Emulator {
    models: Vec<Box<dyn Model>>,
    geometry: Geometry,
}

impl Emulator {
    /// Modules as they are at power-up, with rubbish in their RAM.
    pub fn new(chain: &Chain) -> Emulator {
        let families = chain.parts.iter().map(|part| part.family);
        let inverted = chain.quirks.invert_peak_current;
        let models = match chain.chip().protocol {
            Protocol::Serial => families
                .map(|family| Box::new(serial::Module::new(family, inverted)) as _)
                .collect(),
            Protocol::Parallel => families
                .map(|_| Box::new(parallel::Module::new()) as _)
                .collect(),
            Protocol::Hcms => {
                let cells = families.map(|family| family.digits).collect();
                vec![Box::new(hcms::DaisyChain::new(cells)) as _]
            }
            Protocol::Max7219 => {
                vec![Box::new(max7219::DaisyChain::new(families.len(), chain.layout)) as _]
            }
            Protocol::Is31fl3730 => (0..chain.characters() / 2)
                .map(|_| Box::new(is31fl3730::Chip::new()) as _)
                .collect(),
        };
        Emulator {
            models,
            geometry: chain.geometry(),
        }
    }

    pub fn receive(&mut self, burst: &Burst) {
        for &module in &burst.modules {
            self.models[module].receive(burst);
        }
    }

    /// One for each module, or for each chip on I²C, from the left.
    pub fn views(&self) -> Vec<View> {
        self.models.iter().flat_map(|model| model.views()).collect()
    }
}

impl fmt::Display for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, view) in self.views().iter().enumerate() {
            write!(f, "\nmodule {index} at {}%", view.brightness)?;
            if !view.flashing.is_empty() {
                write!(f, ", flashing {:?}", view.flashing)?;
            }
            write!(f, "\n{}", picture(&view.dots, self.geometry).join("\n"))?;
        }
        Ok(())
    }
}

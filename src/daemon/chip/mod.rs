//! From the frame that is wanted to the fewest commands that bring it about.
//!
//! The modules cannot be read, so a [`Shadow`] remembers what they hold.

mod parallel;
mod serial;
mod shadow;
#[cfg(test)]
mod tests;

pub use shadow::{Burst, Shadow};

use crate::common::part::{Family, Level, Part, Protocol};

/// What a module latches at one strobe. Serial parts take the data alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// D7–D0.
    pub data: u8,
    /// A3–A0.
    pub address: u8,
    /// Whether FL is active, which is low.
    pub flash: bool,
}

impl From<u8> for Word {
    fn from(data: u8) -> Word {
        Word {
            data,
            address: 0,
            flash: false,
        }
    }
}

/// The modules of one display. They share a protocol, and there is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub parts: Vec<Part>,
    pub quirks: Quirks,
}

/// Control-word bits of the 5x7 parts on which the datasheets disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    pub invert_peak_current: bool,
    pub clock_prescaler: bool,
}

impl Chain {
    pub fn protocol(&self) -> Protocol {
        self.parts[0].family.protocol
    }

    pub fn rows(&self) -> usize {
        self.parts[0].family.rows
    }

    /// The levels above zero, ascending.
    pub fn levels(&self) -> &'static [Level] {
        self.protocol().levels()
    }

    /// The level nearest to `percent` that does not pass `cap`. Only zero is dark.
    pub fn nearest_level(&self, percent: f64, cap: f64) -> Option<Level> {
        self.protocol().nearest_level(percent, cap)
    }

    /// The brightest at which every LED may be lit, and the brightness of a lamp test.
    pub fn safe_percent(&self) -> f64 {
        Level::SAFE_PERCENT
    }

    /// Each run of cells that has a limit of its own, and the most LEDs that it may light above
    /// [`Chain::safe_percent`].
    pub fn led_limits(&self) -> impl Iterator<Item = (std::ops::Range<usize>, u32)> {
        self.modules()
            .map(|(family, cells)| (cells, family.led_limit))
    }

    /// Whether the chips draw characters from their ROM, and take no dots.
    pub fn has_rom(&self) -> bool {
        self.parts[0].has_rom()
    }

    /// Whether the chips can light every dot by themselves.
    pub fn has_lamp_test(&self) -> bool {
        self.protocol() != Protocol::Serial5x7
    }

    /// In milliseconds, if the chips blink by themselves.
    pub fn fixed_blink_period(&self) -> Option<u32> {
        self.has_rom().then_some(500)
    }

    /// What the manual calls the first module's family, such as `PLCD558x`.
    pub fn family_name(&self) -> String {
        let family = self.parts[0].family;
        format!("{}x{}", family.stem, family.suffix)
    }

    pub fn part_numbers(&self) -> Vec<String> {
        self.parts.iter().map(Part::to_string).collect()
    }

    pub fn characters(&self) -> usize {
        self.parts.iter().map(|part| part.family.digits).sum()
    }

    /// Each module's family and cells.
    pub fn modules(&self) -> impl Iterator<Item = (&'static Family, std::ops::Range<usize>)> {
        self.parts.iter().scan(0, |end, part| {
            let start = std::mem::replace(end, *end + part.family.digits);
            Some((part.family, start..*end))
        })
    }
}

//! From the frame that is wanted to the fewest commands that bring it about.
//!
//! The modules cannot be read, so a [`Shadow`] remembers what they hold.

mod family;
mod level;
mod parallel;
mod serial;
mod shadow;
#[cfg(test)]
mod tests;

pub use family::{Family, Part, Protocol};
pub use level::Level;
pub use shadow::{Burst, Shadow};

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

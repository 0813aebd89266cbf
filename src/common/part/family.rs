//! The table of part families, and part numbers.

use std::{fmt, ops::RangeInclusive, str::FromStr};

/// The command set that a family speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Serial; each row byte carries its row number.
    Serial5x5,
    /// Serial; row bytes follow their digit's address from the top down.
    Serial5x7,
    /// A parallel bus and a font in ROM.
    Parallel,
}

/// Modules that differ only in colour.
#[derive(Debug, PartialEq, Eq)]
pub struct Family {
    /// The part number up to its colour digit.
    pub stem: &'static str,
    /// What follows the colour digit. Users may leave it out.
    pub suffix: &'static str,
    pub colours: RangeInclusive<u8>,
    pub protocol: Protocol,
    pub digits: usize,
    pub rows: usize,
    /// The byte that selects the leftmost digit of a serial part.
    pub first_address: u8,
    /// The most LEDs that may be lit at 100% brightness.
    pub led_limit: u32,
}

const fn family(
    (stem, colours, suffix): (&'static str, RangeInclusive<u8>, &'static str),
    protocol: Protocol,
    digits: usize,
    first_address: u8,
    led_limit: u32,
) -> Family {
    let rows = match protocol {
        Protocol::Serial5x7 => 7,
        Protocol::Serial5x5 | Protocol::Parallel => 5,
    };
    Family {
        stem,
        suffix,
        colours,
        protocol,
        digits,
        rows,
        first_address,
        led_limit,
    }
}

const NO_LIMIT: u32 = u32::MAX;

/// Every supported family. `docs/wiring.md` gives the source of each figure.
#[rustfmt::skip]
pub static FAMILIES: [Family; 8] = [
    //      part numbers             commands         digits  address  LEDs at 100%
    family(("SCD558",  0..=4, "A"), Protocol::Serial5x5,  8,  0xA0,    128),
    family(("SCD5510", 0..=4, "A"), Protocol::Serial5x5, 10,  0xB0,    128),
    family(("SCDQ554", 0..=4, ""),  Protocol::Serial5x5,  4,  0xA0,    128),
    family(("SCDV554", 0..=4, ""),  Protocol::Serial5x5,  4,  0xA0,    128),
    family(("SCE578",  0..=5, ""),  Protocol::Serial5x7,  8,  0xA0,    160),
    family(("SCF578",  1..=5, ""),  Protocol::Serial5x7,  8,  0xA0,    160),
    family(("SCF574",  0..=5, ""),  Protocol::Serial5x7,  4,  0xA0,    80),
    family(("PLCD558", 0..=4, ""),  Protocol::Parallel,   8,  0x00,    NO_LIMIT),
];

/// One kind of module, such as the SCD5583A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub family: &'static Family,
    colour: u8,
    /// Whether the number was given with the family's suffix.
    suffixed: bool,
}

impl Part {
    /// Every part number, with and without its suffix.
    pub fn all() -> impl Iterator<Item = Part> {
        FAMILIES.iter().flat_map(|family| {
            let spellings: &[bool] = if family.suffix.is_empty() {
                &[false]
            } else {
                &[true, false]
            };
            family.colours.clone().flat_map(move |colour| {
                spellings.iter().map(move |&suffixed| Part {
                    family,
                    colour,
                    suffixed,
                })
            })
        })
    }

    /// Whether it draws characters from its ROM, and takes no dots.
    pub fn has_rom(self) -> bool {
        self.family.protocol == Protocol::Parallel
    }

    /// The colour of a fully lit LED, for previews.
    pub fn rgb(self) -> [u8; 3] {
        match self.colour {
            0 => [255, 24, 16],  // red
            1 => [255, 208, 24], // yellow
            2 => [255, 64, 24],  // high-efficiency red
            3 => [120, 255, 40], // green
            4 => [160, 255, 32], // high-efficiency green
            _ => [255, 136, 16], // orange
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if self.suffixed {
            self.family.suffix
        } else {
            ""
        };
        write!(f, "{}{}{suffix}", self.family.stem, self.colour)
    }
}

/// A part number that is in no family.
#[derive(Debug, PartialEq, Eq)]
pub struct UnknownPart;

impl FromStr for Part {
    type Err = UnknownPart;

    /// Letter case, spaces and hyphens do not matter.
    fn from_str(typed: &str) -> Result<Self, UnknownPart> {
        let number = typed
            .replace(|c: char| c.is_whitespace() || c == '-', "")
            .to_uppercase();
        Part::all()
            .find(|part| part.to_string() == number)
            .ok_or(UnknownPart)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn part_numbers_are_read_as_people_type_them() {
        for (typed, number, digits, rows) in [
            ("scd 5583-a", "SCD5583A", 8, 5),
            ("SCD55104", "SCD55104", 10, 5),
            ("SCD55100A", "SCD55100A", 10, 5),
            ("sce5785", "SCE5785", 8, 7),
            ("SCF5740", "SCF5740", 4, 7),
            ("SCDV5542", "SCDV5542", 4, 5),
            ("PLCD5580", "PLCD5580", 8, 5),
        ] {
            let part: Part = typed.parse().unwrap();
            assert_eq!(part.to_string(), number);
            assert_eq!((part.family.digits, part.family.rows), (digits, rows));
        }
    }

    #[test]
    fn colours_that_were_never_made_are_unknown() {
        for typed in ["SCD5585A", "SCF5780", "SCE5783A", "SCD558", ""] {
            assert_eq!(typed.parse::<Part>(), Err(UnknownPart), "{typed}");
        }
    }
}

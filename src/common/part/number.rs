//! Part numbers.

use std::{fmt, str::FromStr};

use super::colour::Rgb;
use super::family::{FAMILIES, Family};

/// One kind of module, such as the SCD5583A.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub family: &'static Family,
    colour: u8,
    /// Empty if the number was given without one.
    suffix: &'static str,
}

impl Eq for Part {}

impl Part {
    /// Every part number, with each of its suffixes and with none.
    pub fn all() -> impl Iterator<Item = Part> {
        FAMILIES.iter().flat_map(|family| {
            family.colours.clone().flat_map(move |colour| {
                family.suffixes.iter().chain(&[""]).map(move |suffix| Part {
                    family,
                    colour,
                    suffix,
                })
            })
        })
    }

    /// Whether it draws characters from its ROM, and cannot be sent dots.
    pub fn has_rom(self) -> bool {
        self.family.chip.has_rom
    }

    /// The colour of a fully lit LED, if the part's name tells it.
    pub fn rgb(self) -> Option<Rgb> {
        self.family.palette.get(usize::from(self.colour)).copied()
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family.name.strip_suffix('x') {
            Some(stem) => write!(f, "{stem}{}{}", self.colour, self.suffix),
            None => write!(f, "{}{}", self.family.name, self.suffix),
        }
    }
}

/// A part number that is in no family.
#[derive(Debug, PartialEq, Eq)]
pub enum UnknownPart {
    /// A real part with two rows of characters.
    TwoRows,
    Other,
}

impl FromStr for Part {
    type Err = UnknownPart;

    /// Letter case, spaces and hyphens do not matter.
    fn from_str(typed: &str) -> Result<Self, UnknownPart> {
        let bare = |number: &str| number.replace(|c: char| c.is_whitespace() || c == '-', "");
        let number = bare(typed).to_uppercase();
        let has_two_rows = ["HCMS292", "HCMS392"]
            .iter()
            .any(|it| number.starts_with(it));
        Part::all()
            .find(|part| bare(&part.to_string()).eq_ignore_ascii_case(&number))
            .ok_or(if has_two_rows {
                UnknownPart::TwoRows
            } else {
                UnknownPart::Other
            })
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
            ("SCE5786", "SCE5786", 8, 7),
            ("SCF5740", "SCF5740", 4, 7),
            ("SCDV5542", "SCDV5542", 4, 5),
            ("SCDQ5540", "SCDQ5540", 4, 5),
            ("SCDQ5541P", "SCDQ5541P", 4, 5),
            ("scdq5544r", "SCDQ5544R", 4, 5),
            ("SDA5708", "SDA5708", 8, 7),
            ("SDA 5708-24", "SDA5708-24", 8, 7),
            ("PLCD5580", "PLCD5580", 8, 5),
            ("hcms2901", "HCMS-2901", 4, 7),
            ("HCMS-2819", "HCMS-2819", 8, 7),
            ("HCMS-2915", "HCMS-2915", 8, 7),
            ("HCMS 3967", "HCMS-3967", 4, 7),
            ("HCMS-3976", "HCMS-3976", 8, 7),
        ] {
            let part: Part = typed.parse().unwrap();
            assert_eq!(part.to_string(), number);
            assert_eq!(
                (part.family.digits, part.family.chip.geometry.rows),
                (digits, rows)
            );
        }
    }

    #[test]
    fn numbers_that_were_never_made_are_unknown() {
        let numbers = "SCD5585A SCF5780 SCE5783A SCD558 SDA5700 HCMS-3970 HCMS-3978";
        for typed in numbers.split(' ').chain([""]) {
            assert_eq!(typed.parse::<Part>(), Err(UnknownPart::Other), "{typed}");
        }
    }

    #[test]
    fn every_part_has_its_own_number_and_a_colour() {
        for part in Part::all() {
            assert_eq!(part.to_string().parse(), Ok(part));
            assert_eq!(part.rgb().is_none(), part.family.palette.is_empty());
        }
        let is_green = |number: &str| {
            let [red, green, _] = number.parse::<Part>().unwrap().rgb().unwrap();
            green > red
        };
        let numbers = ["SDA5708", "HCMS-3977", "HCMS-3976", "HCMS-3974", "SCE5784"];
        assert_eq!(numbers.map(is_green), [true, true, false, false, true]);
    }
}

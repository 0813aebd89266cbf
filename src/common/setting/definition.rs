//! What a setting is called, and which values it accepts.

use std::ops::RangeInclusive;

use super::{
    refusal::{Refusal, check_size, check_string, check_within, quote},
    value::Value,
};

pub const MAX_TEXT_BYTES: usize = 4096;
pub const MAX_KEY_BYTES: usize = 64;
const MAX_POSITIONS: usize = 4096;

#[derive(Debug)]
pub struct Setting {
    /// The name of its config key, message option or flag.
    pub name: &'static str,
    pub kind: Kind,
    pub places: &'static [Place],
}

#[derive(Debug)]
pub enum Kind {
    Switch,
    Text,
    Keyword(&'static [&'static str]),
    /// From 0 to 100.
    Percent,
    /// A number within a range, and the name of its unit.
    Number(RangeInclusive<f64>, &'static str),
    /// A whole number of either sign.
    Integer,
    /// A whole number in this range.
    Count(RangeInclusive<u32>),
    /// In milliseconds.
    Time(RangeInclusive<u32>),
    /// Cells of a text.
    Positions,
    /// The rows of some cells. How many there must be depends on the display.
    Dots,
}

/// Where a setting is offered, beyond D-Bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A key in the config.
    Config,
    /// A flag of `text`, `post`, `pipe` and `stats`.
    LayoutFlags,
    /// A flag of `post`, `pipe --key` and `stats`.
    SharingFlags,
    /// A flag of `post` and `pipe --key`.
    PostFlags,
}

impl Kind {
    pub const PERCENTAGES: RangeInclusive<f64> = 0.0..=100.0;
}

impl Setting {
    pub fn find(list: &'static [Setting], name: &str) -> Option<&'static Setting> {
        list.iter().find(|setting| setting.name == name)
    }

    /// The name used in the state file and in JSON, where a time has the suffix `-ms`.
    pub fn name_with_unit(&self) -> String {
        match self.kind {
            Kind::Time(_) => format!("{}-ms", self.name),
            _ => self.name.to_owned(),
        }
    }

    /// Checks the limits that apply to every display.
    pub fn check(&self, value: &Value) -> Result<(), Refusal> {
        let name = self.name;
        match (&self.kind, value) {
            (Kind::Text, Value::Text(text)) => check_string(name, text, MAX_TEXT_BYTES),
            (Kind::Percent, &Value::Number(percent)) => {
                check_within(name, percent, &Kind::PERCENTAGES, "percent")
            }
            (Kind::Number(range, unit), &Value::Number(number)) => {
                check_within(name, number, range, unit)
            }
            (Kind::Count(range), &Value::Unsigned(count)) => check_within(name, count, range, ""),
            (Kind::Time(range), &Value::Unsigned(ms)) => check_within(name, ms, range, "ms"),
            (Kind::Positions, Value::Positions(cells)) => {
                check_size(name, cells.len(), MAX_POSITIONS, "positions")
            }
            _ => Ok(()),
        }
    }

    /// The error for a wrong type or an unknown keyword. `name` is as the user spelt it.
    pub fn mismatch(&self, name: &str, value: &Value) -> Refusal {
        Refusal::Invalid(match (&self.kind, value) {
            (Kind::Keyword(words), Value::Text(word)) => {
                format!("{name} {} is not one of {}", quote(word), words.join(", "))
            }
            _ => format!("{name} cannot have a value of this type"),
        })
    }
}

//! What one line asks for.

use crate::ctl::flags::Given;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Update {
    /// The line's number, counted from 1, if it is to be named in a report.
    pub line: Option<u64>,
    pub address: Address,
    pub text: String,
    /// Whether it ends the message, instead of posting it.
    pub is_withdrawal: bool,
    /// A message's options, or for the resting text the display's layout. No name comes twice.
    pub settings: Vec<Given>,
}

/// Where a text goes. A later update to the same address replaces it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Address {
    /// Empty only in the defaults of `--json`, when each line has to name its display.
    pub display: String,
    /// `None` is the resting text.
    pub key: Option<String>,
}

impl Update {
    pub fn has(&self, setting: &str) -> bool {
        self.settings.iter().any(|(name, _)| *name == setting)
    }
}

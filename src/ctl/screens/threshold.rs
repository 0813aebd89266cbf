//! The rule of `stats --alert`.

use std::str::FromStr;

use clap::ValueEnum;

use crate::common::stats::{Item, Reading};

/// An alert ends after this many readings in a row below its level, so that it does not flap.
const CALM_READINGS: u8 = 3;

/// A level that an item should stay below.
#[derive(Clone, Debug, PartialEq)]
pub struct Threshold {
    pub item: Item,
    pub level: f64,
    calm_needed: u8,
}

impl Threshold {
    pub fn observe(&mut self, reading: Option<&Reading>) {
        self.calm_needed = match reading.and_then(Reading::level) {
            Some(level) if level >= self.level => CALM_READINGS,
            _ => self.calm_needed.saturating_sub(1),
        };
    }

    pub fn is_raised(&self) -> bool {
        self.calm_needed > 0
    }
}

/// Parses `ITEM=LEVEL`.
impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let items = || {
            Item::value_variants()
                .iter()
                .filter(|item| item.has_level())
        };
        let alert = text.split_once('=').and_then(|(name, level)| {
            let level = level.strip_suffix('%').unwrap_or(level);
            Some(Self {
                item: *items().find(|item| item.to_string() == name)?,
                level: level.parse().ok().filter(|level: &f64| level.is_finite())?,
                calm_needed: 0,
            })
        });
        alert.ok_or_else(|| {
            let names: Vec<_> = items().map(Item::to_string).collect();
            format!("expected one of {}, then = and a number", names.join(", "))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alert_starts_at_once_and_ends_after_three_low_readings() {
        let mut alert: Threshold = "cpu=90%".parse().unwrap();
        let raised = [89.0, 90.0, 10.0, 95.0, 10.0, 10.0, 10.0].map(|percent| {
            alert.observe(Some(&Reading::Cpu(percent)));
            alert.is_raised()
        });
        assert_eq!(raised, [false, true, true, true, true, true, false]);
    }

    #[test]
    fn only_numbers_have_thresholds() {
        for bad in ["clock=12", "cpu", "cpu=", "cpu=nan", "heat=1"] {
            assert!(
                bad.parse::<Threshold>()
                    .unwrap_err()
                    .contains("temperature")
            );
        }
    }
}

//! The user's own wording of the time or the date.

use std::str::FromStr;

use chrono::{DateTime, FixedOffset, TimeDelta};

/// A strftime pattern that is known to work.
#[derive(Clone, Debug)]
pub struct Pattern(String);

impl Pattern {
    pub fn format(&self, time: DateTime<FixedOffset>) -> String {
        self.try_format(time).unwrap_or_default()
    }

    /// Whether its text changes within a minute.
    pub fn has_seconds(&self) -> bool {
        let start = DateTime::UNIX_EPOCH.fixed_offset();
        self.format(start) != self.format(start + TimeDelta::seconds(1))
    }

    fn try_format(&self, time: DateTime<FixedOffset>) -> Option<String> {
        let mut text = String::new();
        time.format(&self.0).write_to(&mut text).ok()?;
        Some(text)
    }
}

impl FromStr for Pattern {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let pattern = Self(text.to_owned());
        match pattern.try_format(DateTime::UNIX_EPOCH.fixed_offset()) {
            Some(sample) if !sample.is_empty() => Ok(pattern),
            _ => Err("expected a strftime pattern such as '%-I:%M %p' or '%d.%m.%y'"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_words_the_time() {
        let time = "2025-03-09T18:15:07+01:00".parse().unwrap();
        for (pattern, text, has_seconds) in [
            ("%-I:%M %p", "6:15 PM", false),
            ("%a %d.%m.", "Sun 09.03.", false),
            ("%T", "18:15:07", true),
            ("%H%%%z", "18%+0100", false),
        ] {
            let pattern: Pattern = pattern.parse().unwrap();
            assert_eq!(pattern.format(time), text);
            assert_eq!(pattern.has_seconds(), has_seconds, "{text}");
        }
    }

    #[test]
    fn a_bad_pattern_is_refused() {
        // The last is one that chrono can read but not write.
        for bad in ["", "%", "%H:%", "%Q", "%-", "%#z"] {
            assert!(bad.parse::<Pattern>().is_err(), "{bad}");
        }
    }
}

use std::str::FromStr;

use chrono::format::{Fixed, Item, StrftimeItems};
use chrono::{DateTime, FixedOffset, TimeDelta};

use super::locale::Locale;

/// The user's format for the time or the date: a strftime pattern that is known to be valid.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeFormat {
    strftime: String,
    locale: Locale,
}

impl TimeFormat {
    pub fn in_locale(self, locale: Locale) -> Self {
        Self { locale, ..self }
    }

    pub fn format(&self, time: DateTime<FixedOffset>) -> String {
        self.try_format(time).unwrap_or_default()
    }

    /// Whether its text changes within a minute.
    pub fn has_seconds(&self) -> bool {
        let start = DateTime::UNIX_EPOCH.fixed_offset();
        self.format(start) != self.format(start + TimeDelta::seconds(1))
    }

    fn try_format(&self, time: DateTime<FixedOffset>) -> Option<String> {
        // chrono's own support for locales would put all their tables in the daemon too.
        let (short, long) = (self.locale.short().of(time), self.locale.long().of(time));
        let items = StrftimeItems::new(&self.strftime).map(|item| match item {
            Item::Fixed(Fixed::ShortWeekdayName) => Item::Literal(short.0),
            Item::Fixed(Fixed::ShortMonthName) => Item::Literal(short.1),
            Item::Fixed(Fixed::LongWeekdayName) => Item::Literal(long.0),
            Item::Fixed(Fixed::LongMonthName) => Item::Literal(long.1),
            other => other,
        });
        let mut text = String::new();
        time.format_with_items(items).write_to(&mut text).ok()?;
        Some(text)
    }
}

impl FromStr for TimeFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let pattern = Self {
            strftime: text.to_owned(),
            locale: Locale::default(),
        };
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
    fn a_pattern_formats_the_time() {
        let time = "2025-03-09T18:15:07+01:00".parse().unwrap();
        for (pattern, text, has_seconds) in [
            ("%-I:%M %p", "6:15 PM", false),
            ("%a %d.%m.", "Sun 09.03.", false),
            ("%T", "18:15:07", true),
            ("%H%%%z", "18%+0100", false),
        ] {
            let pattern: TimeFormat = pattern.parse().unwrap();
            assert_eq!(pattern.format(time), text);
            assert_eq!(pattern.has_seconds(), has_seconds, "{text}");
        }
    }

    #[test]
    fn a_locale_gives_the_names() {
        let time = "2025-03-13T18:15:07+01:00".parse().unwrap();
        let pattern: TimeFormat = "%A %a %-d. %B %b %p".parse().unwrap();
        let text = pattern.in_locale("de_DE".parse().unwrap()).format(time);
        assert_eq!(text, "Donnerstag Do 13. März Mär PM");
    }

    #[test]
    fn a_bad_pattern_is_refused() {
        // chrono can parse a time with the last pattern, but cannot format one.
        for bad in ["", "%", "%H:%", "%Q", "%-", "%#z"] {
            assert!(bad.parse::<TimeFormat>().is_err(), "{bad}");
        }
    }
}

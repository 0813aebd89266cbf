//! A key of the file with its value, which is read leniently.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use toml::de::{DeTable, DeValue};

use super::Mistake;
use crate::common::duration;
use crate::common::setting::{self, Kind, quote};

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// The key as spelt in the file.
    pub key: &'a str,
    at: usize,
    toml: &'a DeValue<'a>,
}

impl<'a> Entry<'a> {
    pub fn entries_of(table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
        let entry = |(key, value): (&'a toml::Spanned<_>, &'a toml::Spanned<_>)| {
            let name: &'a std::borrow::Cow<'a, str> = key.get_ref();
            Entry {
                key: name,
                at: key.span().start,
                toml: value.get_ref(),
            }
        };
        table.iter().map(entry).collect()
    }

    /// The byte offset in the file.
    pub fn offset(self) -> usize {
        self.at
    }

    pub fn mistake(self, cause: impl ToString) -> Mistake {
        Mistake::new(self.at, cause)
    }

    /// Builds the error for an invalid value. `what` describes the values that the key accepts.
    pub fn expected(self, what: &str) -> Mistake {
        let shown = match self.toml.as_str() {
            Some(text) => Some(quote(text)),
            None => self.as_written(),
        };
        let shown = shown.unwrap_or_else(|| format!("this {}", self.toml.type_str()));
        let key = self.key.escape_debug();
        self.mistake(format!("{key} cannot be {shown}"))
            .remedy(format!("Use {what}."))
    }

    pub fn entries(self) -> Result<Vec<Entry<'a>>, Mistake> {
        self.toml
            .as_table()
            .map(Entry::entries_of)
            .ok_or_else(|| self.expected("a table"))
    }

    /// The items of a list, or else this value alone.
    pub fn items(self) -> Vec<Entry<'a>> {
        let Some(items) = self.toml.as_array() else {
            return vec![self];
        };
        items
            .iter()
            .map(|item| Entry {
                at: item.span().start,
                toml: item.get_ref(),
                ..self
            })
            .collect()
    }

    pub fn text(self) -> Result<&'a str, Mistake> {
        self.toml
            .as_str()
            .ok_or_else(|| self.expected("text in double quotes"))
    }

    /// Text that names something, without stray spaces around it.
    pub fn name(self) -> Result<&'a str, Mistake> {
        let name = self.text()?.trim();
        let usable = !name.is_empty() && !name.contains(char::is_control);
        usable
            .then_some(name)
            .ok_or_else(|| self.expected("a name"))
    }

    pub fn boolean(self) -> Result<bool, Mistake> {
        let quoted = || self.toml.as_str()?.trim().to_lowercase().parse().ok();
        self.toml
            .as_bool()
            .or_else(quoted)
            .ok_or_else(|| self.expected("true or false"))
    }

    pub fn number(self) -> Result<f64, Mistake> {
        self.as_number("").ok_or_else(|| self.expected("a number"))
    }

    pub fn is_number(self) -> bool {
        self.as_number("").is_some()
    }

    pub fn percent(self) -> Result<f64, Mistake> {
        self.as_number("%")
            .ok_or_else(|| self.expected("a percentage, such as 53 or \"6.6%\""))
    }

    /// A percentage from 0 to 100.
    pub fn bounded_percent(self) -> Result<f64, Mistake> {
        let percent = self
            .as_number("%")
            .filter(|it| Kind::PERCENTAGES.contains(it));
        // Minus zero is in range, and would be shown with its sign.
        percent
            .map(f64::abs)
            .ok_or_else(|| self.expected("a percentage from 0 to 100"))
    }

    pub fn whole<T>(self, range: RangeInclusive<T>) -> Result<T, Mistake>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let number = self.as_number("").filter(|number| number.fract() == 0.0);
        let number = number.and_then(|number| T::try_from(number as i64).ok());
        let (least, most) = (range.start(), range.end());
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.expected(&format!("a whole number from {least} to {most}")))
    }

    /// A time such as `"1.5s"`. A bare number is seconds.
    pub fn duration(self, range: RangeInclusive<Duration>) -> Result<Duration, Mistake> {
        let typed = self.as_written().unwrap_or_default().to_lowercase();
        duration::parse_within(&typed, range)
            .map_err(|hint| self.expected(hint.trim_start_matches("expected ")))
    }

    /// Parses a value of this kind; `Setting::check` must still be called. A bare time is in ms.
    pub fn of_kind(self, kind: &Kind) -> Result<setting::Value, Mistake> {
        use setting::Value::{Number, Positions, Signed, Switch, Text, Unsigned};
        match kind {
            Kind::Switch => self.boolean().map(Switch),
            Kind::Text => self.text().map(|text| Text(text.to_owned())),
            Kind::Keyword(words) => self.keyword(words).map(Text),
            Kind::Percent => self.percent().map(Number),
            Kind::Number(..) => self.number().map(Number),
            Kind::Integer => self.whole(i32::MIN..=i32::MAX).map(Signed),
            Kind::Count(range) => self.whole(range.clone()).map(Unsigned),
            Kind::Time(range) if self.is_number() => self.whole(range.clone()).map(Unsigned),
            Kind::Time(range) => {
                let [least, most] =
                    [range.start(), range.end()].map(|&ms| Duration::from_millis(ms.into()));
                Ok(Unsigned(self.duration(least..=most)?.as_millis() as u32))
            }
            Kind::Positions => self.positions().map(Positions),
            Kind::Dots => Err(self.mistake(format!("{} cannot be set in this file", self.key))),
        }
    }

    /// The value as text, whether or not it has quotes. `None` for a list or a table.
    pub fn as_written(self) -> Option<String> {
        match self.toml {
            DeValue::String(text) => Some(text.trim().to_owned()),
            DeValue::Integer(number) => Some(number.to_string()),
            DeValue::Float(number) => Some(number.to_string()),
            DeValue::Boolean(on) => Some(on.to_string()),
            DeValue::Datetime(time) => Some(time.to_string()),
            DeValue::Array(_) | DeValue::Table(_) => None,
        }
    }

    /// Accepts a list, or a string in the flag's syntax, such as `"2,5"`.
    fn positions(self) -> Result<Vec<u32>, Mistake> {
        let items: Option<Vec<_>> = self.items().into_iter().map(Entry::as_written).collect();
        let cells = items.and_then(|items| {
            let cells = items.iter().flat_map(|item| item.split(','));
            cells.map(|cell| cell.trim().parse().ok()).collect()
        });
        cells.ok_or_else(|| self.expected("cells counted from 0, such as [2, 5]"))
    }

    /// One of `words`, in any letter case.
    pub fn keyword(self, words: &[&str]) -> Result<String, Mistake> {
        let typed = self.text()?.trim().to_lowercase();
        if words.contains(&&*typed) {
            return Ok(typed);
        }
        let cause = format!(
            "{} {} is not one of {}",
            self.key,
            quote(&typed),
            words.join(", ")
        );
        Err(self.mistake(cause).suggest(
            &typed,
            words.iter().map(|&word| word.to_owned()),
            "Use one of those.",
        ))
    }

    fn as_number(self, unit: &str) -> Option<f64> {
        let whole = |digits: &str, radix| i64::from_str_radix(digits, radix).ok().map(|n| n as f64);
        match self.toml {
            DeValue::Integer(number) => whole(number.as_str(), number.radix()),
            DeValue::Float(number) => number.as_str().parse().ok(),
            DeValue::String(text) => {
                let text = text.trim().to_lowercase().replace('_', "");
                let text = text.strip_suffix(unit).unwrap_or(&text).trim_end();
                text.strip_prefix("0x")
                    .map_or_else(|| text.parse().ok(), |hex| whole(hex, 16))
            }
            _ => None,
        }
    }
}

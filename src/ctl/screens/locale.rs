//! Day and month names in other languages. They are built in, so no locale need be installed.

use std::str::FromStr;

use pure_rust_locales::locale_match;

use crate::common::stats::DateNames;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Locale(pure_rust_locales::Locale);

impl Locale {
    pub fn short(self) -> DateNames {
        DateNames {
            days: locale_match!(self.0 => LC_TIME::ABDAY),
            months: locale_match!(self.0 => LC_TIME::ABMON),
        }
    }

    pub fn long(self) -> DateNames {
        DateNames {
            days: locale_match!(self.0 => LC_TIME::DAY),
            months: locale_match!(self.0 => LC_TIME::MON),
        }
    }
}

/// Accepts `de_DE`, and also `de-de`, `de_DE.UTF-8` or `de`.
impl FromStr for Locale {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_lowercase();
        let (name, modifier) = text.split_at(text.find('@').unwrap_or(text.len()));
        let name = name.split('.').next().unwrap_or_default();
        if ["c", "posix", "en"].contains(&name) {
            return Ok(Self::default());
        }
        let (language, country) = name.split_once(['_', '-']).unwrap_or((name, name));
        let locale = format!("{language}_{}{modifier}", country.to_uppercase()).parse();
        locale
            .map(Self)
            .map_err(|_| "expected a language and a country, such as de_DE or pt_BR")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_accepted() {
        let thursday = |name: &str| name.parse().map(|locale: Locale| locale.long().days[4]);
        for german in ["de_DE", "de-de", "DE_DE.UTF-8", "de", "de_DE.UTF-8@euro"] {
            assert_eq!(thursday(german), Ok("Donnerstag"), "{german}");
        }
        assert_eq!(thursday("C.UTF-8"), Ok("Thursday"));
        assert!(thursday("german").is_err() && thursday("").is_err());
    }
}

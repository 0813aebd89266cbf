use std::ops::RangeInclusive;
use std::os::unix::ffi::OsStrExt;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};

use super::decoding::decode;
use crate::common::setting::Kind;

type Parsed<T> = Result<T, String>;

/// Parses a text to show. It may begin with a dash, as `-5°C` does, but one that looks like a long
/// option is rejected as a typo unless `--` has ended the options.
pub fn text() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().try_map(|text| match text.as_bytes() {
        [b'-', b'-', b'a'..=b'z', ..] if !std::env::args_os().any(|word| word == "--") => {
            Err("there is no such option; to show it as a text, put `--` before it")
        }
        bytes => Ok(decode(bytes)),
    })
}

pub fn switch() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["on", "off"]).map(|word| word == "on")
}

pub fn percent(text: &str) -> Parsed<f64> {
    number(text.strip_suffix('%').unwrap_or(text), Kind::PERCENTAGES)
}

pub fn number(text: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        format!(
            "expected a number from {} to {}",
            range.start(),
            range.end()
        )
    })
}

/// Two hex digits for each byte, with or without commas or spaces between.
pub fn hex(text: &str) -> Parsed<Vec<u8>> {
    let groups = text.split(|c: char| c == ',' || c.is_whitespace());
    let pairs = groups.flat_map(|group| group.as_bytes().chunks(2));
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let bytes: Option<_> = pairs
        .map(|pair| match *pair {
            [high, low] => u8::try_from(digit(high)? * 16 + digit(low)?).ok(),
            _ => None,
        })
        .collect();
    bytes.ok_or_else(|| "expected two hex digits for each row, such as 0a,1f,1f,0e,04".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_in_hex() {
        assert_eq!(hex("0a1F, 00 04").unwrap(), [0x0A, 0x1F, 0x00, 0x04]);
        for bad in ["a", "0,a", "+1", "é", "0x1f"] {
            assert!(hex(bad).is_err(), "{bad}");
        }
    }
}

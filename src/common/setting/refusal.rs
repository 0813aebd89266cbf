//! Why a value is rejected, and the checks that many values share.

use std::{fmt::Debug, ops::RangeInclusive};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Limit(String),
    #[error("{0}")]
    Unsupported(String),
}

/// Quotes an untrusted string for an error message, escaped and cut to 64 characters.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(64) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// Whether D-Bus can carry this name in an object path.
pub fn is_display_name(name: &str) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '_';
    (1..=255).contains(&name.len()) && name.chars().all(allowed)
}

pub fn check_within<T: PartialOrd + Debug>(
    name: &str,
    value: T,
    range: &RangeInclusive<T>,
    unit: &str,
) -> Result<(), Refusal> {
    if range.contains(&value) {
        return Ok(());
    }
    let [value, least, most] = [&value, range.start(), range.end()]
        .map(|number| format!("{number:?}").trim_end_matches(".0").to_owned());
    let cause = format!("{name} {value} is out of range; use {least} to {most} {unit}");
    Err(Refusal::Invalid(cause.trim_end().to_owned()))
}

pub fn check_string(name: &str, text: &str, most_bytes: usize) -> Result<(), Refusal> {
    // A NUL can only come from a file, and the bus would disconnect us for passing it on.
    if text.contains('\0') {
        let cause = format!("{name} has a NUL character, which D-Bus cannot carry; remove it");
        return Err(Refusal::Invalid(cause));
    }
    check_size(name, text.len(), most_bytes, "bytes")
}

pub fn check_size(name: &str, size: usize, limit: usize, unit: &str) -> Result<(), Refusal> {
    if size <= limit {
        return Ok(());
    }
    Err(Refusal::Limit(format!(
        "{name} has {size} {unit}; the limit is {limit}"
    )))
}

//! Python's methods. minijinja-contrib has most of them, and these are the ones that it lacks.

use minijinja::value::from_args;
use minijinja::{Error, ErrorKind, State, Value};
use minijinja_contrib::pycompat::unknown_method_callback;

use crate::common::setting::MAX_TEXT_BYTES;

pub fn call(state: &mut State, value: &Value, name: &str, args: &[Value]) -> Result<Value, Error> {
    match (value.as_str(), name) {
        (Some(text), "ljust" | "rjust" | "center" | "zfill") => pad(text, name, args),
        (Some(text), "partition" | "rpartition" | "removeprefix" | "removesuffix") => {
            cut(text, name, args)
        }
        (Some(text), "rsplit") => rsplit(text, args),
        _ => unknown_method_callback(state, value, name, args),
    }
}

fn pad(text: &str, name: &str, args: &[Value]) -> Result<Value, Error> {
    let (width, fill): (usize, Option<char>) = from_args(args)?;
    if width > MAX_TEXT_BYTES {
        return Err(ErrorKind::OutOfFuel.into());
    }
    let missing = width.saturating_sub(text.chars().count());
    let padding = |count| fill.unwrap_or(' ').to_string().repeat(count);
    let before = match name {
        "ljust" => 0,
        "rjust" => missing,
        // Python puts an odd space on the left only if the width is odd too.
        "center" => missing / 2 + (missing & width & 1),
        _ => {
            let (sign, digits) = text.split_at(text.starts_with(['+', '-']).into());
            return Ok([sign, &"0".repeat(missing), digits].concat().into());
        }
    };
    Ok((padding(before) + text + &padding(missing - before)).into())
}

/// The methods that look for one `part` of the text, and cut it there.
fn cut(text: &str, name: &str, args: &[Value]) -> Result<Value, Error> {
    let (part,): (&str,) = from_args(args)?;
    let around = |(before, after)| [before, part, after];
    Ok(match name {
        "removeprefix" => text.strip_prefix(part).unwrap_or(text).into(),
        "removesuffix" => text.strip_suffix(part).unwrap_or(text).into(),
        "partition" => Value::from_iter(text.split_once(part).map_or([text, "", ""], around)),
        _ => Value::from_iter(text.rsplit_once(part).map_or(["", "", text], around)),
    })
}

fn rsplit(text: &str, args: &[Value]) -> Result<Value, Error> {
    let (separator, most): (Option<&str>, Option<i64>) = from_args(args)?;
    if separator == Some("") {
        return Err(Error::new(ErrorKind::InvalidOperation, "empty separator"));
    }
    // A negative count means no limit.
    let most = most.and_then(|most| usize::try_from(most).ok());
    let most = most.unwrap_or(usize::MAX);
    let (mut rest, mut pieces) = (separator.map_or(text.trim_end(), |_| text), Vec::new());
    while pieces.len() < most
        && let Some((before, piece)) = split_off_last(rest, separator)
    {
        pieces.push(piece);
        rest = before;
    }
    pieces.extend((separator.is_some() || !rest.is_empty()).then_some(rest));
    Ok(pieces.into_iter().rev().collect())
}

/// Splits at the last `separator`, or without one, at the last run of white space.
fn split_off_last<'a>(text: &'a str, separator: Option<&str>) -> Option<(&'a str, &'a str)> {
    match separator {
        Some(separator) => text.rsplit_once(separator),
        None => {
            let (before, piece) = text.rsplit_once(char::is_whitespace)?;
            Some((before.trim_end(), piece))
        }
    }
}

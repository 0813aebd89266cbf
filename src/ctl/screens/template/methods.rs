//! Python's methods. minijinja-contrib has the common ones, but none that pad a string.

use minijinja::value::from_args;
use minijinja::{Error, ErrorKind, State, Value};
use minijinja_contrib::pycompat::unknown_method_callback;

use crate::common::setting::MAX_TEXT_BYTES;

pub fn call(state: &mut State, value: &Value, name: &str, args: &[Value]) -> Result<Value, Error> {
    let (Some(text), "ljust" | "rjust" | "center" | "zfill") = (value.as_str(), name) else {
        return unknown_method_callback(state, value, name, args);
    };
    let (width, fill): (usize, Option<char>) = from_args(args)?;
    if width > MAX_TEXT_BYTES {
        return Err(ErrorKind::OutOfFuel.into());
    }
    let missing = width.saturating_sub(text.chars().count());
    let pad = |count| fill.unwrap_or(' ').to_string().repeat(count);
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
    Ok((pad(before) + text + &pad(missing - before)).into())
}

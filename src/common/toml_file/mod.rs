//! Reading the TOML files that people write: the configuration and screens files. Spelling is
//! lenient, and every error has a line and a remedy.

mod entry;
mod mistake;
mod table;

use toml::de::DeTable;

pub use self::entry::Entry;
pub use self::mistake::Mistake;
pub use self::table::{Table, normal};
use crate::common::setting::quote;

/// The largest file that is read.
pub const MAX_BYTES: u64 = 1 << 20;

pub fn parse(text: &str) -> Result<DeTable<'_>, Mistake> {
    let document = DeTable::parse(text).map_err(|error| syntax(text, &error))?;
    Ok(document.into_inner())
}

fn syntax(text: &str, error: &toml::de::Error) -> Mistake {
    let at = error.span().map_or(0, |span| span.start);
    let start = text
        .bytes()
        .take(at)
        .rposition(|byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let remedy = if line.contains('\\') {
        // In Shift JIS and its like, half of a character may be a backslash.
        r"Write a backslash as \\. If you typed none, save the file as UTF-8."
    } else if line.contains(['“', '”', '‘', '’']) {
        "Use straight quotes (\"), not curly ones."
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "It has a no-break or other special space; type a plain one."
    } else {
        "Write each key once, as key = value, with text in double quotes."
    };
    let line = quote(line.trim_ascii());
    Mistake::new(at, format!("{line} is not valid TOML: {}", error.message())).remedy(remedy)
}

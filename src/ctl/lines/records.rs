//! Splitting input into records: lines, and JSON objects that are written over several lines.

use std::fmt;
use std::mem::take;

use serde::de::IgnoredAny;

use crate::ctl::decoding::decode;

pub const MAX_RECORD_BYTES: usize = 64 * 1024;

#[derive(Debug, PartialEq)]
pub struct Record {
    /// The number of its first line, counted from 1.
    pub line: u64,
    pub text: Result<String, Unreadable>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unreadable {
    TooLong,
    Unclosed,
}

#[derive(Default)]
pub struct Records {
    line: Vec<u8>,
    lines_ended: u64,
    /// Whether the current line was too long, so that the rest of it is dropped.
    is_skipping: bool,
    object: Option<OpenObject>,
}

/// An object whose closing brace has not come yet.
struct OpenObject {
    first_line: u64,
    /// `None` once it has been reported as too long.
    text: Option<String>,
    bytes: usize,
    nesting: Nesting,
}

impl Records {
    /// Consumes the next bytes of the input, and returns the records that they complete.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Record> {
        let mut records = Vec::new();
        for &byte in bytes {
            if byte == b'\n' {
                if !take(&mut self.is_skipping) {
                    self.take_line(&mut records);
                }
                self.lines_ended += 1;
            } else if !self.is_skipping {
                self.line.push(byte);
                // The end of such a line may never come, so it is reported at once.
                if self.line.len() > MAX_RECORD_BYTES {
                    self.is_skipping = true;
                    self.take_line(&mut records);
                }
            }
        }
        records
    }

    /// Returns the remaining records at the end of the input.
    pub fn finish(mut self) -> Vec<Record> {
        let mut records = Vec::new();
        if !self.line.is_empty() {
            self.take_line(&mut records);
        }
        records.extend(self.object.and_then(OpenObject::abandon));
        records
    }

    fn take_line(&mut self, records: &mut Vec<Record>) {
        let bytes = Vec::from_iter(self.line.drain(..));
        let decoded = decode(&bytes);
        let line = decoded.trim_start_matches('\u{FEFF}');
        if let Some(other) = self.object.take_if(|it| !it.nesting.continues_with(line)) {
            records.extend(other.abandon());
        }
        let number = self.lines_ended + 1;
        let mut object = match self.object.take() {
            Some(object) => object,
            None if !self.is_skipping && opens_object(line) => OpenObject::new(number),
            None => {
                let text = (!self.is_skipping).then(|| line.to_owned());
                let text = text.ok_or(Unreadable::TooLong);
                return records.push(Record { line: number, text });
            }
        };
        // A truncated line is most likely one long string, which opens and closes nothing.
        if !self.is_skipping {
            object.nesting.follow(line);
        }
        records.extend(object.append(line, bytes.len()));
        if object.nesting.is_closed() {
            records.extend(object.end(Ok));
        } else {
            self.object = Some(object);
        }
    }
}

/// Whether the line is a valid but incomplete JSON object.
fn opens_object(line: &str) -> bool {
    let is_cut_short = |error: serde_json::Error| error.is_eof();
    // The added newline makes an unterminated string a syntax error, not an early end.
    line.trim_start().starts_with('{')
        && serde_json::from_str::<IgnoredAny>(&[line, "\n"].concat()).is_err_and(is_cut_short)
}

impl OpenObject {
    fn new(first_line: u64) -> Self {
        Self {
            first_line,
            text: Some(String::new()),
            bytes: 0,
            nesting: Nesting::default(),
        }
    }

    /// Adds a line, `bytes` long before decoding. Returns an error record past the size limit.
    fn append(&mut self, line: &str, bytes: usize) -> Option<Record> {
        let text = self.text.as_mut()?;
        let separator = if text.is_empty() { "" } else { "\n" };
        text.extend([separator, line]);
        self.bytes += separator.len() + bytes;
        let is_too_long = self.bytes > MAX_RECORD_BYTES;
        is_too_long.then(|| self.end(|_| Err(Unreadable::TooLong)))?
    }

    fn abandon(mut self) -> Option<Record> {
        self.end(|_| Err(Unreadable::Unclosed))
    }

    /// Returns the object's record on the first call, and `None` after that.
    fn end(&mut self, outcome: fn(String) -> Result<String, Unreadable>) -> Option<Record> {
        Some(Record {
            line: self.first_line,
            text: outcome(self.text.take()?),
        })
    }
}

/// Tracks the open brackets of a JSON text, without validating it.
#[derive(Default)]
struct Nesting {
    open: Vec<u8>,
    /// The last character outside strings that is not white space.
    last: u8,
}

impl Nesting {
    fn follow(&mut self, line: &str) {
        let (mut in_string, mut is_escaped) = (false, false);
        for byte in line.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
            match byte {
                _ if take(&mut is_escaped) => {}
                b'"' => in_string = !in_string,
                _ if in_string => is_escaped = byte == b'\\',
                b'{' | b'[' if self.open.len() < MAX_RECORD_BYTES => self.open.push(byte),
                b'}' | b']' => drop(self.open.pop()),
                _ => {}
            }
            if !in_string {
                self.last = byte;
            }
        }
    }

    fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the line looks like more of this object, and not like the next record.
    fn continues_with(&self, line: &str) -> bool {
        let in_list = self.open.last() == Some(&b'[');
        let expects_value = matches!(self.last, b':' | b'[') || (self.last == b',' && in_list);
        let is_indented = line.starts_with([' ', '\t']);
        match line.trim_start().chars().next() {
            None | Some('"' | '}' | ']' | ',' | ':') => true,
            Some('{') => is_indented && expects_value,
            Some('[' | '-' | '0'..='9' | 't' | 'f' | 'n') if expects_value => true,
            Some(_) => is_indented,
        }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => write!(f, "it is longer than {} KiB", MAX_RECORD_BYTES / 1024),
            Self::Unclosed => f.write_str("bad JSON: the object is never closed"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Unreadable::{TooLong, Unclosed};
    use super::*;

    #[track_caller]
    fn check(input: &str, expected: &[(u64, Result<&str, Unreadable>)]) {
        let mut records = Records::default();
        let mut all = Vec::from_iter(input.as_bytes().chunks(7).flat_map(|it| records.push(it)));
        all.extend(records.finish());
        let all = all
            .iter()
            .map(|it| (it.line, it.text.as_deref().map_err(|&e| e)));
        assert_eq!(Vec::from_iter(all), expected);
    }

    #[test]
    fn lines_stay_lines() {
        let lines = [
            "a",
            "",
            "{\"a\": 1}",
            "{ no JSON",
            "{\"a\": \"cut",
            "[",
            "}",
        ];
        let expected = Vec::from_iter((1..).zip(lines.map(Ok)));
        check(&lines.join("\n"), &expected);
    }

    #[test]
    fn an_object_may_have_several_lines() {
        for object in [
            "{\n  \"a\": 1,\n\n  \"b\": \"}\\\"{\"\n}",
            "{\r\n\"a\": [\r\n1,\r\ntrue\r\n]\r\n}\r",
            "  {\"a\":\n    {\"b\": [\n {},\n {}]}\n  }",
            "{\n  a: 1\n}",
        ] {
            let next = object.lines().count() as u64 + 1;
            check(&format!("{object}\nx"), &[(1, Ok(object)), (next, Ok("x"))]);
        }
    }

    #[test]
    fn an_unclosed_object_does_not_swallow_the_next_record() {
        for (open, next) in [
            ("{\"a\":", "{\"b\": 1}"),
            ("{\"a\": [", "Offline"),
            ("{\"a\": 1", "  {\"b\": 1}"),
            ("{\"a\": 1,", "21.5"),
            ("{", "\u{FEFF}{}"),
        ] {
            let shown = next.trim_start_matches('\u{FEFF}');
            let expected = [(1, Err(Unclosed)), (2, Ok(shown))];
            check(&format!("{open}\n{next}\n"), &expected);
        }
        check("x\n{\n\"a\": 1", &[(1, Ok("x")), (2, Err(Unclosed))]);
    }

    #[test]
    fn what_is_too_long_is_reported_once_and_at_once() {
        let longest = "x".repeat(MAX_RECORD_BYTES);
        check(&longest, &[(1, Ok(&longest))]);
        let reported = Records::default().push(format!("{longest}x").as_bytes());
        assert_eq!(reported[0].text, Err(TooLong));
        for (long, lines) in [
            (format!("{longest}{longest}"), 1),
            (format!("{{\n \"a\": \"{longest}\",\n \"b\": 1\n}}"), 4),
            (format!("{{\n{}}}", " \"a\": 1,\n".repeat(20_000)), 20_002),
            (
                format!("{{\"a\":\n{}", [" [[[["; 20_000].join("\n")),
                20_001,
            ),
        ] {
            let expected = [(1, Err(TooLong)), (lines + 1, Ok("{}"))];
            check(&format!("{long}\n{{}}\n"), &expected);
        }
    }
}

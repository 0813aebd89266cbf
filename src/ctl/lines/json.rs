//! An object of JSON on each line. Its names and values are those of the table of settings.

use std::collections::HashSet;
use std::mem::take;

use serde_json::{Map, Value as Json};

use super::update::Update;
use crate::common::setting::{
    Kind, MAX_TEXT_BYTES, OPTIONS, Place, Setting, Value, check_string, quote,
};
use crate::ctl::decoding::{acceptable, decode};
use crate::ctl::flags::{self, Given};

const LONGEST_LINE: usize = 64 * 1024;
/// Remembering every unknown name would take memory without end.
const MOST_UNKNOWN_NAMES: usize = 256;

pub struct JsonLines {
    /// What holds for a line that does not say otherwise.
    defaults: Update,
    line: Vec<u8>,
    lines_ended: u64,
    /// Those that have been reported.
    unknown_names: HashSet<String>,
}

impl JsonLines {
    pub fn new(defaults: Update) -> Self {
        Self {
            defaults,
            line: Vec::new(),
            lines_ended: 0,
            unknown_names: HashSet::new(),
        }
    }

    /// Gives what the line that `byte` ends asks for, and reports what is wrong with it.
    pub fn push(&mut self, byte: u8, mut report: impl FnMut(&str)) -> Option<Update> {
        if byte != b'\n' {
            if self.line.len() <= LONGEST_LINE {
                self.line.push(byte);
            }
            return None;
        }
        self.lines_ended += 1;
        let number = self.lines_ended;
        let line = take(&mut self.line);
        if line.len() <= LONGEST_LINE && line.trim_ascii().is_empty() {
            return None;
        }
        let update = object(&line).and_then(|object| {
            for name in object.keys().filter(|name| !is_known(name)) {
                let name = quote(name);
                if self.unknown_names.len() < MOST_UNKNOWN_NAMES
                    && self.unknown_names.insert(name.clone())
                {
                    report(&format!("line {number}: ignoring the unknown name {name}"));
                }
            }
            self.update(&object)
        });
        update
            .inspect_err(|cause| report(&format!("skipping line {number}: {cause}")))
            .ok()
    }

    fn update(&self, object: &Map<String, Json>) -> Result<Update, String> {
        let mut update = self.defaults.clone();
        update.line = Some(self.lines_ended);
        let address = &mut update.address;
        address.key = label(object, "key")?.or(address.key.take());
        address.display = label(object, "display")?.unwrap_or(take(&mut address.display));
        if address.display.is_empty() {
            return Err("the daemon has several displays; name one with \"display\"".into());
        }

        let is_message = address.key.is_some();
        let applies = |option: &Setting| is_message || option.places.contains(&Place::LayoutFlags);
        for option in OPTIONS {
            let json = object.get(option.name).filter(|json| !json.is_null());
            if json.is_some() || !applies(option) {
                update.settings.retain(|(name, _)| *name != option.name);
            }
            match json {
                Some(json) if applies(option) => update.settings.push(setting(option, json)?),
                Some(_) => return Err(format!("{} is for a message; add a \"key\"", option.name)),
                None => {}
            }
        }

        match word(object, "text")? {
            Some(text) => {
                update.text = acceptable(&text);
                update.is_withdrawal = is_message && update.text.is_empty() && !update.has("frame");
            }
            None if update.has("frame") || update.has("progress") => {}
            None => return Err("it has no \"text\"".into()),
        }
        Ok(update)
    }
}

fn is_known(name: &str) -> bool {
    ["text", "key", "display"].contains(&name) || Setting::find(OPTIONS, name).is_some()
}

fn object(line: &[u8]) -> Result<Map<String, Json>, String> {
    if line.len() > LONGEST_LINE {
        return Err(format!("it is longer than {} KiB", LONGEST_LINE / 1024));
    }
    match serde_json::from_str(decode(line).trim_start_matches('\u{FEFF}')) {
        Ok(Json::Object(object)) => Ok(object),
        Ok(_) => Err(r#"expected an object, such as {"text": "Hello"}"#.into()),
        Err(error) => {
            // The parser sees one line at a time, and so calls each of them line 1.
            let cause = error.to_string().replace(" at line 1 ", " at ");
            let cause = cause.replace("recursion limit exceeded", "nested too deeply");
            Err(format!("bad JSON: {cause}"))
        }
    }
}

/// A string, or a number as one.
fn word(object: &Map<String, Json>, name: &str) -> Result<Option<String>, String> {
    match object.get(name) {
        None | Some(Json::Null) => Ok(None),
        Some(json @ (Json::String(_) | Json::Number(_))) => Ok(Some(as_typed(json))),
        Some(_) => Err(format!("{name} must be a string or a number")),
    }
}

/// A word that names something, and so cannot be cut or mended as a text can.
fn label(object: &Map<String, Json>, name: &str) -> Result<Option<String>, String> {
    let label = word(object, name)?;
    if let Some(label) = &label {
        check_string(name, label, MAX_TEXT_BYTES).map_err(|refusal| refusal.to_string())?;
    }
    Ok(label.filter(|label| !label.is_empty()))
}

fn setting(option: &'static Setting, json: &Json) -> Result<Given, String> {
    let typed = as_typed(json);
    let value = match option.kind {
        // A flag cannot say "none", but a line needs to, to undo its default.
        Kind::Positions if typed.is_empty() => Ok(Value::Positions(Vec::new())),
        _ => flags::parse(&option.kind, &typed),
    };
    let name = option.name;
    let value = value.map_err(|hint| format!("{name} cannot be {}; {hint}", quote(&typed)))?;
    option
        .check(&value)
        .map_err(|refusal| refusal.to_string())?;
    Ok((name, value))
}

/// The value as it would be typed after a flag.
fn as_typed(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Array(items) => Vec::from_iter(items.iter().map(Json::to_string)).join(","),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::update::Address;
    use super::*;
    use crate::client::{Align, MessageOptions};

    /// Reads as `pipe --json --priority 3 --blink --align right` does.
    fn read(input: impl AsRef<[u8]>) -> (Vec<Update>, Vec<String>) {
        let mut lines = JsonLines::new(Update {
            address: Address {
                display: "main".into(),
                key: None,
            },
            settings: vec![
                ("priority", Value::Signed(3)),
                ("blink", Value::Switch(true)),
                ("align", Value::Text("right".into())),
            ],
            ..Update::default()
        });
        let mut reports = Vec::new();
        let bytes = input.as_ref().iter().chain(b"\n");
        let updates = bytes.filter_map(|&byte| lines.push(byte, |r| reports.push(r.to_owned())));
        (updates.collect(), reports)
    }

    fn only(line: impl AsRef<[u8]>) -> Update {
        let (mut updates, reports) = read(line);
        assert_eq!((updates.len(), reports), (1, vec![]));
        updates.remove(0)
    }

    #[test]
    fn a_line_s_values_replace_the_defaults() {
        let update = only(concat!(
            r#"{"key":"k", "text":-1.5, "display":"hall", "timeout":"5s", "dwell":0.5, "#,
            r#""blink":false, "blink-characters":[2,5], "brightness":"40%", "align":null}"#
        ));
        assert_eq!((&*update.address.display, &*update.text), ("hall", "-1.5"));
        let expected = MessageOptions::new()
            .priority(3)
            .timeout(Duration::from_secs(5))
            .dwell(Duration::from_millis(500))
            .blink(false)
            .blink_characters(vec![2, 5])
            .brightness(40.0)
            .align(Align::Right);
        assert_eq!(flags::message_options(&update.settings), expected);
    }

    #[test]
    fn the_resting_text_takes_the_layout_alone() {
        let update = only(r#"{"text": ""}"#);
        assert_eq!(update.settings, [("align", Value::Text("right".into()))]);
        assert!(!update.is_withdrawal);
    }

    #[test]
    fn an_empty_text_withdraws_unless_there_are_dots() {
        assert!(only(r#"{"key": "k", "text": ""}"#).is_withdrawal);
        assert!(!only(r#"{"key": "k", "text": " "}"#).is_withdrawal);
        assert!(!only(r#"{"key": "k", "frame": "0a,1f,1f,0e,04"}"#).is_withdrawal);
    }

    #[test]
    fn a_bar_needs_no_text_but_an_empty_one_withdraws_it() {
        assert!(!only(r#"{"key": "k", "progress": 40}"#).is_withdrawal);
        assert!(only(r#"{"key": "k", "progress": 40, "text": ""}"#).is_withdrawal);
    }

    #[test]
    fn a_text_is_mended_as_a_plain_line_is() {
        assert_eq!(only(b"{\"text\": \"23\xb0\\u0000C\"}\r").text, "23°C");
        let long = format!("\u{FEFF}{{\"text\": \"{}\"}}", "€".repeat(5000));
        assert_eq!(only(long).text, "€".repeat(1365));
    }

    #[test]
    fn a_bad_line_is_reported_by_number_and_skipped() {
        let deep = format!("{{\"text\": {}", "[".repeat(30_000));
        let long = format!("{{\"text\": 1}}{}", " ".repeat(LONGEST_LINE));
        for (bad, cause) in [
            ("Hello", "bad JSON: expected value at column 1"),
            ("[1]", "expected an object"),
            ("{}", "no \"text\""),
            (r#"{"text": true}"#, "text must be a string or a number"),
            (r#"{"text": 1, "key": "\u0000"}"#, "key has a NUL"),
            (r#"{"text": 1, "timeout": 5}"#, "timeout is for a message"),
            (r#"{"text": 1, "align": "up"}"#, "left, center, right"),
            (r#"{"text": 1, "key": 1, "priority": 0.5}"#, "whole number"),
            (r#"{"text": 1, "key": 1, "blink": {}}"#, "true or false"),
            (&deep, "nested too deeply"),
            (&long, "longer than 64 KiB"),
        ] {
            let (updates, reports) = read(format!("\n{bad}\n{{\"text\": \"next\"}}"));
            assert_eq!(Vec::from_iter(updates.iter().map(|u| u.line)), [Some(3)]);
            let [report] = &reports[..] else {
                panic!("{reports:?}")
            };
            assert!(
                report.starts_with("skipping line 2: ") && report.contains(cause),
                "{report}"
            );
        }
        let longest = &long[..LONGEST_LINE];
        assert_eq!(only(longest).text, "1");
    }

    #[test]
    fn an_unknown_name_is_reported_once() {
        let (updates, reports) = read("{\"text\": 1, \"color\": [1]}\n".repeat(3));
        assert_eq!(updates.len(), 3);
        assert_eq!(reports, ["line 1: ignoring the unknown name \"color\""]);
        let line = |number| format!("{{\"text\": 1, \"{number}\": 1}}\n");
        let (updates, reports) = read((0..1000).map(line).collect::<String>());
        assert_eq!((updates.len(), reports.len()), (1000, MOST_UNKNOWN_NAMES));
    }
}

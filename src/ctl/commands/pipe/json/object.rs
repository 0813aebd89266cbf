use std::collections::HashMap;

use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

use crate::common::setting::{Kind, MAX_TEXT_BYTES, Setting, Value, check_string, quote};
use crate::ctl::flags;

/// A JSON object whose field names and values are parsed leniently.
pub struct Object<'a> {
    source: &'a str,
    fields: Map<String, Json>,
}

impl<'a> Object<'a> {
    /// `first_line` is where `source` begins in the input.
    pub fn parse(source: &'a str, first_line: u64) -> Result<Self, String> {
        match serde_json::from_str(source) {
            Ok(Json::Object(fields)) => Ok(Self { source, fields }),
            Ok(_) => Err(r#"expected an object, such as {"text": "Hello"}"#.into()),
            Err(error) => {
                // The parser counts lines from the start of the object.
                let place = match error.line() as u64 {
                    0 | 1 => " at ".to_owned(),
                    line => format!(" at line {}, ", first_line + line - 1),
                };
                let cause = error.to_string();
                let cause = cause.replace(&format!(" at line {} ", error.line()), &place);
                let cause = cause.replace("recursion limit exceeded", "nested too deeply");
                Err(format!("bad JSON: {cause}"))
            }
        }
    }

    /// The field names, spelt as in the input.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.keys().map(String::as_str)
    }

    /// The value under exactly this name, unless it is `null`.
    pub fn get(&self, name: &str) -> Option<&Json> {
        self.fields.get(name).filter(|json| !json.is_null())
    }

    /// Finds a field, accepting `_` for `-`. Returns its name as spelt in the input, and its value.
    pub fn find(&self, name: &str) -> Option<(&str, &Json)> {
        let fields = self.fields.iter().filter(|(_, json)| !json.is_null());
        // `-` sorts before `_`, so the usual spelling wins.
        let mut spellings = fields.map(|(spelt, json)| (spelt.as_str(), json));
        spellings.find(|(spelt, _)| is_spelling_of(spelt, name))
    }

    /// A field's value exactly as it appears in the input.
    pub fn raw_field(&self, name: &str) -> Option<&'a str> {
        let fields: HashMap<String, &RawValue> = serde_json::from_str(self.source).ok()?;
        fields.get(name).map(|raw| raw.get())
    }

    /// The `text` field. A number keeps its digits as written, so 3.50 stays 3.50.
    pub fn text(&self) -> Result<Option<String>, String> {
        match self.get("text") {
            Some(Json::Number(_)) => Ok(self.raw_field("text").map(str::to_owned)),
            _ => self.word("text"),
        }
    }

    /// Reads a key or a display name. Unlike a text, it is rejected if too long or if it has a NUL.
    pub fn label(&self, name: &str) -> Result<Option<String>, String> {
        let label = self.word(name)?;
        if let Some(label) = &label {
            check_string(name, label, MAX_TEXT_BYTES).map_err(|refusal| refusal.to_string())?;
        }
        Ok(label.filter(|label| !label.is_empty()))
    }

    fn word(&self, name: &str) -> Result<Option<String>, String> {
        match self.get(name) {
            None => Ok(None),
            Some(json @ (Json::String(_) | Json::Number(_))) => Ok(Some(as_typed(json))),
            Some(_) => Err(format!("{name} must be a string or a number")),
        }
    }
}

pub fn is_spelling_of(spelt: &str, name: &str) -> bool {
    let hyphenated = spelt.bytes().map(|it| if it == b'_' { b'-' } else { it });
    spelt.len() == name.len() && hyphenated.eq(name.bytes())
}

/// Parses and checks a setting's value. `name` is the field's name in the input, for errors.
pub fn value(setting: &Setting, name: &str, json: &Json) -> Result<Value, String> {
    let (kind, typed) = (&setting.kind, as_typed(json));
    let value = match kind {
        Kind::Switch => return switch(name, json).map(Value::Switch),
        // A line needs an empty list to override a default, although the flag has no such value.
        Kind::Positions if typed.is_empty() => Ok(Value::Positions(Vec::new())),
        _ => flags::parse(kind, &typed).or_else(|_| flags::parse(kind, &normalize(&typed))),
    };
    let value = value.map_err(|hint| format!("{name} cannot be {}; {hint}", quote(&typed)))?;
    match setting.check(&value) {
        Ok(()) => Ok(value),
        Err(refusal) => Err(refusal.to_string()),
    }
}

pub fn switch(name: &str, json: &Json) -> Result<bool, String> {
    let typed = as_typed(json);
    match normalize(&typed).as_str() {
        "true" | "on" | "1" => Ok(true),
        "false" | "off" | "0" => Ok(false),
        _ => Err(format!(
            "{name} cannot be {}; expected true or false, or on or off",
            quote(&typed)
        )),
    }
}

/// Parses a progress bar's percentage, clamped to 0 to 100.
pub fn progress(json: &Json) -> Option<Value> {
    let typed = as_typed(json);
    let number: f64 = typed.trim().trim_end_matches('%').trim().parse().ok()?;
    (!number.is_nan()).then(|| Value::Number(number.clamp(0.0, 100.0)))
}

/// The value as it would be typed after a flag.
fn as_typed(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Array(items) => Vec::from_iter(items.iter().map(Json::to_string)).join(","),
        other => other.to_string(),
    }
}

/// Converts to lower case, and drops zero fractions, so that `5.0` becomes `5`.
fn normalize(typed: &str) -> String {
    let items = typed
        .split(',')
        .map(|item| match item.trim().split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
            _ => item.trim(),
        });
    Vec::from_iter(items).join(",").to_lowercase()
}

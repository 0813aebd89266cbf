//! Turns the objects of `pipe --json` into updates. Field names come from the settings table.

mod object;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

pub use self::object::Object;
use crate::common::setting::{OPTIONS, Place, Setting, Value, quote};
use crate::ctl::decoding::sanitize;
use crate::ctl::flags;
use crate::ctl::lines::Record;
use crate::ctl::markup::Markup;
use crate::ctl::publisher::{Address, Subject, Update};

/// The key for a line that sets a message option but no key.
const DEFAULT_KEY: &str = "pipe";
/// The field names that are not message options.
const OTHER_NAMES: [&str; 5] = ["text", "key", "display", "power", "markup"];
/// Limits the memory used to remember which names have been reported.
const MAX_REPORTS: usize = 256;

pub struct JsonReader {
    /// The values that apply unless a line overrides them.
    defaults: Update,
    markup: Markup,
    /// The number of the line being read.
    line: u64,
    /// The names whose values have been ignored. Each is reported once.
    ignored: HashSet<String>,
    notes: Vec<String>,
}

impl JsonReader {
    pub fn new(defaults: Update, markup: Markup) -> Self {
        Self {
            defaults,
            markup,
            line: 0,
            ignored: HashSet::new(),
            notes: Vec::new(),
        }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// Returns the warnings collected since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// Parses the record and passes it to `interpret`. A bad record adds a note and no update.
    pub fn read(
        &mut self,
        record: Record,
        interpret: impl FnOnce(&mut Self, &Object<'_>) -> Result<Vec<Update>, String>,
    ) -> Vec<Update> {
        self.line = record.line;
        let updates = match record.text {
            Ok(text) if text.trim_ascii().is_empty() => Ok(Vec::new()),
            Ok(text) => Object::parse(&text, record.line).and_then(|it| interpret(self, &it)),
            Err(unreadable) => Err(unreadable.to_string()),
        };
        updates.unwrap_or_else(|cause| {
            let note = format!("skipping line {}: {cause}", self.line);
            self.notes.push(note);
            Vec::new()
        })
    }

    /// `fallback_key` is used if neither the object nor the flags have a key.
    pub fn updates(
        &mut self,
        object: &Object<'_>,
        fallback_key: Option<&str>,
    ) -> Result<Vec<Update>, String> {
        for name in object.names().filter(|name| !is_known(name)) {
            self.ignore(name, &format!("the unknown name {}", quote(name)));
        }
        let display = self.display(object.label("display")?)?;
        let key = object.label("key")?;
        let has = |name: &str| object.get(name).is_some();
        let names_text = object.names().any(|name| name == "text");
        let has_content = names_text || key.is_some() || has("frame") || has("progress");
        if !has_content && (has("brightness") || has("power")) {
            return self.display_settings(object, &display);
        }
        if has("power") {
            self.ignore("power", "power, which needs a line of its own");
        }

        let needs_key = |option: &Setting| {
            has(option.name) && !is_layout(option) && !may_be_ignored(option.name)
        };
        let key = key.as_deref().or(self.defaults.address.key());
        let key = key.or(fallback_key);
        let key = key.or(OPTIONS.iter().any(needs_key).then_some(DEFAULT_KEY));
        let subject = key.map_or(Subject::RestingText, |key| Subject::Message(key.into()));
        let mut update = self.with_options(object, Address { display, subject })?;

        match object.text()? {
            Some(text) => self.set_text(&mut update, text, object),
            None if update.has("frame") || update.has("progress") => {}
            None if names_text || has("progress") || object.names().next().is_none() => {
                self.set_text(&mut update, String::new(), object);
            }
            None => return Err("it has no \"text\"".into()),
        }
        Ok(vec![update])
    }

    /// Builds a message with the options from the flags. A blank text withdraws the message.
    pub fn plain_message(&self, text: &str, fallback_key: &str) -> Result<Update, String> {
        let key = self.defaults.address.key().unwrap_or(fallback_key);
        let text = sanitize(&self.markup.apply(text.to_owned()));
        Ok(Update {
            line: Some(self.line),
            address: Address::message(&self.display(None)?, key),
            is_withdrawal: text.trim().is_empty(),
            text,
            ..self.defaults.clone()
        })
    }

    /// The display that a line names, or else the default.
    pub fn display(&self, named: Option<String>) -> Result<String, String> {
        let display = named.unwrap_or_else(|| self.defaults.address.display.clone());
        if display.is_empty() {
            return Err("the daemon has several displays; name one with \"display\"".into());
        }
        Ok(display)
    }

    fn with_options(&mut self, object: &Object<'_>, address: Address) -> Result<Update, String> {
        let applies = |option: &Setting| address.key().is_some() || is_layout(option);
        let mut settings = self.defaults.settings.clone();
        settings.retain(|(name, _)| Setting::find(OPTIONS, name).is_some_and(applies));
        let mut ignorable = Vec::new();
        for option in OPTIONS {
            let Some((name, json)) = object.find(option.name) else {
                continue;
            };
            let value = match applies(option) {
                true => object::value(option, name, json),
                false => Err(format!("{name} is for a message; add a \"key\"")),
            };
            match value {
                _ if name == "progress" => {
                    flags::replace(&mut settings, option.name, object::progress(json));
                }
                Ok(value) if may_be_ignored(name) => ignorable.push((option.name, value)),
                Ok(value) => flags::replace(&mut settings, option.name, Some(value)),
                Err(cause) if may_be_ignored(name) => self.ignore_value(name, &cause),
                Err(cause) => return Err(cause),
            }
        }
        let fallback = (!ignorable.is_empty()).then(|| settings.clone());
        for (name, value) in ignorable {
            flags::replace(&mut settings, name, Some(value));
        }
        Ok(Update {
            line: Some(self.line),
            address,
            settings,
            fallback,
            ..Update::default()
        })
    }

    fn set_text(&mut self, update: &mut Update, text: String, object: &Object<'_>) {
        let is_on = self.switch(object, "markup").unwrap_or(self.markup.is_on);
        update.text = sanitize(&Markup { is_on }.apply(text));
        let is_message = update.address.key().is_some();
        update.is_withdrawal = is_message && update.text.is_empty() && !update.has("frame");
    }

    /// Handles a line that sets the display's `brightness` or `power`.
    fn display_settings(
        &mut self,
        object: &Object<'_>,
        display: &str,
    ) -> Result<Vec<Update>, String> {
        let mut settings = Vec::new();
        for option in OPTIONS {
            match object.find(option.name) {
                Some((name, json)) if name == "brightness" => {
                    settings.push((option.name, object::value(option, name, json)?));
                }
                Some((name, _)) => self.ignore(name, &format!("{name}, as there is no text")),
                None => {}
            }
        }
        let power = self.switch(object, "power");
        settings.extend(power.map(|on| ("powered", Value::Switch(on))));
        let update = |(name, value)| Update {
            line: Some(self.line),
            address: Address {
                display: display.to_owned(),
                subject: Subject::Property(name),
            },
            settings: vec![(name, value)],
            ..Update::default()
        };
        Ok(settings.into_iter().map(update).collect())
    }

    fn switch(&mut self, object: &Object<'_>, name: &str) -> Option<bool> {
        let switch = object::switch(name, object.get(name)?);
        switch.map_err(|cause| self.ignore_value(name, &cause)).ok()
    }

    fn ignore_value(&mut self, name: &str, cause: &str) {
        self.ignore(name, &format!("a value: {cause}"));
    }

    fn ignore(&mut self, name: &str, what: &str) {
        if self.ignored.len() < MAX_REPORTS && self.ignored.insert(quote(name)) {
            let note = format!("line {}: ignoring {what}", self.line);
            self.notes.push(note);
        }
    }
}

fn is_known(name: &str) -> bool {
    OTHER_NAMES.contains(&name)
        || OPTIONS
            .iter()
            .any(|it| object::is_spelling_of(name, it.name))
}

fn is_layout(option: &Setting) -> bool {
    option.places.contains(&Place::LayoutFlags)
}

/// Release 0.1.0 ignored these names, so a program may send them with a meaning of its own. A line
/// that has one must still be shown, even if the value is invalid.
fn may_be_ignored(name: &str) -> bool {
    name == "order" || name.contains('_')
}

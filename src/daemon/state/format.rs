//! The state file's JSON. Every later release must read what an earlier one wrote, so a field may
//! be added with a default, and anything more needs a new version and a migration.
//!
//! Only the types in this file are stored. A setting is stored under its public name, which never
//! changes.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, from_value};

use super::moment::Moment;
use crate::common::setting::{
    Kind, OPTIONS, Options, PROPERTIES, Property, Refusal, Setting, Settings, Value, quote,
};
use crate::daemon::core::SavedDisplay;
use crate::daemon::scene::{Post, SavedMessage, Snapshot};

const VERSION: u32 = 1;
/// The key of the resting frame among the settings.
const FRAME: &str = "frame";

// The type parameters let each part be parsed separately, so that one unreadable part does not lose
// the others.

#[derive(Serialize, Deserialize)]
struct File<Display> {
    version: u32,
    saved: Moment,
    displays: BTreeMap<String, Display>,
}

#[derive(Serialize, Deserialize)]
struct StoredDisplay<Values, Rows, Message> {
    /// The config's values when saved, used to detect later edits to the config.
    configured: Values,
    settings: Values,
    glyphs: BTreeMap<String, Rows>,
    messages: Vec<Message>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct StoredMessage<Values> {
    key: String,
    text: String,
    options: Values,
    remaining_ms: Option<u64>,
    turns_had: u32,
}

type Written = BTreeMap<String, Option<Value>>;
type Read = BTreeMap<String, Json>;

/// The displays as they were at one moment.
pub struct SavedState {
    pub saved: Moment,
    pub displays: Vec<SavedDisplay>,
}

impl SavedState {
    pub fn stored(&self) -> impl Serialize {
        let entry = |display: &SavedDisplay| (display.name.clone(), store_display(display));
        File {
            version: VERSION,
            saved: self.saved.clone(),
            displays: self.displays.iter().map(entry).collect(),
        }
    }

    /// Parses a state file. Also returns a description of each unreadable part that was left out.
    pub fn parse(bytes: &[u8]) -> Result<(SavedState, Vec<String>), String> {
        let damaged = |error: serde_json::Error| format!("it is damaged at line {}", error.line());
        let json: Json = serde_json::from_slice(bytes).map_err(damaged)?;
        if let Some(version) = json["version"]
            .as_u64()
            .filter(|&found| found != u64::from(VERSION))
        {
            return Err(format!(
                "it has format {version}, and this release reads {VERSION}"
            ));
        }
        let file: File<Json> = from_value(json).map_err(|_| "it is damaged")?;
        let mut state = SavedState {
            saved: file.saved,
            displays: Vec::new(),
        };
        let mut left_out = Vec::new();
        for (name, json) in file.displays {
            let mut parser = DisplayParser::default();
            let label = format!("display {}", quote(&name));
            state.displays.extend(parser.display(name, json));
            for part in parser.left_out {
                left_out.push(format!("{part} of {label}"));
            }
        }
        Ok((state, left_out))
    }

    /// Returns the displays, with the time since the save subtracted from each message's timeout.
    pub fn aged_to(mut self, now: &Moment) -> Vec<SavedDisplay> {
        let downtime = now.since(&self.saved);
        let messages = self
            .displays
            .iter_mut()
            .flat_map(|display| &mut display.snapshot.messages);
        for remaining in messages.filter_map(|message| message.remaining.as_mut()) {
            *remaining = remaining.saturating_sub(downtime);
        }
        self.displays
    }
}

fn store_display(
    display: &SavedDisplay,
) -> StoredDisplay<Written, Vec<u8>, StoredMessage<Written>> {
    let snapshot = &display.snapshot;
    // `until-disconnect` messages are not saved, since their clients are not tracked on restart.
    let unheld = snapshot
        .messages
        .iter()
        .filter(|message| message.post.holder().is_none());
    StoredDisplay {
        configured: store_settings(&display.configured, None),
        settings: store_settings(&snapshot.settings, snapshot.frame.clone()),
        glyphs: snapshot.glyphs.clone(),
        messages: unheld.map(store_message).collect(),
    }
}

fn store_settings(settings: &Settings, frame: Option<Vec<u8>>) -> Written {
    let mut stored = Written::from([(FRAME.to_owned(), frame.map(Value::Bytes))]);
    for (setting, value) in settings.properties().iter().filter_map(Property::value) {
        stored.insert(setting.name_with_unit(), Some(value));
    }
    stored
}

fn store_message(message: &SavedMessage) -> StoredMessage<Written> {
    let mut options = Written::new();
    for (option, value) in message.post.options.values() {
        options.insert(option.name_with_unit(), value);
    }
    StoredMessage {
        key: message.post.key.clone(),
        text: message.post.text.clone(),
        options,
        remaining_ms: message.remaining.map(|left| left.as_millis() as u64),
        turns_had: message.turns_had,
    }
}

/// Parses one display, and lists the parts that it cannot read.
#[derive(Default)]
struct DisplayParser {
    left_out: Vec<String>,
}

impl DisplayParser {
    fn display(&mut self, name: String, json: Json) -> Option<SavedDisplay> {
        let mut stored: StoredDisplay<Read, Json, Json> =
            self.note("all", from_value(json).ok())?;
        let frame = stored.settings.remove(FRAME).unwrap_or_default();
        let mut snapshot = Snapshot {
            frame: self.note("the frame", from_value(frame).ok()).flatten(),
            settings: self.settings(stored.settings),
            ..Snapshot::default()
        };
        for (character, rows) in stored.glyphs {
            if let Some(rows) = self.note("a glyph", from_value(rows).ok()) {
                snapshot.glyphs.insert(character, rows);
            }
        }
        for message in stored.messages {
            snapshot.messages.extend(self.message(message));
        }
        let configured = self.settings(stored.configured);
        Some(SavedDisplay {
            name,
            configured,
            snapshot,
        })
    }

    fn settings(&mut self, stored: Read) -> Settings {
        let mut settings = Settings::default();
        self.values(stored, PROPERTIES, &mut |setting, value| {
            Property::new(setting, setting.name, value).map(|property| settings.set(property))
        });
        settings
    }

    fn message(&mut self, json: Json) -> Option<SavedMessage> {
        let stored: StoredMessage<Read> = self.note("a message", from_value(json).ok())?;
        let mut options = Options::default();
        self.values(stored.options, OPTIONS, &mut |option, value| {
            options.set(option, value)
        });
        let post = Post {
            key: stored.key,
            text: stored.text,
            options,
            sender: String::new(),
        };
        post.holder().is_none().then(|| SavedMessage {
            post,
            remaining: stored.remaining_ms.map(Duration::from_millis),
            turns_had: stored.turns_had,
        })
    }

    /// Calls `take` with each valid stored value of `settings`.
    fn values(
        &mut self,
        mut stored: Read,
        settings: &[Setting],
        take: &mut dyn FnMut(&Setting, Value) -> Result<(), Refusal>,
    ) {
        for setting in settings {
            let json = stored.remove(&setting.name_with_unit());
            if let Some(json) = json.filter(|json| !json.is_null()) {
                let value = read_value(&setting.kind, json).ok();
                let value = value.filter(|value| setting.check(value).is_ok());
                let taken = value.and_then(|value| take(setting, value).ok());
                self.note(setting.name, taken);
            }
        }
    }

    fn note<T>(&mut self, part: &str, read: Option<T>) -> Option<T> {
        if read.is_none() {
            self.left_out.push(part.to_owned());
        }
        read
    }
}

fn read_value(kind: &Kind, json: Json) -> serde_json::Result<Value> {
    match kind {
        Kind::Switch => from_value(json).map(Value::Switch),
        Kind::Text | Kind::Keyword(_) => from_value(json).map(Value::Text),
        Kind::Percent | Kind::Number(..) => from_value(json).map(Value::Number),
        Kind::Integer => from_value(json).map(Value::Signed),
        Kind::Count(_) | Kind::Time(_) => from_value(json).map(Value::Unsigned),
        Kind::Positions => from_value(json).map(Value::Positions),
        Kind::Dots => from_value(json).map(Value::Bytes),
    }
}

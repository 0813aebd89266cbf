//! The state file's JSON. Every later release must read what an earlier one wrote, so a field may
//! be added with a default, and anything more needs a new version and a migration.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};

use super::Moment;
use crate::daemon::core::Display;
use crate::daemon::scene::{Options, Post, SavedMessage, Settings, Snapshot};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct State {
    version: u32,
    saved: Moment,
    displays: BTreeMap<String, DisplayState>,
}

#[derive(Serialize, Deserialize)]
struct DisplayState {
    /// The config's values then, which tell what has been edited since.
    configured: Settings,
    settings: Settings,
    glyphs: BTreeMap<String, Vec<u8>>,
    messages: Vec<MessageState>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct MessageState {
    key: String,
    text: String,
    options: Options,
    remaining_ms: Option<u64>,
    turns_had: u32,
}

impl State {
    pub fn of<'a>(displays: impl Iterator<Item = &'a Display>, saved: Moment) -> State {
        let entry = |display: &Display| {
            let Snapshot {
                settings,
                glyphs,
                messages,
            } = display.scene().snapshot();
            let unheld = messages
                .into_iter()
                .filter(|message| message.post.holder.is_none());
            let messages = unheld.map(
                |SavedMessage {
                     post,
                     remaining,
                     turns_had,
                 }| MessageState {
                    key: post.key,
                    text: post.text,
                    options: post.options,
                    remaining_ms: remaining.map(|remaining| remaining.as_millis() as u64),
                    turns_had,
                },
            );
            let configured = display.config().settings.clone();
            let state = DisplayState {
                configured,
                settings,
                glyphs,
                messages: messages.collect(),
            };
            (display.config().name.clone(), state)
        };
        State {
            version: VERSION,
            saved,
            displays: displays.map(entry).collect(),
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<State, String> {
        #[derive(Deserialize)]
        struct Head {
            version: u32,
        }
        let damaged = |error: serde_json::Error| format!("it is damaged at line {}", error.line());
        match serde_json::from_slice(bytes).map_err(damaged)? {
            Head { version: VERSION } => serde_json::from_slice(bytes).map_err(damaged),
            Head { version } => Err(format!(
                "it has format {version}, and this release reads {VERSION}"
            )),
        }
    }

    /// What clients had given a display, as of `now`, and the config's values at the time.
    pub fn take(&mut self, display: &str, now: &Moment) -> Option<(Snapshot, Settings)> {
        let downtime = now.since(&self.saved);
        let state = self.displays.remove(display)?;
        let messages = state.messages.into_iter().map(|message| SavedMessage {
            post: Post {
                key: message.key,
                text: message.text,
                options: message.options,
                holder: None,
            },
            remaining: message
                .remaining_ms
                .map(|ms| Duration::from_millis(ms).saturating_sub(downtime)),
            turns_had: message.turns_had,
        });
        let snapshot = Snapshot {
            settings: state.settings,
            glyphs: state.glyphs,
            messages: messages.collect(),
        };
        Some((snapshot, state.configured))
    }
}

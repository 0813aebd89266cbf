//! What clients gave a scene, to carry across a reload or a restart.

use std::{collections::BTreeMap, time::Duration};

use super::{Change, Post, Reason, Scene, Time};
use crate::common::setting::Settings;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    pub settings: Settings,
    /// The resting dots, which stand in place of the text.
    pub frame: Option<Vec<u8>>,
    pub glyphs: BTreeMap<String, Vec<u8>>,
    pub messages: Vec<SavedMessage>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SavedMessage {
    pub post: Post,
    /// The time left until it expires.
    pub remaining: Option<Duration>,
    pub turns_had: u32,
}

impl Scene {
    /// `now` may be later than the scene's own time.
    pub fn snapshot(&self, now: Time) -> Snapshot {
        let messages = self.board.messages().iter().map(|message| SavedMessage {
            post: message.post.clone(),
            remaining: message.expires.map(|expiry| expiry.saturating_sub(now)),
            turns_had: message.turns_had,
        });
        Snapshot {
            settings: self.settings.clone(),
            frame: self.resting_dots.clone(),
            glyphs: self.glyphs.clone(),
            messages: messages.collect(),
        }
    }

    /// Takes as much of `snapshot` as suits this panel. Messages that do not are reported as
    /// removed.
    pub fn restore(&mut self, snapshot: Snapshot) {
        let glyphs = snapshot.glyphs.into_iter();
        let glyphs = glyphs.map(|(character, rows)| Change::Glyph { character, rows });
        self.apply_possible(glyphs);
        self.apply_possible(snapshot.settings.properties());
        self.apply_possible(snapshot.frame.map(Change::Frame));
        for SavedMessage {
            post,
            remaining,
            turns_had,
        } in snapshot.messages
        {
            let key = post.key.clone();
            let timeout = post.options.timeout;
            if self.apply(Change::Post(post)).is_err() {
                self.board.report_ended(key, Reason::Removed);
            } else if let Some(message) = self
                .board
                .messages_mut()
                .iter_mut()
                .find(|m| m.post.key == key)
            {
                message.expires = remaining.map(|remaining| self.now + remaining.min(timeout));
                message.turns_had = turns_had;
            }
        }
        self.advance(self.now);
    }

    /// Makes those of `changes` that this panel allows.
    pub fn apply_possible(&mut self, changes: impl IntoIterator<Item = impl Into<Change>>) {
        for change in changes {
            self.apply(change.into()).ok();
        }
    }
}

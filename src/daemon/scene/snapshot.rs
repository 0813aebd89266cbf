//! What clients gave a scene, to carry across a reload or a restart.

use std::{collections::BTreeMap, time::Duration};

use super::{
    Scene, Time,
    change::Change,
    message::{Post, Reason},
};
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
        let messages = self.messages.all().iter().map(|message| SavedMessage {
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
        for saved in snapshot.messages {
            self.restore_message(saved);
        }
        self.recompose(None);
        self.advance(self.now);
        self.skip_transitions();
    }

    fn restore_message(&mut self, saved: SavedMessage) {
        let (key, timeout) = (saved.post.key.clone(), saved.post.options.timeout);
        if self.record(Change::Post(saved.post)).is_err() {
            return self.messages.report_ended(key, Reason::Removed);
        }
        let mut messages = self.messages.all_mut().iter_mut();
        if let Some(message) = messages.find(|message| message.post.key == key) {
            message.expires = saved.remaining.map(|left| self.now + left.min(timeout));
            message.turns_had = saved.turns_had;
        }
    }

    /// Makes those of `changes` that this panel allows.
    pub fn apply_possible(&mut self, changes: impl IntoIterator<Item = impl Into<Change>>) {
        for change in changes {
            self.apply(change.into()).ok();
        }
    }
}

//! A copy of everything that clients have set on a scene, to carry across a reload or a restart.

use std::{collections::BTreeMap, time::Duration};

use super::{
    Scene, Time,
    change::Change,
    message::{Post, Reason},
};
use crate::common::setting::Settings;
use crate::daemon::text::is_cleaned_character;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    pub settings: Settings,
    /// The resting frame, which replaces the resting text.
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

    /// Restores the parts of `snapshot` that this panel supports, and returns the names of the rest
    /// for the log. These contain no client's text. Dropped messages end with [`Reason::Removed`].
    pub fn restore(&mut self, snapshot: Snapshot) -> Vec<String> {
        let mut dropped = Vec::new();
        let glyphs = snapshot.glyphs.into_iter();
        dropped.extend(count_lost(glyphs.map(|it| self.restore_glyph(it)), "glyph"));
        for property in snapshot.settings.properties() {
            let name = property.name();
            dropped.extend(self.apply(property.into()).err().map(|_| name.to_owned()));
        }
        if snapshot
            .frame
            .is_some_and(|it| self.apply(Change::Frame(it)).is_err())
        {
            dropped.push("the frame".to_owned());
        }
        let messages = snapshot.messages.into_iter();
        let kept = messages.map(|saved| self.restore_message(saved));
        dropped.extend(count_lost(kept, "message"));
        self.recompose(None);
        self.advance(self.now);
        self.skip_transitions();
        dropped
    }

    /// Does not normalise the saved character again, since a second pass might change it.
    fn restore_glyph(&mut self, (character, rows): (String, Vec<u8>)) -> bool {
        is_cleaned_character(&character)
            && self.panel.check_glyph(&rows).is_ok()
            && self.set_glyph(character, rows).is_ok()
    }

    fn restore_message(&mut self, saved: SavedMessage) -> bool {
        let (key, timeout) = (saved.post.key.clone(), saved.post.options.timeout);
        if self.record(Change::Post(saved.post)).is_err() {
            self.messages.report_ended(key, Reason::Removed);
            return false;
        }
        let mut messages = self.messages.all_mut().iter_mut();
        if let Some(message) = messages.find(|message| message.post.key == key) {
            message.expires = saved.remaining.map(|left| self.now + left.min(timeout));
            message.turns_had = saved.turns_had;
        }
        true
    }

    /// Applies each of `changes` that this panel accepts, and ignores the others.
    pub fn apply_possible(&mut self, changes: impl IntoIterator<Item = impl Into<Change>>) {
        for change in changes {
            self.apply(change.into()).ok();
        }
    }
}

/// Describes how many items were not `kept`, as in `2 glyphs`. Returns `None` if all were.
fn count_lost(kept: impl Iterator<Item = bool>, noun: &str) -> Option<String> {
    match kept.filter(|kept| !kept).count() {
        0 => None,
        1 => Some(format!("1 {noun}")),
        count => Some(format!("{count} {noun}s")),
    }
}

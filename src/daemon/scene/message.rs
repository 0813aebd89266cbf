//! A message and its options.

use std::time::Duration;

use super::{Time, layer::Layer, stopwatch::Stopwatch};
use crate::common::setting::Options;

/// The minimum length of a turn, so that a rotation cannot keep the daemon busy.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

/// A message as its sender posted it.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    pub key: String,
    pub text: String,
    pub options: Options,
    pub sender: String,
}

impl Post {
    /// Returns the client whose disconnection ends the message, if any.
    pub fn holder(&self) -> Option<&str> {
        self.options.until_disconnect.then_some(&self.sender)
    }

    fn content(&self) -> (&str, Option<&[u8]>, Option<f64>) {
        (
            &self.text,
            self.options.frame.as_deref(),
            self.options.progress,
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Withdrawn,
    Expired,
    Finished,
    Disconnected,
    Removed,
}

impl Reason {
    pub fn word(self) -> &'static str {
        match self {
            Reason::Withdrawn => "withdrawn",
            Reason::Expired => "expired",
            Reason::Finished => "finished",
            Reason::Disconnected => "disconnected",
            Reason::Removed => "removed",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ended {
    pub key: String,
    pub reason: Reason,
}

/// Messages with the same priority and cells take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub priority: i32,
    pub start: usize,
    pub end: usize,
}

/// A message's place in the rotation of its slot: its `order`, then its serial.
pub type Rank = (i32, u64);

/// A posted message and its run-time state.
pub struct Message {
    pub post: Post,
    pub layer: Layer,
    /// Increases in the order in which keys were first posted.
    pub serial: u64,
    pub expires: Option<Time>,
    /// The turns counted towards `repeat` so far.
    pub turns_had: u32,
    /// How long the message has been visible since its last counted turn.
    pub seen: Stopwatch,
}

impl Message {
    pub fn new(post: Post, layer: Layer, serial: u64, now: Time) -> Message {
        Message {
            expires: expiry(&post, now),
            post,
            layer,
            serial,
            turns_had: 0,
            seen: Stopwatch::default(),
        }
    }

    /// Updates the message. If the content changes in the last turn, that turn starts again.
    pub fn replace(&mut self, post: Post, layer: Layer, now: Time) {
        let repeat = post.options.repeat;
        let is_last_turn = repeat.saturating_sub(self.turns_had) <= 1;
        if repeat != self.post.options.repeat
            || is_last_turn && post.content() != self.post.content()
        {
            self.seen.set(Duration::ZERO, now);
        }
        self.layer
            .replace(layer, (&self.post.text, &post.text), now);
        (self.expires, self.post) = (expiry(&post, now), post);
    }

    /// A hidden message does not scroll or accumulate visible time.
    pub fn set_visible(&mut self, visible: bool, now: Time) {
        self.layer.run(visible, now);
        self.seen.run(visible, now);
    }

    /// Counts the turn that just ended towards `repeat`, provided that the message has been visible
    /// for a whole turn's length. Returns whether the turn was counted.
    pub fn count_turn(&mut self, now: Time) -> bool {
        let counts = self.post.options.repeat > 0 && self.seen.read(now) >= self.turn_length();
        if counts {
            self.turns_had = self.turns_had.saturating_add(1);
            self.seen.set(Duration::ZERO, now);
        }
        counts
    }

    pub fn slot(&self) -> Slot {
        let window = self.layer.window();
        Slot {
            priority: self.post.options.priority,
            start: window.start,
            end: window.end,
        }
    }

    pub fn rank(&self) -> Rank {
        (self.post.options.order, self.serial)
    }

    pub fn turn_length(&self) -> Duration {
        let dwell = self.post.options.dwell;
        dwell.max(self.layer.cycle()).max(SHORTEST_TURN)
    }

    pub fn is_finished(&self) -> bool {
        (1..=self.turns_had).contains(&self.post.options.repeat)
    }
}

fn expiry(post: &Post, now: Time) -> Option<Time> {
    let timeout = post.options.timeout;
    (!timeout.is_zero()).then(|| now + timeout)
}

//! A message and its options.

use std::time::Duration;

use super::{Time, layer::Layer};
use crate::common::setting::Options;

/// No turn is shorter, so that no rotation can keep the daemon spinning.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

/// A message as its sender gave it.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    pub key: String,
    pub text: String,
    pub options: Options,
    pub sender: String,
}

impl Post {
    /// The client whose leaving ends the message.
    pub fn holder(&self) -> Option<&str> {
        self.options.until_disconnect.then_some(&self.sender)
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

/// A message on the board.
pub struct Message {
    pub post: Post,
    pub layer: Layer,
    /// Counts up in order of first posting.
    pub serial: u64,
    pub expires: Option<Time>,
    /// Turns that count towards `repeat`.
    pub turns_had: u32,
}

impl Message {
    pub fn slot(&self) -> Slot {
        let window = self.layer.window();
        Slot {
            priority: self.post.options.priority,
            start: window.start,
            end: window.end,
        }
    }

    pub fn turn_length(&self) -> Duration {
        let dwell = self.post.options.dwell;
        dwell.max(self.layer.cycle()).max(SHORTEST_TURN)
    }

    pub fn is_finished(&self) -> bool {
        (1..=self.turns_had).contains(&self.post.options.repeat)
    }
}

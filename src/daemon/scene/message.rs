//! A message and its options.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Align, Scroll, ScrollStep, Time, layer::Layer};

/// No turn is shorter, so that no rotation can keep the daemon spinning.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

/// A message as its sender gave it.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    pub key: String,
    pub text: String,
    pub options: Options,
    /// The client whose leaving ends the message.
    pub holder: Option<String>,
}

/// `None` follows the display. The state file holds these fields by name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Options {
    pub priority: i32,
    pub timeout_ms: u32,
    pub dwell_ms: u32,
    pub repeat: u32,
    pub start: u32,
    pub width: Option<u32>,
    pub frame: Option<Vec<u8>>,
    pub brightness: Option<f64>,
    pub blink: bool,
    pub blink_characters: Vec<u32>,
    pub align: Option<Align>,
    pub scroll: Option<Scroll>,
    pub scroll_step: Option<ScrollStep>,
    pub scroll_speed: Option<f64>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            priority: 0,
            timeout_ms: 0,
            dwell_ms: 3000,
            repeat: 0,
            start: 0,
            width: None,
            frame: None,
            brightness: None,
            blink: false,
            blink_characters: Vec::new(),
            align: None,
            scroll: None,
            scroll_step: None,
            scroll_speed: None,
        }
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
        let dwell = Duration::from_millis(self.post.options.dwell_ms.into());
        dwell.max(self.layer.cycle()).max(SHORTEST_TURN)
    }

    pub fn is_finished(&self) -> bool {
        (1..=self.turns_had).contains(&self.post.options.repeat)
    }
}

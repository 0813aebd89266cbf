//! What a screen is: a source, the rules for what it shows, and the options of its message.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::clock::Clock;
use super::locale::Locale;
use super::template::Template;
use super::threshold::Threshold;
use crate::common::duration::DAY;
use crate::common::setting::Value;
use crate::common::stats::{Item, Selection};
use crate::ctl::flags::NamedValue;
use crate::ctl::markup::Markup;

/// How much an alert raises a message's priority.
pub const ALERT_PRIORITY: i32 = 100;
/// The times allowed between two readings by `stats`.
pub const INTERVALS: RangeInclusive<Duration> = Duration::from_millis(50)..=DAY;
/// How long a reading may take by default.
pub const TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub struct Screen {
    pub name: String,
    /// The prefix of its messages' keys.
    pub key_prefix: String,
    /// `None` means the display chosen on the command line.
    pub display: Option<String>,
    pub source: Source,
    pub locale: Locale,
    /// A reading that is older than this counts as a failure.
    pub timeout: Option<Duration>,
    pub text: Option<Template>,
    pub when: Option<Template>,
    pub alert: Option<Template>,
    pub progress: Option<Template>,
    /// For `stats --alert`: the screen shows only while this is raised.
    pub threshold: Option<Threshold>,
    /// The text to show while the screen is failing.
    pub unavailable: Option<String>,
    pub alert_brightness: Option<f64>,
    pub markup: Markup,
    /// The options of its message.
    pub settings: Vec<NamedValue>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Source {
    /// The screen has a fixed text.
    #[default]
    None,
    Clock(Clock),
    Polled {
        probe: Probe,
        every: Duration,
        time_limit: Duration,
    },
    Follow {
        command: ShellCommand,
        /// How long `--once` waits for the first line.
        time_limit: Duration,
    },
}

/// What a polled source reads.
#[derive(Clone, Debug, PartialEq)]
pub enum Probe {
    Stat(Item, Selection),
    /// A path or a glob, relative to `folder`.
    File {
        path: String,
        folder: PathBuf,
    },
    Command(ShellCommand),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ShellCommand {
    pub line: String,
    pub folder: PathBuf,
}

impl Screen {
    /// The screen for an item of `stats`.
    pub fn of_stat(item: Item, key_prefix: &str, selection: Selection, every: Duration) -> Self {
        Self {
            name: item.to_string(),
            key_prefix: key_prefix.to_owned(),
            source: Source::stat(item, selection, every, TIME_LIMIT),
            // Half an IP address is useless, so scroll whatever the display's own setting is.
            settings: vec![("scroll", Value::Text("loop".into()))],
            ..Self::default()
        }
    }

    pub fn key(&self) -> String {
        format!("{}.{}", self.key_prefix, self.name)
    }

    /// The key of the message that brings it to the front for one turn.
    pub fn alert_key(&self) -> String {
        format!("{}.alert.{}", self.key_prefix, self.name)
    }
}

impl Source {
    /// The source for a `stats` item. The time and the date follow the clock, and ignore `every`.
    pub fn stat(item: Item, selection: Selection, every: Duration, time_limit: Duration) -> Self {
        match item {
            Item::Clock => Self::Clock(Clock::Time),
            Item::Date => Self::Clock(Clock::Date),
            _ => Self::Polled {
                probe: Probe::Stat(item, selection),
                every,
                time_limit,
            },
        }
    }
}

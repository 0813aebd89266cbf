//! What clients can set, and why they may be refused.

use serde::{Deserialize, Serialize};

use super::Post;

/// One request to a scene.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Text(String),
    Frame(Vec<u8>),
    Brightness(f64),
    Blink(bool),
    BlinkCharacters(Vec<u32>),
    /// In milliseconds.
    BlinkPeriod(u32),
    Align(Align),
    Scroll(Scroll),
    ScrollStep(ScrollStep),
    ScrollSpeed(f64),
    Powered(bool),
    LampTest(bool),
    Glyph {
        character: String,
        rows: Vec<u8>,
    },
    Post(Post),
    Withdraw(String),
    /// The client of this name has left the bus.
    Disconnect(String),
}

/// Why a change was not made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Limit(String),
    #[error("{0}")]
    Unsupported(String),
}

/// Someone else's string for an error message: escaped, in quotes, and not too long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(64) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// The resting content and the writable properties. The state file holds these fields by name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Settings {
    pub text: String,
    pub frame: Option<Vec<u8>>,
    pub brightness: f64,
    pub blink: bool,
    pub blink_characters: Vec<u32>,
    pub blink_period_ms: u32,
    pub align: Align,
    pub scroll: Scroll,
    pub scroll_step: ScrollStep,
    pub scroll_speed: f64,
    pub powered: bool,
    pub lamp_test: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            text: String::new(),
            frame: None,
            brightness: 53.0,
            blink: false,
            blink_characters: Vec::new(),
            blink_period_ms: 500,
            align: Align::Left,
            scroll: Scroll::Loop,
            scroll_step: ScrollStep::Character,
            scroll_speed: 4.0,
            powered: true,
            lamp_test: false,
        }
    }
}

impl Settings {
    /// The changes that give a scene these settings.
    pub fn changes(&self) -> impl Iterator<Item = Change> + use<> {
        let settings = self.clone();
        let changes = [
            Change::Text(settings.text),
            Change::Brightness(settings.brightness),
            Change::Blink(settings.blink),
            Change::BlinkCharacters(settings.blink_characters),
            Change::BlinkPeriod(settings.blink_period_ms),
            Change::Align(settings.align),
            Change::Scroll(settings.scroll),
            Change::ScrollStep(settings.scroll_step),
            Change::ScrollSpeed(settings.scroll_speed),
            Change::Powered(settings.powered),
            Change::LampTest(settings.lamp_test),
        ];
        changes.into_iter().chain(settings.frame.map(Change::Frame))
    }

    /// The changes for the settings in which these differ from `old`.
    pub fn edits_since(&self, old: &Settings) -> impl Iterator<Item = Change> + use<> {
        let old: Vec<Change> = old.changes().collect();
        self.changes().filter(move |change| !old.contains(change))
    }
}

/// A choice among a few words.
pub trait Keyword: Copy + PartialEq + 'static {
    const ALL: &'static [(&'static str, Self)];

    fn word(self) -> &'static str {
        Self::ALL
            .iter()
            .find(|(_, value)| *value == self)
            .map_or("", |(word, _)| word)
    }

    /// `name` is what the user calls the setting.
    fn parse(name: &str, typed: &str) -> Result<Self, Refusal> {
        let found = Self::ALL.iter().find(|(word, _)| *word == typed);
        found.map(|&(_, value)| value).ok_or_else(|| {
            let words: Vec<&str> = Self::ALL.iter().map(|(word, _)| *word).collect();
            Refusal::Invalid(format!(
                "{name} {} is not one of {}",
                quote(typed),
                words.join(", ")
            ))
        })
    }
}

macro_rules! keywords {
    ($name:ident { $($variant:ident = $word:literal),+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum $name {
            $(#[serde(rename = $word)] $variant),+
        }

        impl Keyword for $name {
            const ALL: &'static [(&'static str, Self)] = &[$(($word, Self::$variant)),+];
        }
    };
}

keywords!(Align { Left = "left", Center = "center", Right = "right" });
keywords!(Scroll { Loop = "loop", Bounce = "bounce", Off = "off" });
keywords!(ScrollStep { Character = "character", Column = "column" });

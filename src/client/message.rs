//! Messages and their options.

use std::collections::HashMap;
use std::time::Duration;

use zbus::Variant;

use super::dictionary::{Dictionary, Value, optional, required};
use super::{Align, Result, Scroll, ScrollStep};

/// A message that a display holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// The key it was posted under.
    pub key: String,
    /// Its text, as posted.
    pub text: String,
    /// Whether any of it is showing now.
    pub visible: bool,
    /// Its options.
    pub options: MessageOptions,
}

impl Message {
    pub(super) fn decode(mut entry: Dictionary) -> Result<Self> {
        Ok(Self {
            key: required(&mut entry, "key")?,
            text: required(&mut entry, "text")?,
            visible: required(&mut entry, "visible")?,
            options: MessageOptions::decode(&mut entry),
        })
    }
}

macro_rules! options {
    ($($(#[$doc:meta])* $field:ident: $type:ty = $key:literal,)+) => {
        /// How a message is shown. The daemon's default holds for whatever is `None`.
        ///
        /// Start from [`new`](Self::new), then chain the methods or set the fields.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct MessageOptions {
            $($(#[$doc])* pub $field: Option<$type>,)+
        }

        impl MessageOptions {
            /// The defaults.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$doc])*
                #[must_use]
                pub fn $field(mut self, $field: $type) -> Self {
                    self.$field = Some($field);
                    self
                }
            )+

            fn decode(entry: &mut Dictionary) -> Self {
                Self { $($field: optional(entry, $key),)+ }
            }

            pub(super) fn encode(self) -> Result<HashMap<&'static str, Variant<'static>>> {
                let mut options = HashMap::new();
                $(
                    if let Some(value) = self.$field {
                        options.insert($key, value.encode($key)?);
                    }
                )+
                Ok(options)
            }
        }
    };
}

options! {
    /// In each cell the highest priority shows. The default is 0.
    priority: i32 = "priority",
    /// The time until it expires, shown or not. Zero, the default, is never.
    timeout: Duration = "timeout",
    /// The length of each turn among its equals. The default is 3 seconds.
    dwell: Duration = "dwell",
    /// The number of turns after which it ends. Zero, the default, is never.
    repeat: u32 = "repeat",
    /// Whether it ends when the connection that posted it closes.
    until_disconnect: bool = "until-disconnect",
    /// Its first cell, counted from 0.
    start: u32 = "start",
    /// Its number of cells. The default is the rest of the display.
    width: u32 = "width",
    /// Dots to show instead of text, laid out as [`Frame::dots`](super::Frame::dots).
    frame: Vec<u8> = "frame",
    /// The display's brightness, in percent, while this is the highest message showing.
    brightness: f64 = "brightness",
    /// Whether all of it blinks.
    blink: bool = "blink",
    /// The positions in its text, in cells, that blink.
    blink_characters: Vec<u32> = "blink-characters",
    /// Where it is put if it fits. The default is the display's.
    align: Align = "align",
    /// What it does if it does not fit. The default is the display's.
    scroll: Scroll = "scroll",
    /// How far it moves at a time. The default is the display's.
    scroll_step: ScrollStep = "scroll-step",
    /// Characters a second. The default is the display's.
    scroll_speed: f64 = "scroll-speed",
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_from_a_newer_daemon_are_passed_over() {
        let entry = [
            ("key", Variant::from("k")),
            ("text", "Hi".into()),
            ("visible", true.into()),
            ("dwell", 1500_u32.into()),
            ("sparkle", 7_u8.into()),
        ];
        let entry = entry.map(|(key, value)| (key.to_owned(), value.try_into().unwrap()));
        let message = Message::decode(entry.into()).unwrap();
        let expected = MessageOptions::new().dwell(Duration::from_millis(1500));
        assert_eq!(message.options, expected);
    }
}

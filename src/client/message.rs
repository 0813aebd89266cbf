//! Messages and their options.

use std::collections::HashMap;
use std::time::Duration;

use zbus::Variant;

use super::Result;
use super::dictionary::{Dictionary, Value, optional, required};
use super::words::*;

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
    ($($(#[$doc:meta])* $field:ident: $type:ty => $_stored:ty = $_default:expr,
        $key:literal, $_kind:expr, $_places:tt;)+) => {
        /// How a message is shown. For whatever is `None`, the display's property of the same
        /// name holds, or else the daemon's default.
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

            pub(crate) fn decode(entry: &mut Dictionary) -> Self {
                Self { $($field: optional(entry, $key),)+ }
            }

            pub(crate) fn encode(self) -> Result<HashMap<&'static str, Variant<'static>>> {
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

with_options!(options);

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

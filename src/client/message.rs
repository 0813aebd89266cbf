use super::dictionary::{Dictionary, required};
use super::{MessageOptions, Result};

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

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use zbus::Variant;

    use super::*;

    #[test]
    fn keys_from_a_newer_daemon_are_ignored() {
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

use crate::ctl::flags::{self, NamedValue};

/// One change that a command wants to make to a display.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Update {
    /// The number of the input line that it came from, if warnings should name one.
    pub line: Option<u64>,
    pub address: Address,
    pub text: String,
    /// Whether it ends the message, instead of posting it.
    pub is_withdrawal: bool,
    /// A message's options, or else properties of the display. No name occurs twice.
    pub settings: Vec<NamedValue>,
    /// The settings to try instead if the daemon refuses `settings`.
    pub fallback: Option<Vec<NamedValue>>,
}

/// What an update changes. A later update to the same address replaces it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address {
    /// Empty only in the defaults of `pipe --json`, when each line has to name its display.
    pub display: String,
    pub subject: Subject,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The resting text and its layout.
    #[default]
    RestingText,
    Message(String),
    /// The display's setting of this name, whose value is in the update's settings.
    Property(&'static str),
}

impl Update {
    pub fn withdrawal(address: Address) -> Self {
        Self {
            address,
            is_withdrawal: true,
            ..Self::default()
        }
    }

    pub fn has(&self, setting: &str) -> bool {
        self.settings.iter().any(|(name, _)| *name == setting)
    }

    /// Whether it posts a message that ends with this program.
    pub fn is_until_disconnect(&self) -> bool {
        flags::message_options(&self.settings).until_disconnect == Some(true)
    }
}

impl Address {
    pub fn message(display: &str, key: &str) -> Self {
        Self {
            display: display.to_owned(),
            subject: Subject::Message(key.to_owned()),
        }
    }

    pub fn key(&self) -> Option<&str> {
        match &self.subject {
            Subject::Message(key) => Some(key),
            Subject::RestingText | Subject::Property(_) => None,
        }
    }
}

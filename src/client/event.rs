//! What can happen to a display.

use super::words::EndReason;

/// Something that happened to a display.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Properties changed; [`Display::properties`](super::Display::properties) has their values.
    #[non_exhaustive]
    PropertiesChanged {
        /// Their D-Bus names, such as `Brightness`.
        names: Vec<String>,
    },
    /// A message ended.
    #[non_exhaustive]
    MessageEnded {
        /// The key it was posted under.
        key: String,
        /// Why it ended.
        reason: EndReason,
    },
    /// A client posted over a message that another client had posted.
    #[non_exhaustive]
    MessageReplaced {
        /// The key of both messages.
        key: String,
        /// Whether the new message came from this [`Client`](super::Client) or a clone of it.
        by_this_client: bool,
    },
    /// The daemon gained this display.
    Added,
    /// A reload took this display away.
    Removed,
    /// A daemon came onto the bus. It has none of the messages of the one before.
    DaemonStarted,
    /// The daemon left the bus.
    DaemonStopped,
}

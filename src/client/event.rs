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
    /// This display was added to the daemon.
    Added,
    /// A reload removed this display.
    Removed,
    /// A daemon joined the bus. It has none of the previous daemon's messages.
    DaemonStarted,
    /// The daemon left the bus.
    DaemonStopped,
}

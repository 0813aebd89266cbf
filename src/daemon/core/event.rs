//! Events that the core reports to its adapters.

use crate::daemon::scene::Ended;

pub type FlushId = u64;

/// A display's dots in the D-Bus layout, and its brightness in percent.
pub type ShownFrame = (Vec<u8>, f64);

/// Displays and clients are identified by name.
#[derive(Debug, PartialEq)]
pub enum Event {
    Added(String),
    Removed(String),
    MessageEnded {
        display: String,
        ended: Ended,
    },
    /// `sender` has posted over a message that another client had posted.
    MessageReplaced {
        display: String,
        key: String,
        sender: String,
    },
    PictureChanged {
        display: String,
        picture: ShownFrame,
        watchers: Vec<String>,
    },
    Flushed(FlushId, Result<(), FlushError>),
    /// This client watches a display or holds a message, so the core must learn when it
    /// disconnects.
    Attached(String),
}

#[derive(Debug, PartialEq)]
pub enum FlushError {
    /// The text states the cause and the remedy.
    Hardware(String),
    Removed,
}

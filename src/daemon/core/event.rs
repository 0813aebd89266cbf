//! What the core tells of.

use crate::daemon::scene::Ended;

pub type FlushId = u64;

/// The dots, and their brightness.
pub type Picture = (Vec<u8>, f64);

/// Displays and clients go by their names.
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
        picture: Picture,
        watchers: Vec<String>,
    },
    Flushed(FlushId, Result<(), FlushError>),
    /// This client watches or holds a message, so the core must be told when it goes.
    Attached(String),
}

#[derive(Debug, PartialEq)]
pub enum FlushError {
    /// With the cause and the remedy.
    Hardware(String),
    Removed,
}

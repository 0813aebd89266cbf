//! What clients can ask of a scene.

use super::message::Post;
use crate::common::setting::Property;

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// Sets all of these, or none. A text replaces the resting dots.
    Set(Vec<Property>),
    /// Makes dots the resting content.
    Frame(Vec<u8>),
    Glyph {
        character: String,
        rows: Vec<u8>,
    },
    Post(Post),
    Withdraw(String),
    /// The client of this name has gone.
    Disconnect(String),
}

impl From<Property> for Change {
    fn from(property: Property) -> Change {
        Change::Set(vec![property])
    }
}

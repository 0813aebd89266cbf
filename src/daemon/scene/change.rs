//! The changes that clients can make to a scene.

use super::message::Post;
use crate::common::setting::{Property, Transition};

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// Sets all the properties, or none if one is invalid. A text replaces the resting frame.
    Set(Vec<Property>),
    /// Replaces the resting content with a frame.
    Frame(Vec<u8>),
    Glyph {
        character: String,
        rows: Vec<u8>,
    },
    Post(Post),
    Withdraw(String),
    /// The client with this name has disconnected.
    Disconnect(String),
}

impl Change {
    /// Returns the transition that this change specifies, if any.
    pub(super) fn transition(&self) -> Option<Transition> {
        match self {
            Change::Post(post) => post.options.transition,
            Change::Set(properties) => properties.iter().find_map(|property| match property {
                Property::Transition(transition) => Some(*transition),
                _ => None,
            }),
            _ => None,
        }
    }
}

impl From<Property> for Change {
    fn from(property: Property) -> Change {
        Change::Set(vec![property])
    }
}

//! What clients can ask of a scene.

use super::message::Post;
use crate::common::setting::{Property, Transition};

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

impl Change {
    /// The transition that the change names, if it names one.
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

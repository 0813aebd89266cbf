//! The table in [`crate::settings`] as data and as types.

mod definition;
mod keyword;
mod options;
mod properties;
mod refusal;
mod value;

pub use definition::{Kind, MAX_KEY_BYTES, MAX_TEXT_BYTES, Place, Setting};
pub use keyword::*;
pub use options::{OPTIONS, Options};
pub use properties::{PROPERTIES, Property, Settings};
pub use refusal::{Refusal, check_string, check_within, is_display_name, quote};
pub use value::Value;

//! Settings: their names, their values, and the checks of those values.

mod definition;
mod refusal;
mod table;
mod value;

pub use definition::{Kind, MAX_KEY_BYTES, MAX_TEXT_BYTES, Place, Setting};
pub use refusal::{Refusal, check_string, check_within, is_display_name, quote};
pub use table::*;
pub use value::Value;

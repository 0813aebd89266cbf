//! What the modules understand.

mod family;

pub use family::Part;

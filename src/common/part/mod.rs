//! The table of parts: what each kind of module is, and what it can do.

mod family;
mod level;

#[cfg(test)]
pub use family::FAMILIES;
pub use family::{Family, Part, Protocol};
pub use level::Level;

//! The table of parts: what each kind of module is, and what it can do.

mod chip;
mod family;
mod level;
mod number;

pub use chip::{Chip, Pinout, Protocol};
#[cfg(test)]
pub use family::FAMILIES;
pub use family::{Family, Rgb};
pub use level::Level;
pub use number::{Part, UnknownPart};

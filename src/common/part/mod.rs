//! The table of parts: what each kind of module is, and what it can do.

mod chip;
mod family;
mod level;
mod number;

pub use chip::{Chip, Protocol};
pub use family::{FAMILIES, Family, Rgb};
pub use level::Level;
pub use number::{Part, UnknownPart};

//! The table of parts: what each kind of module is, and what it can do.

mod chip;
mod colour;
mod family;
mod layout;
mod level;
mod number;

pub use chip::{Chip, Protocol};
pub use colour::{DEFAULT_COLOUR, NAMED_COLOURS, Rgb};
pub use family::{FAMILIES, Family};
pub use layout::ModuleLayout;
pub use level::Level;
pub use number::{Part, UnknownPart};

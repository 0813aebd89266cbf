//! Code shared by `dotmatrixd` and `dotmatrixctl`.

pub mod alarm;
pub mod dots;
pub mod duration;
pub mod escape;
pub mod file;
pub mod font;
pub mod interrupt;
pub mod mutex;
pub mod part;
pub mod preview;
pub mod setting;
pub mod stats;
pub mod string;
pub mod sysfs;
pub mod toml_file;
pub mod variant;

//! The running displays.

mod display;
mod output;

pub use display::Display;
pub use output::Workers;

//! Encodes the fewest commands that make the modules show a frame.
//!
//! The modules cannot be read, so a [`Shadow`] remembers what they hold.

mod burst;
mod chain;
mod hcms;
mod is31fl3730;
mod max7219;
mod parallel;
mod serial;
mod shadow;
mod stages;
#[cfg(test)]
mod tests;

pub use burst::{Burst, Word};
pub use chain::{Chain, Quirks};
pub use shadow::Shadow;

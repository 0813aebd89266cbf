//! The display modules as their pins see the world, written from the datasheets. They share
//! nothing with the daemon's encoders or its emulator.
//!
//! The stand-in kernel (`tests/rig`) has them as a module. The emulated board (`tests/board`)
//! builds this file as a program with plain `rustc`, so they use no crate.

pub mod hcms;
pub mod is31fl3730;
pub mod max7219;
pub mod module;
pub mod parallel;
mod pipe;
pub mod serial;

#[allow(dead_code, reason = "only the emulated board runs it")]
fn main() -> std::io::Result<()> {
    pipe::serve(std::env::args().skip(1).collect())
}

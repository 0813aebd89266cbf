//! A D-Bus daemon for Siemens/OSRAM LED dot-matrix displays, and its client.
//!
//! Programs talk to the daemon through [`client`]. The rest is private; a text passes through
//! `service`, `scene`, `text`, `frame`, `chip` and `wire` on its way to the pins.

mod chip;
pub mod client;
mod config;
mod ctl;
mod daemon;
mod display;
mod emulator;
mod frame;
#[cfg(fuzzing)]
pub mod fuzzing;
mod preview;
mod scene;
mod service;
mod state;
mod stats;
mod text;
mod wire;

pub use ctl::ctl_main;
pub use daemon::daemon_main;

//! A D-Bus daemon for LED dot-matrix displays, and its client.
//!
//! Programs talk to the daemon through [`client`]. The rest is private: `daemon` is `dotmatrixd`,
//! `ctl` is `dotmatrixctl`, and `common` is what both use.

pub mod client;
mod common;
mod ctl;
mod daemon;
#[cfg(fuzzing)]
pub mod fuzzing;

pub use ctl::ctl_main;
pub use daemon::daemon_main;

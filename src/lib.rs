//! A D-Bus daemon for LED dot-matrix displays, and its client.
//!
//! Programs talk to the daemon through [`client`]. The rest is private: `daemon` is `dotmatrixd`,
//! `ctl` is `dotmatrixctl`, and `common` is what both use. With `default-features = false` the
//! crate is the client alone.

pub mod client;
#[cfg(feature = "programs")]
mod common;
#[cfg(feature = "programs")]
mod ctl;
#[cfg(feature = "programs")]
mod daemon;
#[cfg(fuzzing)]
pub mod fuzzing;

#[cfg(feature = "programs")]
pub use ctl::ctl_main;
#[cfg(feature = "programs")]
pub use daemon::daemon_main;

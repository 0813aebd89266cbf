//! A D-Bus daemon for Siemens/OSRAM LED dot-matrix displays, and its client.

mod chip;
pub mod client;
mod ctl;
mod preview;
mod stats;

pub use ctl::ctl_main;

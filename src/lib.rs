//! A D-Bus daemon for Siemens/OSRAM LED dot-matrix displays, and its client.

pub mod client;

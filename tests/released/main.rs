//! What worked with release 0.1.0 works with the present source.
//!
//! records/ holds what that release's daemon wrote and answered, and `api` is a program written
//! against its library. Add to them at a release; never change them to make a test pass.

mod api;
mod interfaces;
mod state;
#[path = "../support/mod.rs"]
mod support;

const CONFIG: &str = include_str!("records/config.toml");

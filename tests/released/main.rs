//! What worked with each release works with the present source.
//!
//! records/ has a folder for each release, named after its commit, with what that release's programs
//! wrote and answered. `api` is a program written against the library. Add to them at a release;
//! never change them to make a test pass.

mod api;
mod flags;
mod interfaces;
mod state;
#[path = "../support/mod.rs"]
mod support;

/// The oldest first.
const RELEASES: [&str; 2] = ["155d6a1", "028b17e"];

fn record(release: &str, name: &str) -> String {
    let path = format!("tests/released/records/{release}/{name}");
    std::fs::read_to_string(support::project_file(&path)).unwrap()
}

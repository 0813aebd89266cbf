//! Keeps the installed files in step with the programs. What needs a package, root or
//! systemd is checked in packaging/tests and on the emulated board instead.

mod config;
mod manuals;
mod policy;
#[path = "../support/mod.rs"]
mod support;
mod wiring;

use std::{fs, path::Path, process::Command};

use support::DAEMON;

const CLIENT: &str = env!("CARGO_BIN_EXE_dotmatrixctl");

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path))
        .unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

/// What `program` prints on success, with no bus in reach.
fn output(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null")
        .env("DBUS_SESSION_BUS_ADDRESS", "unix:path=/dev/null")
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

//! After an upgrade, the daemon answers from the released state file as its writer did.

use std::fs;
use std::time::UNIX_EPOCH;

use serde_json::Value;

use crate::support::{Bus, CTL, DISPLAY, Daemon, NAME, display_path};
use crate::{RELEASES, record};

/// Dictionaries may have gained keys.
fn assert_contains(present: &Value, released: &Value, place: &str) {
    match (present, released) {
        (_, Value::Object(entries)) => {
            for (key, value) in entries {
                assert_contains(&present[key], value, &format!("{place}/{key}"));
            }
        }
        (Value::Array(items), Value::Array(released)) if items.len() == released.len() => {
            for (index, (item, released)) in items.iter().zip(released).enumerate() {
                assert_contains(item, released, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(present, released, "{place}"),
    }
}

/// Starts the daemon on a release's state file, and checks its answers.
fn upgrade_from(release: &str) -> (Bus, Daemon) {
    let mut state: Value = serde_json::from_str(&record(release, "state.json")).unwrap();
    // Or the message with a timeout would have expired.
    state["saved"]["unix-ms"] = (UNIX_EPOCH.elapsed().unwrap().as_millis() as u64).into();
    let bus = Bus::start();
    fs::write(bus.path("state"), state.to_string()).unwrap();
    let daemon = Daemon::start_with(&bus, &record(release, "config.toml"), |command| {
        command.arg("--state-file").arg(bus.path("state"));
    });
    let ask = |display: &str, words: &[&str]| -> Value {
        let mut busctl = bus.command("busctl");
        busctl.args(["--json=short", "call", NAME, &display_path(display)]);
        serde_json::from_slice(&busctl.args(words).output().unwrap().stdout).unwrap()
    };

    for line in record(release, "answers.jsonl").lines() {
        let (display, method, released): (&str, &str, Value) = serde_json::from_str(line).unwrap();
        bus.call(display, &["Flush"]).unwrap();
        let present = match method {
            "GetAll" => ask(
                display,
                &["org.freedesktop.DBus.Properties", method, "s", DISPLAY],
            ),
            _ => ask(display, &[DISPLAY, method]),
        };
        assert_contains(&present, &released, &format!("{display}/{method}"));
    }
    assert!(!daemon.log().contains("WARN"), "{}", daemon.log());
    (bus, daemon)
}

/// Its answers include the dots of a glyph for an emoji with a joiner.
#[test]
fn nothing_of_the_second_release_is_lost() {
    let (bus, _daemon) = upgrade_from(RELEASES[1]);
    let status = bus
        .command(CTL)
        .args(["status", "--json"])
        .output()
        .unwrap();
    let released = serde_json::from_str(&record(RELEASES[1], "status.json")).unwrap();
    assert_contains(
        &serde_json::from_slice(&status.stdout).unwrap(),
        &released,
        "status",
    );
}

#[test]
fn nothing_of_the_first_release_is_lost() {
    let (bus, _daemon) = upgrade_from(RELEASES[0]);
    // No method lists the glyphs, so the restored one has to be shown.
    for setting in [
        ["LampTest", "b", "false"],
        ["Powered", "b", "true"],
        ["Align", "s", "left"],
    ] {
        bus.set("main", &setting).unwrap();
    }
    let frame = bus.call("main", &["GetFrame"]).unwrap();
    assert!(frame.starts_with("ay 80 1 2 4 8 16 "), "{frame}");
}

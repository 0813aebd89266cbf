//! After an upgrade, the daemon answers from the released state file as its writer did.

use std::fs;
use std::time::UNIX_EPOCH;

use serde_json::Value;

use crate::CONFIG;
use crate::support::{Bus, DISPLAY, Daemon, NAME, display_path};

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

#[test]
fn nothing_is_lost() {
    let mut state: Value = serde_json::from_str(include_str!("records/state.json")).unwrap();
    // Or the message with a timeout would have expired.
    state["saved"]["unix-ms"] = (UNIX_EPOCH.elapsed().unwrap().as_millis() as u64).into();
    let bus = Bus::start();
    fs::write(bus.path("state"), state.to_string()).unwrap();
    let _daemon = Daemon::start_with(&bus, CONFIG, |command| {
        command.arg("--state-file").arg(bus.path("state"));
    });
    let ask = |display: &str, words: &[&str]| -> Value {
        let mut busctl = bus.command("busctl");
        busctl.args(["--json=short", "call", NAME, &display_path(display)]);
        serde_json::from_slice(&busctl.args(words).output().unwrap().stdout).unwrap()
    };

    for line in include_str!("records/answers.jsonl").lines() {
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

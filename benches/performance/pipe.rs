//! How well `dotmatrixctl pipe` keeps up with a flood of JSON or of MQTT messages.

use std::io::Write;
use std::process::Stdio;
use std::time::Instant;

use serde_json::json;

use crate::Effort;
use crate::support::{Bus, Daemon, ONE_DISPLAY};
use crate::table::{Table, median, milliseconds};

const LINES: usize = 10_000;
const KEYS: usize = 100;

pub fn flood(table: &mut Table, effort: Effort) {
    for flag in ["--json", "--mqtt"] {
        let [few, many] = [LINES, 10 * LINES].map(|lines| {
            let rounds = (0..effort.count(9)).map(|_| time(flag, effort.count(lines)));
            median(&Vec::from_iter(rounds))
        });
        table.judge(
            &format!("`pipe {flag}`: 10,000 lines over 100 keys, and ten times as many"),
            format!("{few:.0} ms, and {:.1} ×", many / few),
            String::new(),
            "under 1 s; at most 10 ×",
            few < 1000.0 && many <= 10.0 * few,
        );
    }
}

/// The milliseconds from the command's start to its exit, when the last lines are on the wire.
fn time(flag: &str, lines: usize) -> f64 {
    let line = |number| {
        let mut object = json!({"text": format!("Line {number}"), "until-disconnect": false});
        if flag == "--mqtt" {
            let (topic, payload) = (format!("dotmatrix/{}", number % KEYS), object.to_string());
            object = json!({"tst": "2027-01-01T12:00:00.000000Z+0100", "topic": topic, "qos": 0,
                "retain": 0, "payloadlen": payload.len(), "payload": payload});
        } else {
            object["key"] = json!(number % KEYS);
        }
        format!("{object}\n")
    };
    let input: String = (0..lines).map(line).collect();
    let bus = Bus::start();
    let _daemon = Daemon::start(&bus, ONE_DISPLAY);
    let mut command = bus.command(env!("CARGO_BIN_EXE_dotmatrixctl"));
    command.args(["pipe", flag]).stdin(Stdio::piped());
    let began = Instant::now();
    let mut pipe = command.spawn().unwrap();
    let written = pipe.stdin.take().unwrap().write_all(input.as_bytes());
    assert!(pipe.wait().unwrap().success() && written.is_ok());
    let taken = began.elapsed();
    let messages = bus.call("main", &["ListMessages"]).unwrap();
    assert!((lines - KEYS..lines).all(|last| messages.contains(&format!("Line {last}"))));
    milliseconds(taken)
}

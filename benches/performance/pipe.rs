//! How well `dotmatrixctl pipe --json` keeps up with a flood.

use std::io::Write;
use std::process::Stdio;
use std::time::Instant;

use crate::Effort;
use crate::support::{Bus, Daemon, ONE_DISPLAY};
use crate::table::{Table, median, milliseconds};

const LINES: usize = 10_000;
const KEYS: usize = 100;

/// From the command's start to its exit, which waits until the last lines are on the wire.
pub fn flood(table: &mut Table, effort: Effort) {
    let line = |number| {
        let key = number % KEYS;
        format!("{{\"key\": {key}, \"text\": \"Line {number}\", \"until-disconnect\": false}}\n")
    };
    let lines: String = (0..LINES).map(line).collect();
    let round = |_| {
        let bus = Bus::start();
        let _daemon = Daemon::start(&bus, ONE_DISPLAY);
        let mut command = bus.command(env!("CARGO_BIN_EXE_dotmatrixctl"));
        command.args(["pipe", "--json"]).stdin(Stdio::piped());
        let began = Instant::now();
        let mut pipe = command.spawn().unwrap();
        let written = pipe.stdin.take().unwrap().write_all(lines.as_bytes());
        assert!(pipe.wait().unwrap().success() && written.is_ok());
        let taken = began.elapsed();
        let messages = bus.call("main", &["ListMessages"]).unwrap();
        assert!((LINES - KEYS..LINES).all(|last| messages.contains(&format!("Line {last}"))));
        milliseconds(taken)
    };
    let taken = median(&Vec::from_iter((0..effort.count(9)).map(round)));
    table.judge(
        "`pipe --json`: 10,000 lines over 100 keys, until the last is on the wire",
        format!("{taken:.0} ms"),
        String::new(),
        "under 1 s",
        taken < 1000.0,
    );
}

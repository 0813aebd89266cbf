//! `pipe --json`.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::process::Process;
use crate::site::{Site, emulated};
use crate::support::{ONE_DISPLAY, wait_for, wait_until};

pub fn send(pipe: &mut Process, lines: impl IntoIterator<Item = Value>) {
    let lines: String = lines.into_iter().map(|line| format!("{line}\n")).collect();
    pipe.feed(lines.as_bytes());
}

/// The keys and texts of the messages on `main`.
pub fn texts(site: &Site) -> Vec<String> {
    let messages = site.call(&["ListMessages"]);
    let entry = |message: &Value| {
        let [key, text] = ["key", "text"].map(|name| message[name]["data"].as_str().unwrap());
        format!("{key}={text}")
    };
    messages.as_array().unwrap().iter().map(entry).collect()
}

#[test]
fn lines_post_withdraw_and_set_the_resting_text() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json --priority 3 --dwell 2s");
    send(
        &mut pipe,
        [
            json!({"text": 21.5, "align": "right"}),
            json!({"key": "door", "text": "Ding", "priority": 10, "timeout": "5m", "blink": true}),
            json!({"key": "note", "text": "Milk", "until-disconnect": false, "width": 4}),
            json!({"key": "song", "text": "Song"}),
        ],
    );
    wait_until("they are posted", || {
        site.keys() == ["door", "note", "song"]
    });
    let door = site.message("door").unwrap();
    let options = ["priority", "dwell", "timeout", "blink"].map(|name| door[name].clone());
    assert_eq!(json!(options), json!([10, 2000, 300_000, true]));
    assert_eq!(site.message("song").unwrap()["priority"], 3);

    send(&mut pipe, [json!({"key": "door", "text": ""})]);
    wait_until("it is withdrawn", || site.keys() == ["note", "song"]);
    let finished = pipe.finish();
    assert_eq!((finished.code, finished.notes()), (Some(0), vec![]));
    assert_eq!(site.shown(), "Milk21.5");
}

#[test]
fn the_key_and_the_display_have_defaults() {
    let site = Site::new(&(emulated("hall", "SCD5583A") + ONE_DISPLAY));
    let mut pipe = site.spawn("pipe --json --key k");
    send(
        &mut pipe,
        [
            json!({"text": "Hall", "display": "hall"}),
            json!({"text": "Main"}),
        ],
    );
    wait_until("both show", || {
        texts(&site) == ["k=Main"] && site.ctl("status -d hall").ok().contains("k  \"Hall\"")
    });
    pipe.finish().ok();
    assert_eq!(site.ctl("status").ok().matches("Messages: none").count(), 2);
}

#[test]
fn with_no_default_display_each_line_names_one() {
    let site = Site::new(&(emulated("hall", "SCD5583A") + &emulated("shed", "SCD5583A")));
    let mut pipe = site.spawn("pipe --json");
    // The last line needs no end.
    pipe.feed(b"{\"text\": \"Lost\"}\n{\"text\": \"Found\", \"display\": \"hall\"}");
    pipe.finish().exits(0, &["line 1: ", "\"display\""]);
    let status = site.ctl("status").ok();
    assert!(
        status.contains("Found") && !status.contains("Lost"),
        "{status}"
    );
    site.ctl("pipe --json -d attic").exits(1, &["hall, shed"]);
}

#[test]
fn every_flag_of_post_is_a_name() {
    let site = Site::new(ONE_DISPLAY);
    let help = site.ctl("post -h").ok();
    let own = help.split("Global options").next().unwrap().lines();
    let flags = own.filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next());
    let mut line = json!({"key": "k", "text": "x"});
    for flag in flags.filter(|&flag| flag != "wait") {
        line[flag] = Value::Null;
    }
    assert!(line.as_object().unwrap().len() > 15, "{line}");
    let mut pipe = site.spawn("pipe --json");
    send(&mut pipe, [line]);
    assert_eq!(pipe.finish().notes(), [""; 0]);
}

#[test]
fn bad_lines_are_reported_and_change_nothing() {
    let site = Site::new(&(emulated("main", "PLCD5580") + "text = 'Rest'"));
    let mut pipe = site.spawn("pipe --json");
    send(
        &mut pipe,
        [
            json!({"key": "k", "text": "Good", "colour": "red"}),
            json!({"key": "k", "text": "Bad", "start": 99, "colour": "red"}),
            json!("Bad"),
            json!({"text": "Bad", "display": "attic"}),
            json!({"text": "Bad", "align": "right", "scroll-step": "column"}),
            json!({"key": "k".repeat(65), "text": "Bad"}),
            json!({"key": "last", "text": "Good"}),
        ],
    );
    wait_until("the good ones show", || {
        texts(&site) == ["k=Good", "last=Good"]
    });
    assert!(site.get("Text") == "Rest" && site.get("Align") == "left");
    let finished = pipe.finish();
    finished.exits(0, &["line 1: ignoring the unknown name \"colour\""]);
    for number in 2..=6 {
        finished.exits(0, &[&format!("skipping line {number}: ")]);
    }
    assert_eq!(finished.notes().len(), 6, "{}", finished.stderr);
}

#[test]
fn huge_and_deep_lines_take_no_memory() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json");
    send(&mut pipe, [json!({"text": "warm"})]);
    wait_until("it has begun", || site.get("Text") == "warm");
    let before = pipe.peak_kib();
    pipe.feed(format!("{{\"text\": \"{}\"}}\n", "x".repeat(12 << 20)).as_bytes());
    pipe.feed(("[".repeat(60_000) + "\n").as_bytes());
    send(&mut pipe, [json!({"text": "alive"})]);
    wait_until("it goes on", || site.get("Text") == "alive");
    assert!(
        pipe.peak_kib() < before + 6 * 1024,
        "from {before} to {} KiB",
        pipe.peak_kib()
    );
    let reports = [
        "line 2: it is longer than 64 KiB",
        "line 3: bad JSON: nested too deeply",
    ];
    pipe.finish().exits(0, &reports);
}

#[test]
fn the_last_of_a_flood_arrives_for_each_key() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json");
    send(&mut pipe, [json!({"text": "warm"})]);
    wait_until("it has begun", || site.get("Text") == "warm");
    let line = |number: u32| json!({"key": number % 100, "text": number});
    let last = |end: u32| Vec::from_iter((end - 100..end).map(|n| format!("{}={n}", n % 100)));
    send(&mut pipe, (0..10_000).map(line));
    wait_until("the last are there", || texts(&site) == last(10_000));
    // This is far more than a pipe holds, so it also shows that the writer is not held up.
    site.signal(Signal::STOP);
    send(&mut pipe, (10_000..20_000).map(line));
    site.signal(Signal::CONT);
    wait_until("the last are there", || texts(&site) == last(20_000));
    assert_eq!(pipe.finish().notes(), [""; 0]);
}

#[test]
fn a_new_daemon_gets_what_has_not_ended() {
    let both = emulated("hall", "SCD5583A") + ONE_DISPLAY;
    let mut site = Site::new(&both);
    let mut pipe = site.spawn("pipe --json");
    send(
        &mut pipe,
        [
            json!({"text": "Rest", "align": "right"}),
            json!({"key": "kept", "text": 1, "timeout": "1h"}),
            json!({"key": "expired", "text": 1, "timeout": "1ms"}),
            json!({"key": "dismissed", "text": 1}),
            json!({"key": "again", "text": 1}),
        ],
    );
    wait_until("they are posted", || {
        texts(&site) == ["kept=1", "dismissed=1", "again=1"]
    });
    site.ctl("withdraw dismissed").ok();
    send(
        &mut pipe,
        ["", "2"].map(|text| json!({"key": "again", "text": text})),
    );
    wait_until("it is posted again", || {
        texts(&site) == ["kept=1", "again=2"]
    });

    site.stop();
    send(
        &mut pipe,
        [
            json!({"key": "late", "text": 1}),
            json!({"key": "stale", "text": 1, "timeout": "1ms"}),
            json!({"text": "Hall", "display": "hall"}),
        ],
    );
    wait_until("it has noticed", || pipe.stderr().contains("carrying on"));
    site.start(&both);
    let restored = wait_for("they are back", || {
        let mut texts = texts(&site);
        texts.sort();
        (texts.len() >= 3 && site.get("Text") == "Rest").then_some(texts)
    });
    wait_until("the other display has its text", || {
        site.ctl("status -d hall").ok().contains("Hall")
    });
    assert_eq!(restored, ["again=2", "kept=1", "late=1"]);
    assert_eq!(site.get("Align"), "right");
    let left = site.message("kept").unwrap()["timeout"].as_u64().unwrap();
    assert!((3_000_000..3_600_000).contains(&left), "{left}");
    pipe.finish().ok();
}

//! `pipe` and `--markup` on what other programs really send.

use serde_json::json;

use crate::pipe_json::{send, texts};
use crate::process::Process;
use crate::site::{Site, emulated};
use crate::stats::text;
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn every_format_takes_every_encoding() {
    let site = Site::new(ONE_DISPLAY);
    let object = r#"{"text": "5 €", "key": "k", "until-disconnect": false}"#;
    let envelope = json!({"topic": "t", "payload": object}).to_string();
    for (line, input) in [
        ("pipe", "5 €"),
        ("pipe --json", object),
        ("pipe --mqtt", &envelope),
    ] {
        let marked = format!("\u{FEFF}{input}\r\n\r\n");
        let utf_16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
        let windows = encoding_rs::WINDOWS_1252.encode(input).0.into_owned();
        for bytes in [windows, utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)] {
            site.ctl_on(line, bytes).ok();
            assert_eq!(site.shown(), "5 €     ", "{line}");
            site.call(&["Withdraw", "s", "k"]);
            site.call(&["Clear"]);
        }
    }
}

#[test]
fn blank_lines_right_after_a_text_leave_it() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl_on("pipe", "Backup done\n\n \n").ok();
    assert_eq!(site.get("Text"), "Backup done");
    site.ctl_on("pipe", "\n").ok();
    assert_eq!(site.get("Text"), "");
}

#[test]
fn untidy_objects_do_what_they_mean() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json");
    for (input, expected) in [
        (
            "{\n  \"key\": \"song\",\n  \"text\": \"Title\"\n}",
            &["song=Title"][..],
        ),
        (r#"{"key": "song", "text": null}"#, &[]),
        (
            r#"{"key": "oven", "text": 3.50, "progress": 40}"#,
            &["oven=3.50"],
        ),
        (
            r#"{"key": "oven", "text": "Ready", "progress": "unknown"}"#,
            &["oven=Ready"],
        ),
        (
            "{\"key\": \"lost\",\n{\"text\": \"Door\", \"repeat\": 200}",
            &["oven=Ready", "pipe=Door"],
        ),
    ] {
        pipe.feed(format!("{input}\n").as_bytes());
        wait_until(input, || texts(&site) == expected);
    }
    assert!(site.message("oven").unwrap()["progress"].is_null());
    assert_eq!(site.message("pipe").unwrap()["repeat"], 200);
    let finished = pipe.finish();
    assert_eq!(
        finished.notes(),
        ["skipping line 8: bad JSON: the object is never closed\n"]
    );
}

#[test]
fn brightness_and_power_reach_the_display_and_a_new_daemon() {
    let mut site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json --key k");
    let levels = (11..=20).map(|percent| json!({"brightness": percent}));
    send(
        &mut pipe,
        [json!({"power": "off"})].into_iter().chain(levels),
    );
    let obeys = |site: &Site| site.get("Brightness") == 20.0 && site.get("Powered") == false;
    wait_until("it obeys", || obeys(&site));
    site.stop();
    site.start(ONE_DISPLAY);
    wait_until("the new daemon obeys", || obeys(&site));
    assert!(site.keys().is_empty());
    pipe.finish().ok();
}

#[test]
fn a_line_shows_although_the_part_refuses_a_name_that_was_once_ignored() {
    let site = Site::new(&emulated("main", "PLCD5580"));
    let line = r#"{"text": "Hi", "align": "right", "scroll_step": "column"}"#;
    site.ctl_on("pipe --json", line)
        .exits(0, &["line 1: ignoring a value: a PLCD"]);
    assert_eq!(site.shown(), "      Hi");
}

#[test]
fn a_message_that_ends_with_its_input_at_once_gets_advice() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl_on("pipe --key k", "Hi")
        .exits(0, &["dotmatrixctl post KEY"]);
    let line = r#"{"key": "k", "text": "Hi"}"#;
    site.ctl_on("pipe --json", line)
        .exits(0, &["\"until-disconnect\": false"]);
    let kept = line.replace('}', r#", "until-disconnect": false}"#);
    assert_eq!(site.ctl_on("pipe --json", kept).stderr, "");
    site.ctl("withdraw k").ok();
    assert_eq!(site.ctl_on("pipe", "Hi").stderr, "");
}

#[test]
fn mqtt_keys_are_topics_and_the_flags_are_defaults() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --mqtt --priority 4 --markup");
    let long = "x".repeat(73);
    let topics = ["a".to_owned(), format!("{long}1"), format!("{long}2")];
    send(
        &mut pipe,
        topics.map(|topic| json!({"topic": topic, "payload": "<b>Hi</b>"})),
    );
    wait_until("all show", || site.keys().len() == 3);
    assert!(text(&site, "a") == "Hi" && site.message("a").unwrap()["priority"] == 4);
    send(
        &mut pipe,
        [
            json!({"text": "No envelope"}),
            json!({"topic": "a", "payload": null}),
        ],
    );
    wait_until("it is withdrawn", || site.keys().len() == 2);
    pipe.finish().exits(0, &["skipping line 4: ", "-F %j"]);
}

#[test]
fn mqtt_lines_that_are_not_json_get_the_flag_that_makes_them_so() {
    let site = Site::new(ONE_DISPLAY);
    let outcome = site.ctl_on("pipe --mqtt", "dotmatrix/a hello\n");
    outcome.exits(0, &["skipping line 1: ", "-F %j"]);
}

#[test]
fn text_is_markup_only_with_the_flag() {
    let site = Site::new(ONE_DISPLAY);
    let markup = "<b>Kim</b> &amp; Lee: a < b";
    for (flag, expected) in [("--markup", "Kim & Lee: a < b"), ("", markup)] {
        for command in ["text", "post k"] {
            let mut command = site.command(&format!("{command} {flag}"));
            Process::start(command.arg(markup)).finish().ok();
        }
        assert!(site.get("Text") == expected && text(&site, "k") == expected);
        for (format, input) in [
            ("", markup.to_owned()),
            ("--json", json!({"text": markup}).to_string()),
        ] {
            site.call(&["Clear"]);
            site.ctl_on(&format!("pipe {format} {flag}"), input).ok();
            assert_eq!(site.get("Text"), expected);
        }
    }
}

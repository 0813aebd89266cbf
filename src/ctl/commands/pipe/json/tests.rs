use std::time::Duration;

use super::*;
use crate::client::{Align, MessageOptions};
use crate::ctl::lines::{MAX_RECORD_BYTES, Records};

/// Reads as `pipe --json --priority 3 --blink --align right` does.
fn read(input: impl AsRef<[u8]>) -> (Vec<Update>, Vec<String>) {
    read_with(|_| {}, input)
}

/// `adjust` changes the defaults, as further flags would.
fn read_with(adjust: fn(&mut Update), input: impl AsRef<[u8]>) -> (Vec<Update>, Vec<String>) {
    let mut defaults = Update::default();
    defaults.address.display = "main".into();
    defaults.settings = vec![
        ("priority", Value::Signed(3)),
        ("blink", Value::Switch(true)),
        ("align", Value::Text("right".into())),
    ];
    adjust(&mut defaults);
    let mut reader = JsonReader::new(defaults, Markup::default());
    let mut records = Records::default();
    let all = records.push(input.as_ref()).into_iter();
    let read = |record| reader.read(record, |reader, object| reader.updates(object, None));
    let updates = all.chain(records.finish()).flat_map(read).collect();
    (updates, reader.take_notes())
}

#[track_caller]
fn setting(line: &str, name: &str) -> Option<Value> {
    let mut settings = only(line).settings.into_iter();
    settings.find_map(|(other, value)| (other == name).then_some(value))
}

#[track_caller]
fn only(line: impl AsRef<[u8]>) -> Update {
    let (mut updates, reports) = read(line);
    assert_eq!((updates.len(), reports), (1, vec![]));
    updates.remove(0)
}

#[test]
fn values_in_a_line_override_the_defaults() {
    let update = only(concat!(
        r#"{"key":"k", "text":-1.5, "display":"hall", "timeout":"5s", "dwell":0.5, "#,
        r#""blink":false, "blink-characters":[2,5], "brightness":"40%", "align":null}"#
    ));
    assert_eq!((&*update.address.display, &*update.text), ("hall", "-1.5"));
    let expected = MessageOptions::new()
        .priority(3)
        .timeout(Duration::from_secs(5))
        .dwell(Duration::from_millis(500))
        .blink(false)
        .blink_characters(vec![2, 5])
        .brightness(40.0)
        .align(Align::Right);
    assert_eq!(flags::message_options(&update.settings), expected);
}

#[test]
fn the_resting_text_gets_only_layout_options() {
    let update = only(r#"{"text": ""}"#);
    assert_eq!(update.settings, [("align", Value::Text("right".into()))]);
    assert!(!update.is_withdrawal);
}

#[test]
fn an_empty_text_withdraws_unless_there_are_dots() {
    assert!(only(r#"{"key": "k", "text": ""}"#).is_withdrawal);
    assert!(!only(r#"{"key": "k", "text": " "}"#).is_withdrawal);
    assert!(!only(r#"{"key": "k", "frame": "0a,1f,1f,0e,04"}"#).is_withdrawal);
}

#[test]
fn a_bar_needs_no_text_but_an_empty_one_withdraws_it() {
    assert!(!only(r#"{"key": "k", "progress": 40}"#).is_withdrawal);
    assert!(only(r#"{"key": "k", "progress": 40, "text": ""}"#).is_withdrawal);
}

#[test]
fn a_text_is_sanitized_like_a_plain_line() {
    assert_eq!(only(b"{\"text\": \"23\xb0\\u0000C\"}\r").text, "23°C");
    let long = format!("\u{FEFF}{{\"text\": \"{}\"}}", "€".repeat(5000));
    assert_eq!(only(long).text, "€".repeat(1365));
}

#[test]
fn a_bad_line_is_reported_by_number_and_skipped() {
    let deep = format!(
        "{{\"text\": {}",
        "[".repeat(30_000) + &"]".repeat(30_000) + "}"
    );
    let long = format!("{{\"text\": 1}}{}", " ".repeat(MAX_RECORD_BYTES));
    for (bad, cause) in [
        ("Hello", "bad JSON: expected value at column 1"),
        ("[1]", "expected an object"),
        (r#"{"key": 1}"#, "no \"text\""),
        (r#"{"text": 1"#, "never closed"),
        (r#"{"brightness": 101}"#, "from 0 to 100"),
        (r#"{"text": true}"#, "text must be a string or a number"),
        (r#"{"text": 1, "key": "\u0000"}"#, "key has a NUL"),
        (r#"{"text": 1, "align": "up"}"#, "left, center, right"),
        (r#"{"text": 1, "key": 1, "priority": 0.5}"#, "whole number"),
        (r#"{"text": 1, "key": 1, "blink": {}}"#, "true or false"),
        (&deep, "nested too deeply"),
        (&long, "longer than 64 KiB"),
    ] {
        let (updates, reports) = read(format!("\n{bad}\n{{\"text\": \"next\"}}"));
        assert_eq!(Vec::from_iter(updates.iter().map(|u| u.line)), [Some(3)]);
        let [report] = &reports[..] else {
            panic!("{reports:?}")
        };
        assert!(
            report.starts_with("skipping line 2: ") && report.contains(cause),
            "{report}"
        );
    }
    let longest = &long[..MAX_RECORD_BYTES];
    assert_eq!(only(longest).text, "1");
}

#[test]
fn an_unknown_name_is_reported_once() {
    let (updates, reports) = read("{\"text\": 1, \"color\": [1]}\n".repeat(3));
    assert_eq!(updates.len(), 3);
    assert_eq!(reports, ["line 1: ignoring the unknown name \"color\""]);
    let line = |number| format!("{{\"text\": 1, \"{number}\": 1}}\n");
    let (updates, reports) = read((0..1000).map(line).collect::<String>());
    assert_eq!((updates.len(), reports.len()), (1000, MAX_REPORTS));
}

#[test]
fn an_object_may_have_several_lines() {
    assert_eq!(only("{\n  \"text\": \"Hi\",\n  \"key\": 1\n}\n").text, "Hi");
    let (updates, reports) = read("\n{\n  \"text\": Hi\n}\n{\"text\": 1}");
    let report = "skipping line 2: bad JSON: expected value at line 3, column 11";
    assert_eq!((updates.len(), reports), (1, vec![report.to_owned()]));
}

#[test]
fn null_and_an_empty_object_are_an_empty_text() {
    assert!(only(r#"{"key": "song", "text": null}"#).is_withdrawal);
    assert!(!only(r#"{"key": "k", "text": null, "progress": 4}"#).is_withdrawal);
    assert_eq!(only("{}"), only(r#"{"text": ""}"#));
    let with_key = |flags: &mut Update| flags.address = Address::message("main", "k");
    assert!(read_with(with_key, "{}").0[0].is_withdrawal);
    let (updates, reports) = read_with(with_key, r#"{"POWER": "OFF"}"#);
    assert!(updates.is_empty() && reports[1].contains("no \"text\""));
}

#[test]
fn a_message_option_implies_the_default_key() {
    let update = only(r#"{"text": "Door", "repeat": 2}"#);
    assert_eq!(update.address.key(), Some("pipe"));
    let options = flags::message_options(&update.settings);
    assert_eq!((options.repeat, options.priority), (Some(2), Some(3)));
}

#[test]
fn progress_is_clamped_or_left_out() {
    for (sent, percent) in [
        ("-1", Some(0.0)),
        ("250", Some(100.0)),
        ("\"35 %\"", Some(35.0)),
        ("\"unknown\"", None),
        ("\"nan\"", None),
        ("true", None),
    ] {
        let line = format!(r#"{{"key": "oven", "text": "Ready", "progress": {sent}}}"#);
        assert_eq!(only(&line).text, "Ready");
        assert_eq!(setting(&line, "progress"), percent.map(Value::Number));
    }
    assert!(only(r#"{"key": "oven", "progress": "unknown"}"#).is_withdrawal);
}

#[test]
fn a_number_keeps_its_digits() {
    for number in [
        "3.50",
        "11.10",
        "-0",
        "1e3",
        "123456789012345678901234567890",
    ] {
        assert_eq!(only(format!("{{\"text\" : {number} }}")).text, number);
    }
}

#[test]
fn names_and_values_may_be_spelt_loosely() {
    for (field, name, value) in [
        (r#""scroll_speed": 9"#, "scroll-speed", Value::Number(9.0)),
        (r#""align": "LEFT""#, "align", Value::Text("left".into())),
        (r#""priority": -5.0"#, "priority", Value::Signed(-5)),
        (r#""repeat": "5.00""#, "repeat", Value::Unsigned(5)),
        (r#""timeout": "5S""#, "timeout", Value::Unsigned(5000)),
        (r#""blink": 0"#, "blink", Value::Switch(false)),
        (
            r#""until_disconnect": "True""#,
            "until-disconnect",
            Value::Switch(true),
        ),
        (
            r#""blink-characters": [2.0]"#,
            "blink-characters",
            Value::Positions(vec![2]),
        ),
        (
            r#""scroll_speed": 9, "scroll-speed": 2"#,
            "scroll-speed",
            Value::Number(2.0),
        ),
    ] {
        let line = format!(r#"{{"key": "k", "text": "x", {field}}}"#);
        assert_eq!(setting(&line, name), Some(value), "{line}");
    }
}

#[test]
fn brightness_and_power_without_text_apply_to_the_display() {
    let (updates, reports) = read(r#"{"brightness": 20, "power": "OFF"}"#);
    let settings = Vec::from_iter(updates.into_iter().map(|update| update.settings));
    let expected = [
        [("brightness", Value::Number(20.0))],
        [("powered", Value::Switch(false))],
    ];
    assert_eq!(
        (settings, reports),
        (expected.map(Vec::from).into(), vec![])
    );
    let beside_a_text = only(r#"{"brightness": 20, "text": "Hi"}"#);
    assert_eq!(beside_a_text.address.key(), Some("pipe"));
}

#[test]
fn a_name_that_the_first_release_ignored_never_rejects_the_line() {
    for start in [r#"{"text": "<b>Hi""#, r#"{"text": "<b>Hi", "key": "k""#] {
        let plain = only(format!("{start}}}"));
        for field in [
            r#""order": "first""#,
            r#""power": 230.5"#,
            r#""power": "off""#,
            r#""scroll_speed": 900"#,
            r#""blink_characters": {}"#,
            r#""markup": "pango""#,
        ] {
            let (updates, reports) = read(format!("{start}, {field}}}"));
            assert_eq!(updates, std::slice::from_ref(&plain), "{field}");
            assert!(reports[0].starts_with("line 1: ignoring "), "{reports:?}");
        }
    }
    let (updates, _) = read(r#"{"text": "Hi", "order": 1, "until_disconnect": false}"#);
    assert_eq!(updates, [only(r#"{"text": "Hi"}"#)]);
}

//! `status`.

use serde_json::{Value, json};

use crate::process::Process;
use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn for_people() {
    let site = Site::new(&format!(
        "{ONE_DISPLAY}modules = 2\ntext = 'Hello'\nbrightness = 50"
    ));
    site.ctl("post door Ding --priority 10 --timeout 1h").ok();
    site.ctl("post mail @ --start 15").ok();
    let status = site.ctl("status").ok();
    let expected = r#"
● main
       Parts: 2 × SCD5583A (16 characters of 5x5, emulated)
       State: ok
     In view: "Ding            "
        Text: "Hello"
  Brightness: 50% (53% in force)
    Messages: door  "Ding" (showing, priority 10, timeout 1h)
              mail  "@" (from cell 15)
"#;
    assert_eq!(status.split_once('\n').unwrap().1, expected);
}

#[test]
fn for_programs() {
    let site = Site::new(&(emulated("spare", "SCE5781") + ONE_DISPLAY));
    site.ctl("text Hello").ok();
    site.ctl("post door Ding --dwell 1.5s").ok();
    let status: Value = serde_json::from_str(&site.ctl("status --json").ok()).unwrap();
    for (pointer, value) in [
        ("/version", json!(env!("CARGO_PKG_VERSION"))),
        ("/displays/0/name", json!("main")),
        ("/displays/0/state", json!("ok")),
        ("/displays/0/text", json!("Hello")),
        ("/displays/0/shown_text", json!("Ding    ")),
        ("/displays/0/brightness", json!(53.0)),
        ("/displays/0/messages/0/key", json!("door")),
        ("/displays/0/messages/0/dwell_ms", json!(1500)),
        ("/displays/0/statistics/errors", json!(0)),
        ("/displays/1/parts", json!(["SCE5781"])),
        ("/displays/1/rows", json!(7)),
    ] {
        assert_eq!(status.pointer(pointer), Some(&value), "{pointer}");
    }
    assert!(!site.ctl("status --json -d spare").ok().contains("main"));
}

#[test]
fn failed_hardware_shows_its_cause() {
    let site = Site::new(UNPLUGGED);
    wait_until("it has failed", || site.get("State") == "failed");
    let status = site.ctl("status").ok();
    assert!(status.contains("State: failed") && status.contains("/nonexistent/spidev"));
}

#[test]
fn a_stored_text_cannot_command_the_terminal() {
    let site = Site::new(ONE_DISPLAY);
    let nasty = "\x1b]0;x\x07\u{9b}2J\x7f\r\u{202e}";
    Process::start(site.command("post").args([nasty, nasty]))
        .finish()
        .ok();
    let note = Process::start(site.command("text").arg(nasty))
        .finish()
        .stderr;
    let coloured = Process::start(site.command("status").env("CLICOLOR_FORCE", "1")).finish();
    assert!(!coloured.ok().contains("\x1b]"));

    let json = site.ctl("status --json").ok();
    for output in [&note, &site.ctl("status").ok(), &json] {
        assert!(output.contains("2J"), "{output:?}");
        let obeyed = |c: char| c != '\n' && (c.is_control() || c == '\u{202e}');
        assert!(!output.contains(obeyed), "{output:?}");
    }
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["displays"][0]["text"], nasty);
}

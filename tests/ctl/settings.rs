//! `text`, `clear`, `brightness`, `blink`, `power`, `reload` and `completions`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use crate::process::Process;
use crate::site::{Site, UNPLUGGED};
use crate::support::ONE_DISPLAY;

#[test]
fn text_and_clear() {
    let site = Site::new(ONE_DISPLAY);
    let quiet = site.ctl("text Hello");
    assert_eq!(
        (quiet.code, &*quiet.stdout, &*quiet.stderr),
        (Some(0), "", "")
    );
    assert_eq!(site.shown(), "Hello   ");
    site.ctl("clear").ok();
    assert_eq!(site.shown(), "        ");
}

#[test]
fn a_text_may_begin_with_a_dash() {
    let site = Site::new(ONE_DISPLAY);
    for (line, shown) in [
        ("text -5°C", "-5°C    "),
        ("text -hi-", "-hi-    "),
        ("text --:--", "--:--   "),
        ("text -- --help", "--help  "),
        ("text --align right -6°C", "    -6°C"),
        ("text -7°C --align center", "  -7°C  "),
    ] {
        site.ctl(line).ok();
        assert_eq!(site.shown(), shown, "{line}");
    }
    site.ctl("text --algin").exits(2, &["no such option"]);
}

#[test]
fn an_argument_may_be_latin_1() {
    let site = Site::new(ONE_DISPLAY);
    Process::start(site.command("text").arg(OsStr::from_bytes(b"23\xb0C")))
        .finish()
        .ok();
    assert_eq!(site.get("Text"), "23°C");
}

#[test]
fn text_sets_the_layout_unless_it_is_refused() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("text Hi --scroll bounce --scroll-step column --scroll-speed 7.5")
        .ok();
    let layout = ["Scroll", "ScrollStep", "ScrollSpeed"].map(|name| site.get(name));
    assert_eq!(layout, [json!("bounce"), json!("column"), json!(7.5)]);
    site.ctl(&format!("text --align right {}", "x".repeat(4097)))
        .exits(1, &["4096"]);
    assert_eq!([site.get("Align"), site.get("Text")], ["left", "Hi"]);
}

#[test]
fn text_says_why_it_cannot_be_seen() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("post door Ding").ok();
    site.ctl("text Hi").exits(0, &["messages cover", "door"]);
    site.ctl("brightness 0").ok();
    site.ctl("text Hi").exits(0, &["brightness is 0"]);
    site.ctl("power off").ok();
    site.ctl("text Hi").exits(0, &["power on"]);
}

#[test]
fn brightness_prints_sets_and_steps() {
    let site = Site::new(ONE_DISPLAY);
    assert_eq!(site.ctl("brightness").ok(), "53\n");
    for (value, level) in [
        ("40", 40.0),
        ("20%", 20.0),
        ("+1", 27.0),
        ("+25%", 53.0),
        ("+10", 100.0),
        ("+10", 100.0),
        ("-10", 53.0),
        ("-45", 6.6),
        ("-1", 0.0),
        ("+1", 6.6),
    ] {
        site.ctl(&format!("brightness {value}")).ok();
        assert_eq!(site.get("EffectiveBrightness"), level, "after {value}");
    }
    assert_eq!(site.ctl("brightness").ok(), "6.6\n");
}

#[test]
fn a_step_down_from_above_the_cap_dims() {
    let site = Site::new(&format!("{ONE_DISPLAY}max-brightness = 45"));
    site.ctl("brightness 100")
        .exits(0, &["max-brightness", "45%"]);
    assert_eq!(site.get("EffectiveBrightness"), 40.0);
    site.ctl("brightness -10").ok();
    assert_eq!(site.get("EffectiveBrightness"), 27.0);
}

#[test]
fn blink_and_power() {
    let site = Site::new(ONE_DISPLAY);
    let blinking = || json!([site.get("Blink"), site.get("BlinkCharacters")]);
    site.ctl("blink on --period 1.5s").ok();
    assert_eq!(
        (blinking(), site.get("BlinkPeriod")),
        (json!([true, []]), json!(1500))
    );
    site.ctl("blink on --characters 2,5").ok();
    assert_eq!(blinking(), json!([false, [2, 5]]));
    site.ctl("blink off").ok();
    assert_eq!(blinking(), json!([false, []]));

    for (line, powered) in [("power off", false), ("power on", true)] {
        site.ctl(line).ok();
        assert_eq!(site.get("Powered"), powered);
    }
}

#[test]
fn reload_applies_a_good_config_and_explains_a_bad_one() {
    let site = Site::new(ONE_DISPLAY);
    site.configure(&format!("{ONE_DISPLAY}modules = 2"));
    site.ctl("reload").ok();
    assert_eq!(site.get("Characters"), 16);

    site.configure(&format!("{ONE_DISPLAY}modulse = 3"));
    site.ctl("reload")
        .exits(1, &["modulse", "modules", "keeps the configuration"]);
    assert_eq!(site.get("Characters"), 16);

    site.configure(UNPLUGGED);
    site.ctl("reload")
        .exits(1, &["is in force", "/nonexistent/spidev"]);
}

#[test]
fn completions_need_no_daemon() {
    let site = Site::without_daemon();
    for shell in ["bash", "zsh", "fish"] {
        let script = site.ctl(&format!("completions {shell}")).ok();
        assert!(script.contains("screenshot") && script.contains("scroll-step"));
    }
}

#[test]
fn the_commands_in_the_manual_work() {
    let site = Site::new(ONE_DISPLAY);
    let blocks = include_str!("../../docs/cli.md").split("```sh\n").skip(1);
    let lines = blocks.flat_map(|block| block.lines().take_while(|&line| line != "```"));
    // What follows a pipe is another program.
    let lines: Vec<_> = lines.filter_map(|line| line.split(" | ").next()).collect();
    assert!(lines.len() > 10);
    for line in lines {
        Process::start(site.program("sh").args(["-c", line]))
            .finish()
            .ok();
    }
}

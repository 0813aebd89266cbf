//! `Showing`, and the formats of `watch` for status bars.

use serde_json::{Value, json};

use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{ONE_DISPLAY, wait_until};

const HOSTILE: &str = "%{A1:reboot:}</txt><txtclick>R&B\n\x1b[2J";

#[test]
fn text_prints_a_line_at_each_change_and_an_empty_one_without_a_daemon() {
    let mut site = Site::with_activation();
    assert_eq!(site.ctl("watch --format text --once").ok(), "\n");
    let watch = site.spawn("watch --format text");
    let mut lines = String::new();
    let mut expect = |line: &str| {
        lines += &format!("{line}\n");
        wait_until(line, || watch.stdout() == lines);
    };
    expect("");
    site.start(&format!(
        "{ONE_DISPLAY}text = 'Far too long to stand still'"
    ));
    expect("Far too long to stand still");
    site.ctl("brightness 20").ok();
    site.ctl("post clock 12:00 --width 5").ok();
    expect("12:00 Far too long to stand still");
    site.stop();
    expect("");
    site.start(&format!("{ONE_DISPLAY}text = 'Back'"));
    expect("Back");
    assert!(!site.was_activated());
}

#[test]
fn a_text_never_becomes_a_bars_command() {
    let site = Site::new(ONE_DISPLAY);
    site.call(&["SetText", "s", HOSTILE]);
    let once = |format: &str| site.ctl(&format!("watch --once --format {format}")).ok();
    assert_eq!(
        once("text"),
        "% {A1:reboot:}</txt><txtclick>R&B\\n\\u{1b}[2J\n"
    );
    let escaped = r"%{A1:reboot:}&lt;/txt&gt;&lt;txtclick&gt;R&amp;B\n\u{1b}[2J";
    assert_eq!(
        site.ctl("watch --format genmon").ok(),
        format!("<txt>{escaped}</txt>\n<tool>{escaped}</tool>\n")
    );
    let wanted = json!({"text": escaped, "tooltip": escaped, "percentage": 53, "class": "ok"});
    assert_eq!(once("waybar"), format!("{wanted}\n"));
}

#[test]
fn waybar_gets_the_condition_as_its_class_and_the_remedy_in_its_tooltip() {
    let mut site = Site::new(ONE_DISPLAY);
    let watch = site.spawn("watch --format waybar");
    let expect = |class: &str, percentage: u32, remark: &str| {
        wait_until(class, || {
            let last = watch
                .stdout()
                .lines()
                .last()
                .map(serde_json::from_str::<Value>);
            last.and_then(Result::ok).is_some_and(|it| {
                let has_remark = it["tooltip"].as_str().unwrap().contains(remark);
                it["class"] == class && it["percentage"] == percentage && has_remark
            })
        });
    };
    site.ctl("power toggle").ok();
    expect("dark", 0, "power on");
    site.ctl("power toggle").ok();
    expect("ok", 53, "");
    site.reconfigure(UNPLUGGED);
    expect("failed", 53, "dtparam=spi=on");
    site.reconfigure(&(emulated("a", "MAX7219") + &emulated("b", "MAX7219")));
    expect("absent", 0, "--display NAME");
    site.stop();
    expect("absent", 0, "not running");
}

#[test]
fn colors_come_from_the_part_or_the_config() {
    let site = Site::new("[display.main]\npart = ['SCD5583A', 'SCD5580A']\nemulate = true");
    assert_eq!(site.get("Colors"), json!(["#78ff28", "#ff1810"]));
    site.reconfigure(&(emulated("main", "MAX7219") + "modules = 2\ncolor = 'Blue'"));
    let shape =
        ["Colors", "Characters", "Rows", "CellColumns", "Continuous"].map(|it| site.get(it));
    assert_eq!(json!(shape), json!([["#3070ff", "#3070ff"], 2, 8, 8, true]));
}

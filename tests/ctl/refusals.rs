//! A command that is refused changes nothing.

use serde_json::Value;

use crate::site::{Site, emulated};

fn everything(site: &Site) -> Value {
    let mut status: Value = serde_json::from_str(&site.ctl("status --json").ok()).unwrap();
    let mut display = status["displays"][0].take();
    // The other counters move with each refresh.
    display["statistics"] = display["statistics"]["updates"].take();
    display
}

#[test]
fn one_flag_that_the_part_refuses_stops_the_whole_command() {
    let site = Site::new(&emulated("main", "PLCD5583"));
    site.ctl("text before").ok();
    let before = everything(&site);
    for line in [
        "text X --scroll-step column",
        "text X --align right --scroll bounce --scroll-step column --scroll-speed 9",
        "post key X --align right --scroll-step column",
        "blink on --period 200ms",
        "blink on --characters 1,2 --period 200ms",
    ] {
        site.ctl(line).exits(1, &["PLCD558x"]);
        assert_eq!(everything(&site), before, "{line}");
    }
}

#[test]
fn a_text_that_is_too_long_leaves_the_layout() {
    let site = Site::new(&emulated("main", "SCD5583A"));
    site.ctl("text before").ok();
    let before = everything(&site);
    let line = format!("text {} --align right --scroll off", "x".repeat(5000));
    site.ctl(&line).exits(1, &["4096"]);
    assert_eq!(everything(&site), before);
}

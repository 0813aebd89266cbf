//! A command that runs on never replays or withdraws what another client has replaced.

use serde_json::json;

use crate::pipe_json::{send, texts};
use crate::screens;
use crate::site::{Site, UNPLUGGED, emulated};
use crate::stats::text;
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn a_restart_brings_back_the_other_client_s_text_and_message() {
    let mut site = Site::without_daemon();
    site.start_with_state(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json");
    let lines = [None, Some("k"), Some("last")].map(|key| json!({"key": key, "text": "A"}));
    send(&mut pipe, lines);
    wait_until("they show", || site.keys().len() == 2);
    site.ctl("text B").ok();
    site.ctl("post k B").ok();
    site.stop();
    site.start_with_state(ONE_DISPLAY);
    wait_until("the pipe has replayed", || site.message("last").is_some());
    assert_eq!(site.get("Text"), "B");
    assert_eq!(texts(&site), ["k=B", "last=A"]);
    pipe.finish().ok();
    assert_eq!(texts(&site), ["k=B"]);
}

#[test]
fn stats_and_screens_keep_the_same_rule() {
    for (prefix, first) in [("stats", "date"), ("screens", "1")] {
        let mut site = Site::without_daemon();
        site.start_with_state(ONE_DISPLAY);
        let _running = match prefix {
            "stats" => site.spawn("stats --items date,uptime --date-format A --interval 50ms"),
            _ => screens::start(&site, "\n\ntext = 'A'\n\ntext = 'Last'"),
        };
        wait_until("they show", || site.keys().len() == 2);
        let key = format!("{prefix}.{first}");
        site.ctl(&format!("post {key} B")).ok();
        site.stop();
        site.start_with_state(ONE_DISPLAY);
        wait_until("it has replayed", || site.keys().len() == 2);
        assert_eq!(text(&site, &key), "B");
    }
}

#[test]
fn of_two_pipes_on_one_key_the_newer_keeps_it() {
    for restarts in [false, true] {
        let mut site = Site::new(ONE_DISPLAY);
        let [older, _newer] = ["Old", "New"].map(|word| {
            let mut pipe = site.spawn("pipe --json");
            send(
                &mut pipe,
                ["k", word].map(|key| json!({"key": key, "text": word})),
            );
            wait_until(word, || text(&site, word) == word);
            pipe
        });
        if restarts {
            site.stop();
            site.start(ONE_DISPLAY);
            wait_until("both have replayed", || site.keys().len() == 3);
        }
        older.finish().ok();
        assert_eq!(texts(&site), ["k=New", "New=New"]);
    }
}

#[test]
fn a_failed_display_that_no_line_names_does_not_fail_the_pipe() {
    let site = Site::new(&(emulated("hall", "SCD5583A") + UNPLUGGED));
    site.ctl_on("pipe --json", r#"{"text": "Hi", "display": "hall"}"#)
        .ok();
    site.ctl_on("pipe --json", r#"{"text": "Hi"}"#)
        .exits(1, &["/nonexistent/spidev"]);
}

#[test]
fn messages_return_in_order_with_their_display() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --json");
    send(
        &mut pipe,
        ["a", "b", "c"].map(|key| json!({"key": key, "text": key})),
    );
    wait_until("they show", || site.keys().len() == 3);
    site.reconfigure(&emulated("hall", "SCD5583A"));
    wait_until("it has noticed", || pipe.stderr().contains("carrying on"));
    site.reconfigure(ONE_DISPLAY);
    wait_until("they are back", || site.keys().len() == 3);
    assert_eq!(site.keys(), ["a", "b", "c"]);
}

//! `pipe`.

use std::fs;

use crate::site::{Site, UNPLUGGED};
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn each_line_shows_as_soon_as_it_ends() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --align right");
    let inputs: [(&[u8], _); 5] = [
        (b"one\nunfin", "one"),
        (b"ished\r", "unfinished"),
        (b"\n23\xb0C\r\n", "23°C"),
        (b"\n", ""),
        (b"a\0b\n", "ab"),
    ];
    for (input, text) in inputs {
        pipe.feed(input);
        wait_until(text, || site.get("Text") == text);
    }
    pipe.feed(b"last");
    pipe.finish().ok();
    assert_eq!(site.shown(), "    last");
}

#[test]
fn the_last_of_a_flood_stays() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    let flood: String = (1..=50_000).map(|number| format!("{number}\r\n")).collect();
    pipe.feed(flood.as_bytes());
    pipe.finish().ok();
    assert_eq!(site.get("Text"), "50000");
}

#[test]
fn an_endless_line_takes_no_memory() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    let status = format!("/proc/{}/status", pipe.id());
    let peak_kib = || -> usize {
        let status = fs::read_to_string(&status).unwrap();
        let mut words = status
            .split_whitespace()
            .skip_while(|&word| word != "VmHWM:");
        words.nth(1).unwrap().parse().unwrap()
    };
    pipe.feed(b"warm\n");
    wait_until("it has begun", || site.get("Text") == "warm");
    let before = peak_kib();
    pipe.feed(("€".repeat(4 << 20) + "\n").as_bytes());
    wait_until("the line's start shows", || {
        site.get("Text") == "€".repeat(1365)
    });
    assert!(
        peak_kib() < before + 6 * 1024,
        "from {before} to {} KiB",
        peak_kib()
    );
}

#[test]
fn with_a_key_the_message_ends_with_the_pipe() {
    let site = Site::new(&format!("{ONE_DISPLAY}text = 'Rest'"));
    for killed in [false, true] {
        let mut pipe = site.spawn("pipe --key song --priority 4 --start 5");
        pipe.feed(b"abc\n");
        wait_until("it shows", || site.shown() == "Rest abc");
        assert_eq!(site.message("song").unwrap()["priority"], 4);
        if killed {
            drop(pipe);
            wait_until("it has gone", || site.keys().is_empty());
        } else {
            pipe.finish().ok();
        }
        assert_eq!(site.shown(), "Rest    ");
    }
}

#[test]
fn a_new_daemon_gets_the_current_line() {
    let mut site = Site::new(ONE_DISPLAY);
    let mut pipes = [
        site.spawn("pipe --align center"),
        site.spawn("pipe --key k --width 1"),
    ];
    pipes[0].feed(b"ab\n");
    pipes[1].feed(b"!\n");
    wait_until("they show", || site.shown() == "!  ab   ");
    site.stop();
    site.start(ONE_DISPLAY);
    wait_until("they show again", || site.shown() == "!  ab   ");
    for pipe in pipes {
        pipe.finish().ok();
    }
}

#[test]
fn failing_hardware_is_told_once_and_outlasted() {
    let site = Site::new(UNPLUGGED);
    let mut pipe = site.spawn("pipe");
    for line in ["one", "two", "three"] {
        pipe.feed(format!("{line}\n").as_bytes());
        wait_until(line, || site.get("Text") == line);
    }
    site.reconfigure(ONE_DISPLAY);
    let finished = pipe.finish();
    finished.exits(0, &["/nonexistent/spidev"]);
    assert_eq!(finished.stderr.matches("/nonexistent/spidev").count(), 1);
    assert_eq!(site.shown(), "three   ");
}

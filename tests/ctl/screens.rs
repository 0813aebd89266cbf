//! `screens`, and what `stats` shares with it.

use std::fs;
use std::process::Command;

use dotmatrixd::client::{EndReason, Event};
use rustix::process::Signal;

use crate::pipe_json::texts;
use crate::process::{Finished, Process};
use crate::site::{Site, emulated};
use crate::stats::text;
use crate::support::{ONE_DISPLAY, project_file, wait_until};

/// Writes a screens file. Blank lines separate the screens, and the first part is the defaults.
pub fn write(site: &Site, keys: &str) {
    site.write("screens.toml", keys.replace("\n\n", "\n[[screen]]\n"));
}

fn command(site: &Site, flags: &str, keys: &str) -> Command {
    write(site, keys);
    let mut command = site.command(&format!("screens {flags}"));
    command.arg(site.path("screens.toml"));
    command
}

pub fn start(site: &Site, keys: &str) -> Process {
    Process::start(&mut command(site, "", keys))
}

#[track_caller]
pub fn once(site: &Site, keys: &str) -> Finished {
    Process::start(&mut command(site, "--once", keys)).finish()
}

/// Waits until the messages are these, given as `NAME=TEXT` in order of name.
#[track_caller]
pub fn expect(site: &Site, expected: &[&str]) {
    wait_until(&format!("{expected:?}"), || {
        let mut texts = texts(site);
        texts.sort();
        let texts = texts.iter().map(|it| it.trim_start_matches("screens."));
        texts.eq(expected.iter().copied())
    });
}

/// The next three turns from that of screen 1, where each screen lights the cell of its number.
async fn round(site: &Site) -> Vec<usize> {
    let mut frames = site.display().await.frames().await.unwrap();
    let mut turns = Vec::new();
    while turns.len() < 3 {
        let dots = frames.next().await.unwrap().dots;
        let cell = dots.iter().position(|&row| row != 0).unwrap() / 5;
        if (cell == 1 || !turns.is_empty()) && turns.last() != Some(&cell) {
            turns.push(cell);
        }
    }
    turns
}

#[test]
fn once_reads_every_source_without_a_daemon() {
    let site = Site::without_daemon();
    site.write("w1/28-b/t", "99000\n");
    site.write("w1/28-a/t", "21500\n");
    site.write("a[1].txt", b"\xff\xfe5\0\xac\x20\r\0\n\0");
    let screens = r#"

        stat = 'hostname'

        stat = 'memory'
        text = '{{ raw[:4] }}{{ raw | length }} {{ 0 < value < 100 }}'

        time = '%%%z'

        until = 2000-01-01

        until = 2999-01-01
        text = '{{ value > 300000 }} {{ raw == value ~ "d" }}'

        file = 'w1/28-*/t'
        text = '{{ (value / 1000 * 1.8 + 32) | round(1) }}°F'

        file = 'a[1].txt'

        name = 'lines'
        command = 'ls w1; printf "\033[31m{{ 7 }}\n\n"'

        follow = 'printf "{\n  \"text\": \"<span>A &amp; B</span>\"\n}\n\n"; sleep 600'
        text = '{{ value.text }}'
        markup = true

        command = 'echo 0'
        when = 'value > 0'

        text = 'Hi'"#;
    let finished = Process::start(command(&site, "--once", screens).env("TZ", "XXX-5:45")).finish();
    let hostname = rustix::system::uname();
    let expected = [
        &format!("1\t{}", hostname.nodename().to_str().unwrap()),
        "2\tMEM 8 True",
        "3\t%+0545",
        "5\tTrue True",
        "6\t70.7°F",
        "7\t5€",
        "lines\t28-a\\n28-b\\n\\u{1b}[31m{{ 7 }}",
        "9\tA & B",
        "11\tHi",
    ];
    assert_eq!(finished.stderr, "");
    assert_eq!(Vec::from_iter(finished.ok().lines()), expected);
}

#[test]
fn once_words_items_for_the_daemon_s_display_and_reports_failures() {
    let site = Site::new(&format!("{ONE_DISPLAY}modules = 2"));
    let screens = "

        stat = 'memory'

        file = 'absent'
        unavailable = '--'

        file = '/dev/zero'

        follow = 'sleep 600'
        time-limit = 0.1

        follow = 'true'

        stat = 'temperature'
        sensor = 'nonesuch'

        file = 'large'

        text = 'Hall'
        display = 'hall'
        unavailable = 'none'";
    site.write("large", vec![b'x'; 65537]);
    let finished = once(&site, screens);
    let causes = [
        "screen \"2\": cannot read /",
        "absent: No such file",
        "screen \"3\": cannot read /dev/zero: it is not a regular file",
        "screen \"4\": the command wrote no line within its time-limit of 100ms",
        "screen \"5\": the command ended without a line",
        "screen \"6\": no sensor is named \"nonesuch\"",
        "large: it is larger than the limit of 64 KiB",
        "no display \"hall\"; the displays are main",
        "7 of 8 screens failed",
    ];
    finished.exits(1, &causes);
    assert!(finished.stdout.starts_with("1\tMEMORY ") && finished.stdout.ends_with("%\n2\t--\n"));
    assert!(site.keys().is_empty());
}

#[test]
fn summer_time_comes_from_the_system_s_zone() {
    let site = Site::without_daemon();
    let shim = site.path("clock.so");
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-o"]).arg(&shim);
    Process::start(cc.arg(project_file("tests/rig/clock.c")))
        .finish()
        .ok();
    let screens = "

        time = '%A %H'
        locale = 'de_DE'

        until = 2027-03-28 06:00
        text = '{{ raw[:3] }}'

        until = 2027-10-31 06:00
        text = '{{ raw[:4] }}'";
    // Each is just past midnight in Berlin, on a night when the clocks change.
    for (instant, expected) in [
        (1_806_188_405, "1\tSonntag 00\n2\t4:5\n3\t217d\n"),
        (1_824_933_605, "1\tSonntag 00\n3\t6:59\n"),
    ] {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64;
        fs::remove_file(site.path("clock")).ok();
        std::os::unix::fs::symlink((instant - now).to_string(), site.path("clock")).unwrap();
        let mut command = command(&site, "--once", screens);
        command.env("LD_PRELOAD", &shim).env("TZ", "Europe/Berlin");
        let finished = Process::start(command.env("RIG_DIR", site.path(""))).finish();
        assert_eq!(finished.ok(), expected);
    }
}

#[test]
fn check_runs_nothing_and_names_the_line() {
    let site = Site::without_daemon();
    let run = |flags, keys| Process::start(&mut command(&site, flags, keys)).finish();
    let said = run("--check", "\n\ncommand = 'touch ran'").ok();
    assert!(said.ends_with("screens.toml: 1 screen, no mistakes\n"));
    for flags in ["--check", "--once", ""] {
        let mistake = [
            "screens.toml:5: screen \"2\": unknown key",
            "\n  Did you mean",
        ];
        run(flags, "\n\ncommand = 'touch ran'\n\ntiem = '%R'").exits(1, &mistake);
    }
    assert!(!site.path("ran").exists());
    site.ctl("screens /nonexistent").exits(1, &["cannot read"]);
}

#[tokio::test]
async fn the_order_is_the_file_s_across_failures_and_restarts() {
    let mut site = Site::new(ONE_DISPLAY);
    let screen = |digit| format!("\n\nfile = '{digit}'");
    let defaults = "every = '50ms'\ndwell = 0\ntext = '{{ \" \" * value }}#'".to_owned();
    let _screens = start(&site, &(defaults + &[1, 2, 3].map(screen).concat()));
    for (count, digit) in (1..).zip(["3", "2", "1"]) {
        site.write(digit, digit);
        wait_until("it shows", || site.keys().len() == count);
    }
    assert_eq!(round(&site).await, [1, 2, 3]);

    fs::remove_file(site.path("3")).unwrap();
    wait_until("it has gone", || site.keys().len() == 2);
    site.write("3", "3");
    wait_until("it is back", || site.keys().len() == 3);
    assert_eq!(round(&site).await, [1, 2, 3]);

    site.stop();
    site.start(ONE_DISPLAY);
    wait_until("all are back", || site.keys().len() == 3);
    assert_eq!(round(&site).await, [1, 2, 3]);
}

#[tokio::test]
async fn an_alert_has_one_turn_in_front_although_its_value_keeps_changing() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("post other Other --priority 50").ok();
    let counter = "follow = 'n=90; while echo $((n += 1)); do sleep 0.02; done'";
    let mut events = site.display().await.events().await.unwrap();
    let _screens = start(
        &site,
        &format!("\n\n{counter}\nalert = 'value > 90'\ndwell = '300ms'"),
    );
    loop {
        if let Event::MessageEnded { key, reason, .. } = events.next().await.unwrap() {
            // It could not have finished without being in view, over the other message.
            assert_eq!((&*key, reason), ("screens.alert.1", EndReason::Finished));
            break;
        }
    }
    assert_eq!(site.shown(), "Other   ");
    assert_eq!(site.message("screens.1").unwrap()["blink"], true);
}

#[test]
fn sighup_takes_a_good_file_and_ignores_a_bad_one() {
    let site = Site::new(&(emulated("hall", "SCD5583A") + ONE_DISPLAY));
    let mut screens = start(&site, "\n\ntext = 'A'\n\ntext = 'B'");
    expect(&site, &["1=A", "2=B"]);
    write(&site, "\n\ntext = 'X'\n\ntext = '{{'");
    screens.signal(Signal::HUP);
    wait_until("it says so", || {
        screens.stderr().contains("screens.toml:5: ")
    });
    assert!(screens.stderr().contains("keeping the old screens") && screens.is_running());
    expect(&site, &["1=A", "2=B"]);

    write(&site, "\n\ntext = 'C'\n\ntext = 'B'\ndisplay = 'hall'");
    screens.signal(Signal::HUP);
    expect(&site, &["1=C"]);
    wait_until("it has moved", || {
        site.ctl("status -d hall").ok().contains("screens.2")
    });
    screens.signal(Signal::TERM);
    screens.finish().ok();
    expect(&site, &[]);
}

#[test]
fn a_screen_that_the_daemon_cannot_show_costs_only_itself() {
    let site = Site::new(ONE_DISPLAY);
    let keys = "every = 0.05

        stat = 'uptime'
        start = 99

        text = 'Hall'
        display = 'hall'

        command = 'echo x >>runs; wc -l <runs'";
    let screens = start(&site, keys);
    wait_until("the third goes on", || {
        text(&site, "screens.3").parse().unwrap_or(0) > 3
    });
    site.reconfigure(&(emulated("hall", "SCD5583A") + ONE_DISPLAY));
    wait_until("the second shows", || {
        site.ctl("status -d hall").ok().contains("\"Hall\"")
    });
    let said = screens.stderr();
    assert_eq!(
        said.matches("screen \"1\": start 99 is out of range")
            .count(),
        1,
        "{said}"
    );
    assert_eq!(said.matches("hall").count(), 1, "{said}");
    assert!(said.contains("no display \"hall\"; the displays are main"));
}

#[test]
fn stats_has_a_hostname_a_locale_and_blinking_characters() {
    let site = Site::new(&format!("{ONE_DISPLAY}modules = 3"));
    let flags = "--items hostname,date,clock --clock-format %A --blink-characters 2";
    let _stats = site.spawn(&format!("stats --locale fr_FR --fahrenheit {flags}"));
    wait_until("they show", || site.keys().len() == 3);
    let hostname = rustix::system::uname();
    assert_eq!(
        text(&site, "stats.hostname"),
        hostname.nodename().to_str().unwrap()
    );
    wait_until("both name the day in French", || {
        let (day, date) = (text(&site, "stats.clock"), text(&site, "stats.date"));
        (day.ends_with("di") || day == "dimanche") && date.starts_with(&format!("{}. ", &day[..3]))
    });
    let clock = site.message("stats.clock").unwrap();
    assert!(clock["blink-characters"][0] == 2 && clock["order"] == 0);
    site.ctl("stats --locale french").exits(2, &["de_DE"]);
}

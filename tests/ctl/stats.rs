//! `stats`.

use std::collections::HashSet;
use std::fs;

use rustix::process::Signal;

use crate::process::Process;
use crate::site::{Site, emulated};
use crate::support::{ONE_DISPLAY, wait_until};

pub fn text(site: &Site, key: &str) -> String {
    let text = site
        .message(key)
        .map(|message| message["text"].as_str().unwrap().to_owned());
    text.unwrap_or_default()
}

#[test]
fn the_chosen_items_take_turns() {
    let site = Site::new(ONE_DISPLAY);
    let stats = site.spawn("stats --items uptime,cpu,memory --dwell 100ms --interval 50ms");
    let mut seen = HashSet::new();
    wait_until("each has shown", || {
        seen.extend(site.shown().split_whitespace().next().map(str::to_owned));
        seen == ["UP", "CPU", "MEM"].map(str::to_owned).into()
    });
    assert_eq!(site.keys(), ["stats.uptime", "stats.cpu", "stats.memory"]);
    stats.signal(Signal::TERM);
    stats.finish().ok();
    wait_until("its messages have gone", || site.keys().is_empty());
}

#[test]
fn by_default_all_that_can_be_read_shows_and_fits() {
    for (part, width) in [
        ("SCD5583A", 8),
        ("SCD55100", 10),
        ("SCF5740", 4),
        ("PLCD5580", 8),
    ] {
        let site = Site::new(&emulated("main", part));
        let stats = site.spawn("stats");
        wait_until("the last item is there", || {
            site.message("stats.clock").is_some()
        });
        for item in [
            "cpu",
            "sparkline",
            "memory",
            "load",
            "disk",
            "uptime",
            "clock",
        ] {
            let text = text(&site, &format!("stats.{item}"));
            assert!(
                (1..=width).contains(&text.chars().count()),
                "{item} on {part}: {text:?}"
            );
            assert!(text.is_ascii() || !part.starts_with("PLCD"), "{text:?}");
        }
        assert!(site.message("stats.date").is_none());
        assert_eq!(stats.stderr(), "");
        drop(stats);
        wait_until("its messages have gone", || site.keys().is_empty());
    }
}

#[test]
fn the_figures_are_the_machine_s() {
    let site = Site::new(ONE_DISPLAY);
    let zone = ("TZ", "XXX-5:45");
    let mut command = site.command("stats --items disk,clock,load --interval 50ms");
    let _stats = Process::start(command.envs([zone]));
    let run = |program, arguments: &[&str]| {
        Process::start(site.program(program).args(arguments).envs([zone]))
            .finish()
            .ok()
    };
    let number = |text: &str| {
        text.trim_matches(|c: char| !c.is_ascii_digit())
            .parse::<f64>()
    };
    let near = |key, truth: &str| {
        number(&text(&site, key)).is_ok_and(|shown| (shown - number(truth).unwrap()).abs() <= 1.0)
    };
    wait_until("the clock agrees", || {
        text(&site, "stats.clock") == run("date", &["+%R"]).trim()
    });
    wait_until("df agrees", || {
        near("stats.disk", &run("df", &["--output=pcent", "/"]))
    });
    wait_until("the load agrees", || {
        let loads = fs::read_to_string("/proc/loadavg").unwrap();
        near("stats.load", loads.split(' ').next().unwrap())
    });
}

#[test]
fn the_clock_and_the_date_take_patterns() {
    let site = Site::new(&format!("{ONE_DISPLAY}modules = 2"));
    let local = [("TZ", "XXX-5:45"), ("LC_ALL", "C")];
    let agrees = |key: &str, pattern: &str| {
        wait_until(pattern, || {
            let mut date = site.program("date");
            let date = Process::start(date.arg(format!("+{pattern}")).envs(local));
            date.finish().ok().trim_end() == text(&site, key)
        });
    };
    let mut plain = site.command("stats --items date --key plain");
    let _plain = Process::start(plain.envs(local));
    let mut own = site.command("stats --items clock,date --date-format %d.%m.%y --clock-format");
    let _own = Process::start(own.arg("%-I:%M %p").envs(local));
    agrees("plain.date", "%a %-d %b %Y");
    agrees("stats.clock", "%-I:%M %p");
    agrees("stats.date", "%d.%m.%y");

    for flag in ["--clock-format", "--date-format"] {
        site.ctl(&format!("stats {flag} %Q"))
            .exits(2, &[flag, "strftime"]);
    }
}

#[test]
fn a_clock_with_seconds_ticks_whatever_the_interval() {
    let site = Site::new(ONE_DISPLAY);
    let _stats = site.spawn("stats --items clock --clock-format %T --interval 1h");
    let mut seen = HashSet::new();
    // Ticking by the minute, it could show no more than a blank and two times in the time allowed.
    wait_until("it has ticked twice", || {
        seen.insert(text(&site, "stats.clock"));
        seen.iter().filter(|time| !time.is_empty()).count() == 3
    });
}

#[test]
fn an_interface_can_be_named_but_a_sensor_must_exist() {
    let site = Site::new(ONE_DISPLAY);
    let _loopback = site.spawn("stats --items ip --interface lo --key lo");
    wait_until("its address shows", || text(&site, "lo.ip") == "127.0.0.1");
    let absent = site.spawn("stats --items ip --interface nonesuch0");
    wait_until("it says so", || {
        text(&site, "stats.ip") == "NO IP" && absent.stderr().contains("no interface is named")
    });
    let refused = site.ctl("stats --sensor nonesuch");
    refused.exits(1, &["no sensor is named \"nonesuch\"; this machine has: "]);
}

#[test]
fn a_missing_reading_is_skipped_with_a_note() {
    let site = Site::new(ONE_DISPLAY);
    // /proc has no blocks, so there is no share of them to tell.
    let stats = site.spawn("stats --items disk,clock --disk /proc");
    wait_until("the clock is there", || site.keys() == ["stats.clock"]);
    wait_until("it has said so", || {
        stats.stderr().contains("skipping disk")
    });
}

#[test]
fn a_threshold_raises_a_blinking_alert() {
    let site = Site::new(ONE_DISPLAY);
    let _stats = site.spawn("stats --items clock --alert cpu=101,memory=0 --key pc --priority 2");
    wait_until("the alert shows", || site.shown().starts_with("MEM"));
    assert_eq!(site.keys(), ["pc.clock", "pc.alert.memory"]);
    let alert = site.message("pc.alert.memory").unwrap();
    assert!(
        alert["blink"] == true && alert["priority"] == 102,
        "{alert}"
    );
}

#[test]
fn an_alert_ends_when_its_reading_does() {
    let site = Site::new(ONE_DISPLAY);
    let disk = tempfile::tempdir().unwrap();
    let mut command = site.command("stats --items clock --interval 50ms --alert disk=0 --disk");
    let _stats = Process::start(command.arg(disk.path()));
    wait_until("it is raised", || {
        site.message("stats.alert.disk").is_some()
    });
    drop(disk);
    wait_until("it has ended", || site.keys() == ["stats.clock"]);
}

#[test]
fn it_carries_on_across_restarts_and_reloads_and_refits() {
    let mut site = Site::new(ONE_DISPLAY);
    // So long an interval that only the daemon's signals can explain a prompt return.
    let mut stats = site.spawn("stats --items memory --interval 1h");
    wait_until("it shows", || site.shown().starts_with("MEM "));
    site.stop();
    site.start(&format!("{ONE_DISPLAY}modules = 2"));
    wait_until("it shows in full", || site.shown().starts_with("MEMORY "));
    site.reconfigure(ONE_DISPLAY);
    wait_until("it is short again", || {
        text(&site, "stats.memory").starts_with("MEM ")
    });
    assert!(stats.is_running());
}

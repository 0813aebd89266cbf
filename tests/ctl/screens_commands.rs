//! The commands of `screens`, when they behave and when they do not.

use std::fs;
use std::io::Write;
use std::path::Path;

use rustix::fs::{CWD, Mode, mkfifoat};
use rustix::process::Signal;

use crate::screens::{expect, once, start, write};
use crate::site::Site;
use crate::stats::text;
use crate::support::{ONE_DISPLAY, wait_for, wait_until};

/// Starts children that stay in the process group, leave it, and leave the session and their
/// parent too. Each writes its ID to `pids`.
const FORKS: &str = "for how in '' 'timeout 600' 'setsid --fork env -i'; do \
    $how sh -c 'echo $$ >>pids; exec sleep 600' & done; \
    until [ $(cat pids | wc -l) -ge 3 ]; do sleep 0.01; done 2>/dev/null";

/// Waits until the file lists this many processes, and gives them.
fn pids(site: &Site, count: usize) -> Vec<String> {
    wait_for("the children to start", || {
        let pids = fs::read_to_string(site.path("pids")).ok()?;
        Some(Vec::from_iter(pids.lines().map(str::to_owned))).filter(|pids| pids.len() >= count)
    })
}

fn any_is_alive(pids: &[String]) -> bool {
    pids.iter().any(|pid| Path::new("/proc").join(pid).exists())
}

#[test]
fn no_child_outlives_its_command() {
    for (end, status) in [("echo done", 0), ("exit 3", 1), ("kill 0", 1), ("yes", 1)] {
        let site = Site::without_daemon();
        once(&site, &format!("\n\ncommand = '''{FORKS}; {end}'''")).exits(status, &[]);
        assert!(!any_is_alive(&pids(&site, 3)), "{end}");
    }
}

#[test]
fn no_child_outlives_a_reload_or_the_program_however_that_ends() {
    let site = Site::new(ONE_DISPLAY);
    for (source, signal) in [
        ("follow", Signal::HUP),
        ("command", Signal::TERM),
        ("follow", Signal::KILL),
    ] {
        let keys = format!("time-limit = 600\n\n{source} = '''{FORKS}; wait'''");
        let screens = start(&site, &keys);
        let children = pids(&site, 3);
        assert!(any_is_alive(&children));
        write(&site, "\n\ntext = 'Hi'");
        screens.signal(signal);
        wait_until("they have gone", || !any_is_alive(&children));
        fs::remove_file(site.path("pids")).unwrap();
    }
}

#[test]
fn a_command_that_hangs_floods_or_fails_costs_only_its_own_screen() {
    let site = Site::new(ONE_DISPLAY);
    let keys = r#"every = '50ms'

        command = 'echo x >>runs; wc -l <runs'

        command = 'echo waiting >&2; echo $$ >>pids; exec sleep 600'
        time-limit = '1s'

        command = 'yes'

        command = 'yes noise >&2'
        time-limit = 600

        command = 'echo stale; printf "first\nno \033route\n" >&2; exit 7'
        unavailable = 'Down'

        follow = 'cat /dev/zero'

        follow = 'yes Busy'"#;
    let screens = start(&site, keys);
    assert!(!any_is_alive(&pids(&site, 2)[..1]));
    let runs = || text(&site, "screens.1").parse().unwrap_or(0);
    let before = runs();
    wait_until("the others go on", || {
        runs() > before + 1 && site.keys().len() == 3 && screens.stderr().matches('\n').count() >= 4
    });
    assert_eq!(
        [text(&site, "screens.5"), text(&site, "screens.7")],
        ["Down", "Busy"]
    );
    let said = screens.stderr().replace("dotmatrixctl: screen ", "");
    let mut said = Vec::from_iter(said.lines());
    said.sort();
    let expected = [
        "\"2\": the command exceeded its time-limit of 1s: waiting",
        "\"3\": cannot read the command's output: it is longer than 64 KiB",
        "\"5\": the command exited with status 7: no \\u{1b}route",
        "\"6\": cannot read the command's output: it is longer than 64 KiB",
    ];
    assert_eq!(said, expected);
    assert!(screens.peak_kib() < 40 * 1024, "{} KiB", screens.peak_kib());
}

#[test]
fn follow_shows_each_reading_and_starts_again() {
    let site = Site::new(ONE_DISPLAY);
    let path = site.path("topic");
    mkfifoat(CWD, &path, Mode::RWXU).unwrap();
    let keys = "\n\nfollow = 'cat topic; exit 1'\ntext = '{{ value.AM2301.Humidity }}%'
        alert = 'value.AM2301.Humidity > 90'";
    let screens = start(&site, keys);
    let open = || fs::OpenOptions::new().write(true).open(&path).unwrap();
    let mut topic = open();
    for (input, expected) in [
        ("{\"AM2301\": {\"Humidity\": 48.2}}\n\n", &["1=48.2%"][..]),
        ("Offline\n", &[]),
        (
            "{\"AM2301\": {\n{\n \"AM2301\":\n {\"Humidity\": 50}\n}\n",
            &["1=50%"],
        ),
        ("{\"AM2301\": {\"Humidity\": null}}\n", &[]),
        ("{\"AM2301\": {\"Humidity\": \"$(touch ran)\"}}\n", &[]),
        ("{\"AM2301\": {\"Humidity\": \"9.5\"}}\n", &["1=9.5%"]),
    ] {
        topic.write_all(input.as_bytes()).unwrap();
        expect(&site, expected);
    }
    wait_until("a later empty line hides it", || {
        topic.write_all(b"\n").unwrap();
        site.keys().is_empty()
    });
    drop(topic);
    wait_until("it has failed", || {
        screens.stderr().contains("exited with status 1")
    });
    let mut topic = open();
    topic
        .write_all(b"{\"AM2301\": {\"Humidity\": 1}}\n")
        .unwrap();
    expect(&site, &["1=1%"]);
    let cause = "text cannot use the reading \"Offline\": `value.AM2301` is missing or null";
    assert!(screens.stderr().contains(cause), "{}", screens.stderr());
    assert!(!site.path("ran").exists());
}

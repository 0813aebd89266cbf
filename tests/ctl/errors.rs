//! Finding the daemon and the display, and what is said when that or anything else fails.

use std::fs::File;
use std::io;

use crate::process::Process;
use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{BusProgram, NAME, ONE_DISPLAY, wait_until};

pub const SYSTEM: &str = "DBUS_SYSTEM_BUS_ADDRESS";
const SESSION: &str = "DBUS_SESSION_BUS_ADDRESS";
pub const NO_BUS: &str = "unix:path=/nonexistent/bus";

#[test]
fn the_system_bus_comes_first_but_only_with_the_daemon_on_it() {
    let (system, session) = (Site::new(ONE_DISPLAY), Site::new(ONE_DISPLAY));
    let empty = Site::without_daemon();
    let run = |line: &str, system_bus: &str| {
        Process::start(session.command(line).env(SYSTEM, system_bus))
            .finish()
            .ok();
        [system.get("Text"), session.get("Text")]
    };
    assert_eq!(run("text A", system.address()), ["A", ""]);
    assert_eq!(run("--session text B", system.address()), ["A", "B"]);
    assert_eq!(run("text C", empty.address()), ["A", "C"]);
    assert_eq!(run("text D", NO_BUS), ["A", "D"]);
    assert_eq!(run("text E --system", system.address()), ["E", "D"]);
}

#[test]
fn no_daemon() {
    let site = Site::without_daemon();
    let remedy = [
        "not running",
        "systemctl start dotmatrixd",
        "dotmatrixd --demo",
    ];
    for line in [
        "status",
        "--system text Hi",
        "--session watch",
        "pipe",
        "stats",
        "reload",
    ] {
        site.ctl(line).exits(1, &remedy);
    }
    let without_bus =
        |line| Process::start(site.command(line).env(SYSTEM, NO_BUS).env(SESSION, "junk")).finish();
    without_bus("status").exits(1, &remedy);
    without_bus("--system status").exits(1, &["cannot connect to the system bus", "dotmatrixd"]);
}

#[test]
fn a_daemon_that_the_bus_can_start_is_started_by_passing_commands_alone() {
    let site = Site::with_activation();
    for line in ["stats", "reload"] {
        site.ctl(line).exits(1, &["not running"]);
    }
    assert!(!site.was_activated());
    site.ctl("text Hi")
        .exits(1, &["the bus cannot start dotmatrixd"]);
    assert!(site.was_activated());
}

#[test]
fn the_bus_s_reason_for_a_failed_start_is_kept() {
    let site = Site::with_activation_by(BusProgram::chosen());
    let mut busctl = site.program("busctl");
    busctl.args(["call", NAME, "/", "org.freedesktop.DBus.Peer", "Ping"]);
    let said = Process::start(&mut busctl).finish().stderr;
    let reason = said.trim().strip_prefix("Call failed: ").unwrap();
    site.ctl("text Hi")
        .exits(1, &["the bus cannot start dotmatrixd", reason]);
}

#[test]
fn a_running_daemon_comes_before_one_that_could_be_started() {
    let (system, session) = (Site::with_activation(), Site::new(ONE_DISPLAY));
    Process::start(session.command("text Hi").env(SYSTEM, system.address()))
        .finish()
        .ok();
    assert!(!system.was_activated());
}

#[test]
fn commands_that_run_on_do_not_bring_back_a_stopped_daemon() {
    let mut site = Site::with_activation();
    site.start(ONE_DISPLAY);
    let stats = site.spawn("stats --items sparkline --interval 50ms");
    let mut pipe = site.spawn("pipe");
    let watch = site.spawn("watch");
    pipe.feed(b"one\n");
    wait_until("all are at work", || {
        site.get("Text") == "one" && !site.keys().is_empty() && !watch.stdout().is_empty()
    });
    site.stop();
    pipe.feed(b"two\n");
    wait_until("all have noticed", || {
        [stats.stderr(), pipe.stderr(), watch.stdout()]
            .iter()
            .all(|s| s.contains("not running"))
    });
    pipe.finish().exits(1, &["not running"]);
    assert!(!site.was_activated());
}

#[test]
fn access_denied() {
    let mut site = Site::read_only();
    site.start(ONE_DISPLAY);
    for line in ["text Hi", "power off", "post k Hi", "stats", "test"] {
        site.ctl(line)
            .exits(1, &["access denied", "group dotmatrix"]);
    }
    site.ctl("reload").exits(1, &["access denied", "root"]);
    for line in [
        "status",
        "brightness",
        "watch --once",
        "screenshot - --record 0.1",
    ] {
        site.ctl(line).ok();
    }
}

#[test]
fn the_display_is_the_named_one_the_only_one_or_main() {
    let site = Site::new(&emulated("clock", "SCD5583A"));
    site.ctl("text Only").ok();

    site.reconfigure(&(emulated("clock", "SCD5583A") + &emulated("desk", "SCD5583A")));
    site.ctl("text Hi").exits(1, &["clock, desk", "--display"]);
    site.ctl("--display no/such text Hi")
        .exits(1, &["no/such", "clock, desk"]);

    site.reconfigure(&(emulated("clock", "SCD5583A") + ONE_DISPLAY));
    assert!(site.ctl("status -d clock").ok().contains("Only"));
    site.ctl("text Main").ok();
    site.ctl("text Named --display clock").ok();
    assert_eq!(site.get("Text"), "Main");
    assert!(site.ctl("status -d clock").ok().contains("Named"));
}

#[test]
fn no_change_succeeds_on_failed_hardware() {
    let site = Site::new(UNPLUGGED);
    let changes = [
        "text Hi",
        "clear",
        "brightness 20",
        "blink on",
        "power off",
        "post k Hi",
    ];
    for line in changes.into_iter().chain(["withdraw k", "pipe", "test"]) {
        site.ctl(line).exits(1, &["/nonexistent/spidev"]);
    }
}

#[test]
fn wrong_usage_is_found_without_a_daemon() {
    let site = Site::without_daemon();
    for (line, hint) in [
        ("", "Usage"),
        ("txet Hi", "text"),
        ("text", "<TEXT>"),
        ("--system --session status", "--session"),
        ("--system status --session", "--session"),
        ("text Hi --align middle", "center"),
        ("text Hi --scroll-speed 99", "0.1 to 50"),
        ("brightness 101", "0 to 100"),
        ("brightness nan", "0 to 100"),
        ("brightness +-5", "0 to 100"),
        ("blink maybe", "on, off"),
        ("blink on --period 5ms", "100ms"),
        ("post k Hi --timeout soon", "500ms"),
        ("post k Hi --timeout 1500h", "at most 49 days"),
        ("post k Hi --until-disconnect", "--wait"),
        ("post k --frame xyz", "hex"),
        ("pipe --priority 3", "--key"),
        ("pipe --blink", "--key"),
        ("stats --items cpu,mood", "temperature"),
        ("stats --interval 0", "50ms"),
        ("stats --alert clock=12", "temperature"),
        ("stats --disk /nonexistent", "No such file"),
        ("screenshot x.png --scale 0", "3..=20"),
    ] {
        site.ctl(line).exits(2, &[hint]);
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly_but_a_full_disk_is_a_failure() {
    let site = Site::new(ONE_DISPLAY);
    let lines = [
        "status",
        "status --json",
        "brightness",
        "watch",
        "screenshot -",
        "test",
    ];
    for line in lines.into_iter().chain(["completions bash", "--help"]) {
        let (_, closed) = io::pipe().unwrap();
        let finished = Process::writing_to(&mut site.command(line), closed).finish();
        assert_eq!((finished.code, &*finished.stderr), (Some(0), ""), "{line}");
    }
    let full = File::create("/dev/full").unwrap();
    Process::writing_to(&mut site.command("status"), full)
        .finish()
        .exits(1, &["cannot write"]);
}

use std::{fs, os::unix::net::UnixDatagram, process::Output, time::Duration};

use rustix::process::Signal;

use crate::{
    main_with,
    peer::{Peer, call},
    start,
    support::{Bus, DAEMON, Daemon, ONE_DISPLAY, wait_until},
};

fn run(bus: &Bus, config: &str, flags: &[&str]) -> (Option<i32>, String) {
    fs::write(bus.path("other.toml"), config).unwrap();
    let mut command = bus.command(DAEMON);
    let Output {
        status,
        stdout,
        stderr,
    } = command
        .current_dir(bus.path(""))
        .args(["--config", "other.toml"])
        .args(flags)
        .output()
        .unwrap();
    (
        status.code(),
        String::from_utf8([stdout, stderr].concat()).unwrap(),
    )
}

/// A display whose device does not exist.
fn unplugged(bus: &Bus) -> String {
    format!(
        "[display.main]\npart = 'SCD5583A'\nspi = {:?}\n",
        bus.path("spidev0.0")
    )
}

#[test]
fn a_wrong_config_exits_with_file_line_and_remedy() {
    let bus = Bus::start();
    let expected = "dotmatrixd: other.toml:4: display \"main\": unknown key \"txet\"\n  Did you mean \"text\"?\n";
    for flags in [&[][..], &["--check"]] {
        assert_eq!(
            run(&bus, &main_with("txet = 'x'"), flags),
            (Some(1), expected.to_owned())
        );
    }
    let summary = "main: 8 characters, SPI with chip select as LOAD: SCD5583A\n";
    assert_eq!(
        run(&bus, &unplugged(&bus), &["--check"]),
        (Some(0), summary.to_owned())
    );
}

#[test]
fn a_second_daemon_exits_and_leaves_the_first_alone() {
    let (bus, _daemon) = start(&main_with("text = 'first'"));
    let (code, output) = run(
        &bus,
        &unplugged(&bus),
        &["--session", "--state-file", "state"],
    );
    assert!(
        code == Some(1) && output.starts_with("dotmatrixd: io.dotmatrix1 is taken"),
        "{output}"
    );
    assert!(!bus.path("state").exists());
    assert_eq!(bus.shown(), "first");
}

#[test]
fn either_signal_ends_it_with_status_0() {
    for signal in [Signal::TERM, Signal::INT] {
        let (_bus, mut daemon) = start(ONE_DISPLAY);
        daemon.process.signal(signal);
        assert_eq!(daemon.process.wait().code(), Some(0));
    }
}

#[test]
fn a_missing_device_fails_its_display_and_emulate_needs_none() {
    let bus = Bus::start();
    let daemon = Daemon::start(&bus, &unplugged(&bus));
    bus.run(&["SetText", "s", "accepted"]);
    let error = Peer::join(&bus).ask(&call("Flush", &())).unwrap_err();
    assert!(
        error.starts_with("io.dotmatrix1.Error.Hardware: cannot open /"),
        "{error}"
    );
    assert!(error.contains("dtparam=spi=on"), "{error}");
    assert_eq!(bus.get("main", "State"), "s \"failed\"");
    drop(daemon);

    let _daemon = Daemon::start_with(&bus, &unplugged(&bus), |command| {
        command.arg("--emulate");
    });
    bus.run(&["Flush"]);
    assert_eq!(bus.get("main", "Emulated"), "b true");
}

/// The whole seconds left on the daemon's one timer, as the kernel has it, if it is running.
fn timer(daemon: &Daemon) -> Option<u64> {
    let descriptors = fs::read_dir(format!("/proc/{}/fdinfo", daemon.pid())).unwrap();
    let all: String = descriptors
        .filter_map(|entry| fs::read_to_string(entry.ok()?.path()).ok())
        .collect();
    let [value] = Vec::from_iter(
        all.lines()
            .filter_map(|line| line.strip_prefix("it_value: (")),
    )[..] else {
        panic!("not one timer in {all}");
    };
    (value != "0, 0)").then(|| value.split(',').next().unwrap().parse().unwrap())
}

#[test]
fn at_rest_no_timer_runs_but_the_refresh() {
    for (refresh, at_rest) in [(0, None), (100_000, Some(99))] {
        let (bus, daemon) = start(&main_with(&format!("refresh-seconds = {refresh}")));
        let rests = || timer(&daemon).map(|seconds| seconds / 1000) == at_rest;
        bus.run(&["SetText", "s", "this is long enough to scroll"]);
        wait_until("the scroll's timer", || timer(&daemon) == Some(0));
        bus.post("cover", "still", &[]);
        wait_until("rest under a still message", rests);
        bus.run(&["Withdraw", "s", "cover"]);
        bus.set("main", &["Powered", "b", "false"]).unwrap();
        wait_until("rest in the dark", rests);

        let mut watcher = Peer::join(&bus);
        watcher.ask(&call("Watch", &())).unwrap();
        watcher.signal("FrameChanged");
        drop(watcher);
        wait_until("the watcher to be forgotten", rests);
    }
}

#[test]
fn systemd_hears_of_readiness_reloads_and_the_stop_and_its_watchdog_is_fed() {
    let bus = Bus::start();
    let socket = UnixDatagram::bind(bus.path("notify")).unwrap();
    socket
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    let daemon = Daemon::start_with(&bus, ONE_DISPLAY, |command| {
        // The watchdog is for the process that WATCHDOG_PID names.
        let mut shell = bus.command("sh");
        shell
            .args(["-c", "WATCHDOG_PID=$$ exec \"$@\"", "-", DAEMON])
            .args(command.get_args());
        shell
            .env("NOTIFY_SOCKET", bus.path("notify"))
            .env("WATCHDOG_USEC", "200000");
        shell.stderr(std::process::Stdio::null());
        *command = shell;
    });
    let hear = |wanted: &str| loop {
        let mut buffer = [0; 200];
        let length = socket.recv(&mut buffer).unwrap();
        let heard = String::from_utf8_lossy(&buffer[..length]);
        if heard.starts_with(wanted) {
            break;
        }
        assert_eq!(heard, "WATCHDOG=1\n");
    };
    ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]
        .into_iter()
        .for_each(hear);
    daemon.process.signal(Signal::HUP);
    ["RELOADING=1\nMONOTONIC_USEC=", "READY=1"]
        .into_iter()
        .for_each(hear);
    daemon.process.signal(Signal::TERM);
    hear("STOPPING=1");
}

use std::{
    fs,
    io::{BufRead, BufReader},
    os::unix::net::UnixStream,
    path::PathBuf,
};

use rustix::process::Signal;

use crate::support::{Bus, DAEMON, Process, terminal, wait_for, wait_until};

struct Demo {
    process: Process,
    output: PathBuf,
}

impl Demo {
    fn start(bus: &Bus, session_address: &str) -> Demo {
        let output = bus.path("output");
        let mut command = bus.command(DAEMON);
        command
            .arg("--demo")
            .env("DBUS_SESSION_BUS_ADDRESS", session_address);
        command.stdout(fs::File::create(&output).unwrap());
        Demo {
            process: Process(command.spawn().unwrap()),
            output,
        }
    }

    /// Waits for a line that begins so.
    fn line(&self, start: &str) -> String {
        wait_for(start, || {
            let output = fs::read_to_string(&self.output).unwrap();
            output
                .lines()
                .find(|line| line.starts_with(start))
                .map(str::to_owned)
        })
    }

    fn paste_busctl_lines(&self, bus: &Bus) {
        self.line("main: ");
        for line in fs::read_to_string(&self.output)
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("busctl"))
        {
            assert!(
                bus.command("sh")
                    .args(["-c", line])
                    .status()
                    .unwrap()
                    .success(),
                "{line}"
            );
        }
        self.line("main: CPU 42%");
    }
}

#[test]
fn it_rotates_a_clock_a_bar_and_statistics_with_an_alert_on_the_session_bus() {
    let bus = Bus::start();
    let mut demo = Demo::start(&bus, &bus.address);
    demo.paste_busctl_lines(&bus);
    assert!(bus.has_daemon());
    assert_eq!(demo.line("stats: ").matches(':').count(), 3, "no clock");
    assert!(demo.line("stats:  ").ends_with("0%"), "no bar");
    assert!(demo.line("stats: CPU ").ends_with('%') && demo.line("stats: MEM ").ends_with('%'));
    demo.line("stats: DEMO ALERT");
    demo.process.signal(Signal::INT);
    assert_eq!(demo.process.wait().code(), Some(0));
}

#[test]
fn with_no_session_bus_it_starts_one_and_leaves_none_behind() {
    for signal in [Signal::TERM, Signal::KILL] {
        let bus = Bus::start();
        let mut demo = Demo::start(&bus, &format!("unix:path={}", bus.path("none").display()));
        demo.paste_busctl_lines(&bus);
        let line = demo.line("busctl");
        let socket = line
            .split('\'')
            .nth(1)
            .unwrap()
            .strip_prefix("unix:path=")
            .unwrap();
        UnixStream::connect(socket).unwrap();
        demo.process.signal(signal);
        demo.process.wait();
        wait_until("the private bus to go", || {
            UnixStream::connect(socket).is_err()
        });
    }
}

#[test]
fn two_displays_and_the_instructions_fit_80_by_24() {
    let bus = Bus::start();
    let (screen, terminal) = terminal(80, 24);
    let mut command = bus.command(DAEMON);
    // The private bus makes for the longest instructions.
    let no_bus = format!("unix:path={}", bus.path("none").display());
    command
        .arg("--demo")
        .env("DBUS_SESSION_BUS_ADDRESS", no_bus);
    let _demo = Process(command.stdout(terminal).spawn().unwrap());
    drop(command);
    let lines = BufReader::new(screen).lines().map(Result::unwrap);
    let above = lines.take_while(|line| !line.contains("Paste into"));
    assert_eq!(above.count(), (1 + 5) + (1 + 7));
}

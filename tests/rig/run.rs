//! One run of the daemon, on a private bus.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::Signal;

use super::{Client, Process, Row, now};
use crate::support::{self, Bus, DAEMON, Daemon};

pub struct Run {
    daemon: Daemon,
    bus: Bus,
    environment: Vec<(&'static str, String)>,
    keeps_state: bool,
    /// When the daemon was started, by [`now`].
    pub spawned: Duration,
}

pub(super) fn config(rows: &[&Row]) -> String {
    rows.iter().map(|row| row.config()).collect()
}

/// Gives the daemon, and when it was started.
fn spawn(
    bus: &Bus,
    config: &str,
    environment: &[(&str, String)],
    keeps_state: bool,
) -> (Daemon, Duration) {
    let mut spawned = Duration::ZERO;
    let daemon = Daemon::start_with(bus, config, |command| {
        command.envs(environment.to_vec());
        if keeps_state {
            command.arg("--state-file").arg(bus.path("state"));
        }
        spawned = now();
    });
    (daemon, spawned)
}

impl Run {
    pub(super) fn new(
        config: &str,
        environment: Vec<(&'static str, String)>,
        keeps_state: bool,
    ) -> Self {
        let bus = Bus::start();
        let (daemon, spawned) = spawn(&bus, config, &environment, keeps_state);
        Self {
            daemon,
            bus,
            environment,
            keeps_state,
            spawned,
        }
    }

    /// Stops the daemon in the orderly way, and starts another on the same bus.
    pub fn restart(&mut self) {
        assert!(self.daemon.stop().success());
        let config = fs::read_to_string(&self.daemon.config).unwrap();
        (self.daemon, self.spawned) =
            spawn(&self.bus, &config, &self.environment, self.keeps_state);
    }

    /// Rewrites the configuration file, for a reload to find.
    pub fn configure(&self, rows: &[&Row]) {
        self.write_config(&config(rows));
    }

    pub fn write_config(&self, config: &str) {
        fs::write(&self.daemon.config, config).unwrap();
    }

    pub fn client(&self) -> Client {
        Client::connect(&self.bus.path("bus"))
    }

    pub fn process(&self) -> Process {
        Process(self.daemon.pid())
    }

    pub fn log(&self) -> String {
        self.daemon.log()
    }

    pub fn signal(&self, signal: Signal) {
        self.daemon.process.signal(signal);
    }

    /// Waits for the daemon to exit.
    pub fn exit_code(&mut self) -> Option<i32> {
        self.daemon.process.wait().code()
    }

    pub fn stop_bus(&self) {
        self.bus.process.signal(Signal::KILL);
    }

    /// Runs `dotmatrixctl`, which must succeed, and returns what it printed.
    pub fn ctl(&self, arguments: &[&str]) -> String {
        let mut command = self.bus.command(env!("CARGO_BIN_EXE_dotmatrixctl"));
        let output = command.args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a second daemon on the same board, bus and configuration, until it exits.
    pub fn run_another(&self, arguments: &[&str]) -> Option<i32> {
        let mut command = self.bus.command(DAEMON);
        command
            .arg("--config")
            .arg(&self.daemon.config)
            .args(arguments);
        command
            .envs(self.environment.clone())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        support::Process(command.spawn().unwrap()).wait().code()
    }
}

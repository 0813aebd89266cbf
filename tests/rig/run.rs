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
    /// When the daemon was started, by [`now`].
    pub spawned: Duration,
}

pub(super) fn config(rows: &[&Row]) -> String {
    rows.iter().map(|row| row.config()).collect()
}

impl Run {
    pub(super) fn new(config: &str, environment: Vec<(&'static str, String)>) -> Self {
        let bus = Bus::start();
        let mut spawned = Duration::ZERO;
        let daemon = Daemon::start_with(&bus, config, |command| {
            command.envs(environment.clone());
            spawned = now();
        });
        Self {
            daemon,
            bus,
            environment,
            spawned,
        }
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

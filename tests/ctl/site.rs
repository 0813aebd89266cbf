//! A daemon on a private bus, `dotmatrixctl` to act on it, and `busctl` to see the result.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use dotmatrixd::client::{self, Client, Display, Frame};
use rustix::process::Signal;
use serde_json::Value;

use crate::process::{Finished, Process};
use crate::support::{Bus, BusProgram, DISPLAY, Daemon, NAME, display_path, wait_until};

pub use crate::support::CTL;
pub const UNPLUGGED: &str = "[display.main]\npart = 'SCD5583A'\nspi = '/nonexistent/spidev'\n";

pub fn emulated(name: &str, part: &str) -> String {
    format!("[display.{name}]\npart = '{part}'\nemulate = true\n")
}

/// Where a method names no display, it is about `main`.
pub struct Site {
    daemon: Option<Daemon>,
    bus: Bus,
}

impl Site {
    pub fn new(config: &str) -> Self {
        let mut site = Self::without_daemon();
        site.start(config);
        site
    }

    pub fn without_daemon() -> Self {
        Self::on(Bus::start())
    }

    /// The bus has a service file for the daemon's name, which only leaves a mark and fails.
    /// dbus-broker would leave no mark: it starts nothing without systemd.
    pub fn with_activation() -> Self {
        Self::with_activation_by(BusProgram::Daemon)
    }

    pub fn with_activation_by(program: BusProgram) -> Self {
        let bus = Bus::served_by(program, "<servicedir>services</servicedir>");
        let mark = bus.path("activated");
        let exec = format!("/bin/sh -c 'touch {}; exit 1'", mark.display());
        let service = format!("[D-BUS Service]\nName={NAME}\nExec={exec}\n");
        fs::create_dir(bus.path("services")).unwrap();
        fs::write(bus.path(&format!("services/{NAME}.service")), service).unwrap();
        let driver = "org.freedesktop.DBus";
        bus.ask(&["call", driver, "/", driver, "ReloadConfig"])
            .unwrap();
        Self::on(bus)
    }

    pub fn was_activated(&self) -> bool {
        self.bus.path("activated").exists()
    }

    /// The bus allows what the installed policy allows a user outside the group.
    pub fn read_only() -> Self {
        let installed = include_str!("../../dbus/io.dotmatrix1.conf");
        let (_, rest) = installed
            .split_once(r#"<policy context="default">"#)
            .unwrap();
        let (allowed, _) = rest.split_once("</policy>").unwrap();
        Self::on(Bus::with_config(&format!(
            r#"<policy context="default"><deny send_destination="{NAME}"/>{allowed}</policy>"#
        )))
    }

    pub fn on(bus: Bus) -> Self {
        Self { daemon: None, bus }
    }

    pub fn address(&self) -> &str {
        &self.bus.address
    }

    pub fn start(&mut self, config: &str) {
        self.daemon = Some(Daemon::start(&self.bus, config));
    }

    /// The daemon keeps a state file.
    pub fn start_with_state(&mut self, config: &str) {
        self.daemon = Some(Daemon::start_with(&self.bus, config, |daemon| {
            daemon.arg("--state-file").arg(self.bus.path("state"));
        }));
    }

    /// Writes a file in the site's scratch folder, all at once, and gives its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let (draft, path) = (self.path("draft"), self.path(name));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&draft, content).unwrap();
        fs::rename(draft, &path).unwrap();
        path
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.bus.path(name)
    }

    pub fn stop(&mut self) {
        assert!(self.daemon.take().unwrap().stop().success());
        wait_until("the name is free", || !self.bus.has_daemon());
    }

    pub fn signal(&self, signal: Signal) {
        self.daemon.as_ref().unwrap().process.signal(signal);
    }

    /// Returns once the daemon has stopped. `Signal::CONT` lets it go on.
    pub fn pause(&self) {
        self.daemon.as_ref().unwrap().process.pause();
    }

    /// Rewrites the config file, and no more.
    pub fn configure(&self, config: &str) {
        fs::write(&self.daemon.as_ref().unwrap().config, config).unwrap();
    }

    pub fn reconfigure(&self, config: &str) {
        self.configure(config);
        let reload = [
            "call",
            NAME,
            "/io/dotmatrix1",
            "io.dotmatrix1.Manager",
            "Reload",
        ];
        self.bus.ask(&reload).unwrap();
    }

    /// Any program, on this bus, with ours first in its `PATH` and no wishes about colour.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let ours = Path::new(CTL).parent().unwrap().display();
        let mut command = self.bus.command(program);
        command.env("PATH", format!("{ours}:{}", env::var("PATH").unwrap()));
        for wish in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "COLORTERM"] {
            command.env_remove(wish);
        }
        command.env("TERM", "xterm");
        command
    }

    /// `dotmatrixctl` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(CTL);
        command.args(line.split_whitespace());
        command
    }

    pub fn spawn(&self, line: &str) -> Process {
        Process::start(&mut self.command(line))
    }

    #[track_caller]
    pub fn ctl(&self, line: &str) -> Finished {
        self.spawn(line).finish()
    }

    /// Runs `dotmatrixctl` on this input.
    #[track_caller]
    pub fn ctl_on(&self, line: &str, input: impl AsRef<[u8]>) -> Finished {
        let mut process = self.spawn(line);
        process.feed(input.as_ref());
        process.finish()
    }

    pub async fn client(&self) -> Client {
        let bus = client::Bus::Address(self.address().into());
        Client::connect(bus).await.unwrap()
    }

    pub async fn display(&self) -> Display {
        self.client().await.display("main").await.unwrap()
    }

    /// Runs `action`, and gives the frames that showed meanwhile too.
    pub fn film<T: Send>(&self, action: impl FnOnce() -> T + Send) -> (T, Vec<Frame>) {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().build().unwrap();
        let mut frames = runtime.block_on(async { self.display().await.frames().await.unwrap() });
        let (running, mut ended) = tokio::sync::oneshot::channel::<()>();
        thread::scope(|scope| {
            let action = scope.spawn(|| {
                let _running = running;
                action()
            });
            let mut seen = Vec::new();
            runtime.block_on(async {
                loop {
                    tokio::select! {
                        biased;
                        frame = frames.next() => seen.push(frame.unwrap()),
                        _ = &mut ended => break,
                    }
                }
            });
            (action.join().unwrap(), seen)
        })
    }

    #[track_caller]
    fn busctl(&self, verb: &str, words: &[&str]) -> Value {
        let mut command = self.program("busctl");
        command.args(["--json=short", verb, NAME, &display_path("main"), DISPLAY]);
        let output = command.args(words).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        answer["data"].clone()
    }

    #[track_caller]
    pub fn get(&self, property: &str) -> Value {
        self.busctl("get-property", &[property])
    }

    /// `words` are the method, its signature and its values.
    #[track_caller]
    pub fn call(&self, words: &[&str]) -> Value {
        self.busctl("call", words)[0].clone()
    }

    pub fn shown(&self) -> String {
        serde_json::from_value(self.call(&["GetShownText"])).unwrap()
    }

    pub fn frame(&self) -> Vec<u8> {
        serde_json::from_value(self.call(&["GetFrame"])).unwrap()
    }

    fn messages(&self) -> Vec<Value> {
        let without_types = |message: &Value| {
            let entries = message.as_object().unwrap().iter();
            entries
                .map(|(name, variant)| (name, variant["data"].clone()))
                .collect()
        };
        let messages = self.call(&["ListMessages"]);
        messages
            .as_array()
            .unwrap()
            .iter()
            .map(without_types)
            .collect()
    }

    pub fn message(&self, key: &str) -> Option<Value> {
        self.messages()
            .into_iter()
            .find(|message| message["key"] == key)
    }

    pub fn keys(&self) -> Vec<String> {
        let key = |message: &Value| message["key"].as_str().unwrap().to_owned();
        self.messages().iter().map(key).collect()
    }
}

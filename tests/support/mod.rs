//! A private bus and the real daemon on it, for every integration test.

// Each test binary uses its own part of this.
#![allow(dead_code)]

mod bus_program;
pub mod manual;
pub mod panel;

use std::{
    ffi::OsStr,
    fs::{self, File},
    os::fd::OwnedFd,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Output},
    thread,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};
use tempfile::TempDir;

pub use bus_program::BusProgram;

pub const DAEMON: &str = env!("CARGO_BIN_EXE_dotmatrixd");
pub const CTL: &str = env!("CARGO_BIN_EXE_dotmatrixctl");
pub const NAME: &str = "io.dotmatrix1";
pub const DISPLAY: &str = "io.dotmatrix1.Display";
/// One emulated 8-character display, `main`.
pub const ONE_DISPLAY: &str = "[display.main]\npart = \"SCD5583A\"\nemulate = true\n";

pub fn display_path(name: &str) -> String {
    format!("/io/dotmatrix1/displays/{name}")
}

/// Polls until `probe` gives a value. The time-out only ends a test that has failed.
#[track_caller]
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(Instant::now() < deadline, "timed out waiting for {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    wait_for(what, || holds().then_some(()));
}

/// A child that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// Returns once it has stopped. `Signal::CONT` lets it go on.
    pub fn pause(&self) {
        self.signal(Signal::STOP);
        waitpid(Some(Pid::from_child(&self.0)), WaitOptions::UNTRACED).unwrap();
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a process to exit", || self.0.try_wait().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A message bus of the test's own, with a scratch folder.
pub struct Bus {
    pub address: String,
    pub process: Process,
    pub dir: TempDir,
}

impl Bus {
    pub fn start() -> Bus {
        Bus::with_config("")
    }

    /// `extra` is XML for the bus's configuration, such as a `<limit>`.
    pub fn with_config(extra: &str) -> Bus {
        Bus::served_by(BusProgram::chosen(), extra)
    }

    pub fn served_by(program: BusProgram, extra: &str) -> Bus {
        let dir = TempDir::new().unwrap();
        let socket = dir.path().join("bus");
        let address = format!("unix:path={}", socket.display());
        let xml = format!(
            r#"<busconfig>
              <listen>{address}</listen>
              <policy context="default">
                <allow send_destination="*"/>
                <allow receive_sender="*"/>
                <allow own="*"/>
              </policy>
              <limit name="max_replies_per_connection">100000</limit>
              {extra}
            </busconfig>"#
        );
        fs::write(dir.path().join("bus.conf"), xml).unwrap();
        let process = program.start(dir.path(), &address);
        Bus {
            address,
            process,
            dir,
        }
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.dir.path().join(file)
    }

    /// A command for which this bus is both the system and the session bus.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env("DBUS_SYSTEM_BUS_ADDRESS", &self.address)
            .env("DBUS_SESSION_BUS_ADDRESS", &self.address);
        for inherited in [
            "NOTIFY_SOCKET",
            "WATCHDOG_USEC",
            "JOURNAL_STREAM",
            "RUST_LOG",
        ] {
            command.env_remove(inherited);
        }
        command
    }

    pub fn busctl(&self, args: &[&str]) -> Output {
        let output = self.command("busctl").arg("--").args(args).output();
        output.expect("the tests need busctl (Debian package systemd)")
    }

    /// What busctl printed, or else its error.
    pub fn ask(&self, args: &[&str]) -> Result<String, String> {
        let output = self.busctl(args);
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
        if output.status.success() {
            Ok(text(&output.stdout))
        } else {
            Err(text(&output.stderr))
        }
    }

    /// Calls a method of a display; `args` is the method, its signature and its values.
    pub fn call(&self, display: &str, args: &[&str]) -> Result<String, String> {
        self.ask(&[&["call", NAME, &display_path(display), DISPLAY], args].concat())
    }

    /// Sets a property of a display; `args` is the property, its signature and its value.
    pub fn set(&self, display: &str, args: &[&str]) -> Result<String, String> {
        self.ask(
            &[
                &["set-property", NAME, &display_path(display), DISPLAY],
                args,
            ]
            .concat(),
        )
    }

    /// A property of a display as busctl prints it, such as `d 53`.
    pub fn get(&self, display: &str, property: &str) -> String {
        self.ask(&[
            "get-property",
            NAME,
            &display_path(display),
            DISPLAY,
            property,
        ])
        .unwrap()
    }

    pub fn has_daemon(&self) -> bool {
        let bus = "org.freedesktop.DBus";
        self.ask(&["call", bus, "/", bus, "NameHasOwner", "s", NAME])
            .unwrap()
            == "b true"
    }
}

/// The real `dotmatrixd`, serving a [`Bus`].
pub struct Daemon {
    pub process: Process,
    pub config: PathBuf,
    log: PathBuf,
}

impl Daemon {
    pub fn start(bus: &Bus, config: &str) -> Daemon {
        Daemon::start_with(bus, config, |_| {})
    }

    /// Returns once the daemon owns its name. `adjust` may add flags and variables.
    pub fn start_with(bus: &Bus, config: &str, adjust: impl FnOnce(&mut Command)) -> Daemon {
        wait_until("the name to be free", || !bus.has_daemon());
        let (path, log) = (bus.path("dotmatrixd.toml"), bus.path("dotmatrixd.log"));
        fs::write(&path, config).unwrap();
        let mut command = bus.command(DAEMON);
        command
            .arg("--config")
            .arg(&path)
            .stderr(fs::File::create(&log).unwrap());
        adjust(&mut command);
        let mut daemon = Daemon {
            process: Process(command.spawn().unwrap()),
            config: path,
            log,
        };
        wait_until("the daemon to take its name", || {
            let exit = daemon.process.0.try_wait().unwrap();
            assert!(exit.is_none(), "the daemon exited: {}", daemon.log());
            bus.has_daemon()
        });
        daemon
    }

    pub fn pid(&self) -> u32 {
        self.process.0.id()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Sends SIGTERM and waits.
    pub fn stop(&mut self) -> ExitStatus {
        self.process.signal(Signal::TERM);
        self.process.wait()
    }
}

/// A path within the checkout.
pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A pseudo-terminal: the end to read, and the end for a program to write to.
pub fn terminal(columns: u16, rows: u16) -> (File, OwnedFd) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let master = pty::openpt(flags).unwrap();
    pty::unlockpt(&master).unwrap();
    let size = Winsize {
        ws_row: rows,
        ws_col: columns,
        ws_xpixel: 0,
        ws_ypixel: 0,
    };
    tcsetwinsize(&master, size).unwrap();
    let terminal = pty::ioctl_tiocgptpeer(&master, flags).unwrap();
    (master.into(), terminal)
}

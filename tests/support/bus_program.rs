//! The two programs that distributions run as their message bus.

use std::env;
use std::fs::{self, File};
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use super::{Process, wait_until};

/// dbus-broker's launcher insists on the journal's socket, at its fixed path. In a mount
/// namespace of its own, that path leads to ours. It also wants its listening socket handed over.
const LAUNCH_BROKER: &str = r#"
    mount -t tmpfs tmpfs /run
    mkdir -p /run/systemd/journal
    ln -s "$PWD/journal" /run/systemd/journal/socket
    exec systemd-socket-activate --listen "$PWD/bus" --setenv DBUS_SESSION_BUS_ADDRESS \
        dbus-broker-launch --scope user --config-file "$PWD/bus.conf"
"#;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BusProgram {
    Daemon,
    Broker,
}

impl BusProgram {
    /// dbus-daemon, unless `TEST_BUS` is `dbus-broker`.
    pub fn chosen() -> Self {
        match env::var("TEST_BUS").as_deref() {
            Err(_) | Ok("dbus-daemon") => Self::Daemon,
            Ok("dbus-broker") => Self::Broker,
            Ok(other) => panic!("TEST_BUS is {other:?}, not dbus-daemon or dbus-broker"),
        }
    }

    /// Serves the socket `bus` in `folder`, by the `bus.conf` there.
    pub(super) fn start(self, folder: &Path, address: &str) -> Process {
        let (words, needs): (&[&str], _) = match self {
            Self::Daemon => (
                &["dbus-daemon", "--nofork", "--config-file", "bus.conf"],
                "the Debian package dbus-daemon",
            ),
            Self::Broker => (
                &["unshare", "--mount", "sh", "-ec", LAUNCH_BROKER],
                "root, and the Debian packages dbus-broker and systemd",
            ),
        };
        if self == Self::Broker {
            discard_journal(folder.join("journal"));
        }
        let log = folder.join("bus.log");
        let child = Command::new(words[0])
            .args(&words[1..])
            .current_dir(folder)
            .env("DBUS_SESSION_BUS_ADDRESS", address)
            .stdout(Stdio::null())
            .stderr(File::create(&log).unwrap())
            .spawn();
        let mut process = Process(child.unwrap_or_else(|_| panic!("the tests need {needs}")));
        wait_until("the bus to listen", || {
            if process.0.try_wait().unwrap().is_some() {
                let log = fs::read_to_string(&log).unwrap();
                panic!("the bus did not start; it needs {needs}\n{log}");
            }
            UnixStream::connect(folder.join("bus")).is_ok()
        });
        process
    }
}

/// dbus-broker stands still while its log is unread.
fn discard_journal(path: PathBuf) {
    let socket = UnixDatagram::bind(&path).unwrap();
    socket
        .set_read_timeout(Some(Duration::from_secs(1)))
        .unwrap();
    thread::spawn(move || while socket.recv(&mut [0]).is_ok() || path.exists() {});
}

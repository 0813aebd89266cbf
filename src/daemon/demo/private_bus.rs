//! A private bus for the demo, used when there is no session bus.

use std::{
    io::{self, BufRead, BufReader},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
};

pub struct PrivateBus {
    pub address: String,
    session: Child,
}

impl PrivateBus {
    /// The bus lasts until a pipe from this process closes, so it goes even if we are killed.
    pub fn start() -> io::Result<PrivateBus> {
        let mut session = Command::new("dbus-run-session")
            .args([
                "--",
                "sh",
                "-c",
                "echo \"$DBUS_SESSION_BUS_ADDRESS\"; read -r _",
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            // Ctrl-C must reach the daemon alone, which then ends the bus.
            .process_group(0)
            .spawn()?;
        let line = session
            .stdout
            .take()
            .and_then(|output| BufReader::new(output).lines().next());
        let mut bus = PrivateBus {
            address: String::new(),
            session,
        };
        bus.address = line.unwrap_or_else(|| Err(io::Error::other("it printed no address")))?;
        Ok(bus)
    }
}

impl Drop for PrivateBus {
    fn drop(&mut self) {
        // `wait` first closes the child's stdin, which ends the bus.
        self.session.wait().ok();
    }
}

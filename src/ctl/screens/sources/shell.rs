//! Runs a shell command under a [`supervisor`].

use std::io;
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::{Child, ChildStdin, Command};

use super::super::screen::ShellCommand;
use super::supervisor;
use crate::ctl::decoding::decode;

const CHUNK_BYTES: usize = 16 * 1024;
/// The pause after each chunk, so that a command that floods its output cannot starve the others.
pub const CHUNK_PAUSE: Duration = Duration::from_millis(10);
/// How much of the end of standard error is kept.
const ERROR_BYTES: usize = 400;

pub struct Process {
    /// Its `stdout` and `stderr` are `None` once they have ended.
    supervisor: Child,
    /// Closing it ends the command.
    lifeline: Option<ChildStdin>,
    errors: Vec<u8>,
}

impl Process {
    pub fn start(command: &ShellCommand) -> Result<Self, String> {
        let mut supervisor = Command::new("/proc/self/exe")
            .arg0(supervisor::NAME)
            .arg(&command.line)
            .current_dir(&command.folder)
            // Only this process may tell systemd that the service is ready.
            .env_remove("NOTIFY_SOCKET")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(|error| format!("cannot run the command in {:?}: {error}", command.folder))?;
        Ok(Self {
            lifeline: supervisor.stdin.take(),
            supervisor,
            errors: Vec::new(),
        })
    }

    /// The next bytes of standard output. `None` once the command and its children have ended.
    pub async fn output(&mut self) -> Option<Vec<u8>> {
        let Child { stdout, stderr, .. } = &mut self.supervisor;
        while stdout.is_some() || stderr.is_some() {
            tokio::select! {
                bytes = read(stdout), if stdout.is_some() => if !bytes.is_empty() {
                    return Some(bytes);
                },
                bytes = read(stderr), if stderr.is_some() => {
                    self.errors.extend(&bytes);
                    self.errors.drain(..self.errors.len().saturating_sub(ERROR_BYTES));
                    if self.errors.len() == ERROR_BYTES {
                        tokio::time::sleep(CHUNK_PAUSE).await;
                    }
                }
            }
        }
        None
    }

    /// Waits for the command to exit. The error says how it failed.
    pub async fn succeeded(&mut self) -> Result<(), String> {
        let status = self.supervisor.wait().await;
        match status.as_ref().map(|status| status.code()) {
            Ok(Some(0)) => Ok(()),
            Ok(Some(code)) => Err(self.explain(&format!("exited with status {code}"))),
            Ok(None) | Err(_) => Err(self.explain("was killed")),
        }
    }

    /// Builds an error message from `what` and the command's last line of standard error.
    pub fn explain(&self, what: &str) -> String {
        let errors = self.errors.trim_ascii_end();
        match errors.rsplit(|&byte| byte == b'\n').next() {
            None | Some([]) => format!("the command {what}"),
            Some(line) => format!("the command {what}: {}", decode(line.trim_ascii())),
        }
    }

    /// Kills the command and its children, and waits for them to exit.
    pub async fn end(mut self) {
        self.lifeline.take();
        let _: io::Result<_> = self.supervisor.wait().await;
    }
}

/// Reads one chunk. At the end of the stream, returns no bytes and sets `stream` to `None`.
async fn read(stream: &mut Option<impl AsyncRead + Unpin>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(CHUNK_BYTES);
    if let Some(open) = stream
        && !matches!(open.read_buf(&mut bytes).await, Ok(1..))
    {
        *stream = None;
    }
    bytes
}

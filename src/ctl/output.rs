//! Writing to the user: no panic on a closed pipe, and no escapes from a stored text.

use std::io::{self, Write};

use rustix::event::{PollFd, PollFlags, poll};
use tokio::sync::oneshot;

use super::{Failure, Outcome};

/// Writes a line to standard output. Styles are dropped where they are not wanted.
pub fn say(line: &str) -> Outcome {
    written(writeln!(anstream::stdout(), "{line}"))
}

/// Writes to standard output as is.
pub fn write(bytes: &[u8]) -> Outcome {
    let mut stdout = io::stdout().lock();
    written(stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

/// Writes on another thread, so that the command can still be interrupted if nobody reads.
pub async fn interruptibly(write: impl FnOnce() -> Outcome + Send + 'static) -> Outcome {
    let written = tokio::task::spawn_blocking(write).await;
    written.map_err(io::Error::from)?
}

/// Writes to standard error, where a failure can be told to no one.
pub fn note(text: &str) {
    let lines: Vec<_> = text.lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "dotmatrixctl: {}", lines.join("\n"));
}

/// Returns when standard output is a pipe that has lost its reader.
pub async fn closed() {
    let (tell, told) = oneshot::channel();
    let watcher = std::thread::Builder::new().spawn(move || {
        // Asked for no event, poll waits for an error or a hang-up.
        let stdout = io::stdout();
        let mut wanted = [PollFd::new(&stdout, PollFlags::empty())];
        if rustix::io::retry_on_intr(|| poll(&mut wanted, None)).is_ok() {
            let _ = tell.send(());
        }
    });
    if watcher.is_err() || told.await.is_err() {
        // The next write will tell.
        std::future::pending().await
    }
}

fn written(result: io::Result<()>) -> Outcome {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::OutputClosed,
        _ => Failure::new(format!("cannot write to standard output: {error}")),
    })
}

/// Whether a terminal would obey it instead of showing it. That includes the marks that
/// turn the direction of writing.
pub fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out what a terminal would obey.
pub fn printable(text: &str) -> String {
    let mut printable = String::new();
    for character in text.chars() {
        if is_command(character) {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}

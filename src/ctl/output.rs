//! Output that never panics on a closed pipe, and escapes control characters in untrusted text.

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

/// Writes to standard error. Write errors are ignored, as there is nowhere to report them.
pub fn note(text: &str) {
    let lines: Vec<_> = text.lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "dotmatrixctl: {}", lines.join("\n"));
}

/// Stores the current `problem` in `last`, and notes it unless it is the same as before.
pub fn note_if_new(last: &mut Option<String>, problem: Option<String>) {
    if let Some(problem) = problem.as_ref().filter(|_| problem != *last) {
        note(problem);
    }
    *last = problem;
}

/// Returns when standard output is a pipe that has lost its reader.
pub async fn closed() {
    let (sender, receiver) = oneshot::channel();
    let watcher = std::thread::Builder::new().spawn(move || {
        // With no events requested, poll waits for an error or a hang-up.
        let stdout = io::stdout();
        let mut wanted = [PollFd::new(&stdout, PollFlags::empty())];
        if rustix::io::retry_on_intr(|| poll(&mut wanted, None)).is_ok() {
            let _ = sender.send(());
        }
    });
    if watcher.is_err() || receiver.await.is_err() {
        // The next write will detect the closed pipe instead.
        std::future::pending().await
    }
}

fn written(result: io::Result<()>) -> Outcome {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::OutputClosed,
        _ => Failure::new(format!("cannot write to standard output: {error}")),
    })
}

/// Whether a terminal would interpret the character, as it does controls and bidi overrides.
pub fn is_terminal_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes the characters that a terminal would interpret.
pub fn printable(text: &str) -> String {
    let mut printable = String::new();
    for character in text.chars() {
        if is_terminal_control(character) {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}

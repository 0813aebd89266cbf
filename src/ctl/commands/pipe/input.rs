//! Standard input, read on a thread so that a slow display never holds up the writer.

use std::io;
use std::mem::take;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use tokio::sync::mpsc;

use super::backlog::{Backlog, Entry};
use crate::common::mutex::lock;
use crate::ctl::lines::{JsonLines, TerminalLine, Update};
use crate::ctl::{Failure, Outcome, output};

/// How long an unfinished line waits to show, so that one written in pieces does not flicker.
const PATIENCE: Duration = Duration::from_millis(150);

pub struct Input {
    inbox: Arc<Inbox>,
    arrivals: mpsc::Receiver<()>,
    reader: JoinHandle<io::Result<()>>,
}

#[derive(Default)]
struct Inbox {
    backlog: Mutex<Backlog>,
    emptied: Condvar,
}

impl Input {
    /// Each line of text goes where `defaults` says. A line of JSON may say otherwise.
    pub fn start(defaults: Update, is_json: bool) -> Outcome<Self> {
        let inbox = Arc::new(Inbox::default());
        let (arrived, arrivals) = mpsc::channel(1);
        let shared = Arc::clone(&inbox);
        let put = move |update| {
            shared.put(update);
            // If the channel is full, the other side has been told already.
            let _ = arrived.try_send(());
        };
        let read = if is_json { read_json } else { read_text };
        let reader = thread::Builder::new().spawn(move || read(defaults, &put));
        let reader = reader.map_err(unreadable)?;
        Ok(Self {
            inbox,
            arrivals,
            reader,
        })
    }

    /// Waits for all that has come since the last call; `None` at the end. It suits `select!`.
    pub async fn next(&mut self) -> Option<Backlog> {
        self.arrivals.recv().await?;
        let backlog = take(&mut *lock(&self.inbox.backlog));
        self.inbox.emptied.notify_one();
        Some(backlog)
    }

    /// Tells whether the input ended well.
    pub fn finish(self) -> Outcome {
        let read = self.reader.join();
        let read = read.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        read.map_err(unreadable)
    }
}

impl Inbox {
    /// Waits only under a flood of different keys, none of which may be lost.
    fn put(&self, update: Update) {
        let backlog = self
            .emptied
            .wait_while(lock(&self.backlog), |b| b.is_full());
        let entry = Entry::new(update);
        backlog.unwrap_or_else(PoisonError::into_inner).push(entry);
    }
}

fn read_text(defaults: Update, put: &dyn Fn(Update)) -> io::Result<()> {
    let show = |text: String| {
        put(Update {
            // A message of spaces would hide the resting text just as an empty one would.
            is_withdrawal: defaults.address.key.is_some() && text.trim().is_empty(),
            text,
            ..defaults.clone()
        });
    };
    let mut line = TerminalLine::default();
    // When the unfinished line is to show.
    let mut due = None;
    while let Some(bytes) = read_until(due)? {
        for byte in bytes {
            if let Some(text) = line.push(byte) {
                show(text);
                due = None;
            }
        }
        let now = Instant::now();
        if due.is_some_and(|due| due <= now) {
            line.take_news().into_iter().for_each(show);
        }
        due = line.has_news().then(|| due.unwrap_or(now + PATIENCE));
    }
    line.finish().into_iter().for_each(show);
    Ok(())
}

fn read_json(defaults: Update, put: &dyn Fn(Update)) -> io::Result<()> {
    let mut lines = JsonLines::new(defaults);
    let mut push = |byte| lines.push(byte, output::note).into_iter().for_each(put);
    while let Some(bytes) = read_until(None)? {
        bytes.into_iter().for_each(&mut push);
    }
    push(b'\n');
    Ok(())
}

/// Waits for bytes, but gives none rather than wait past the deadline. `None` is the end.
fn read_until(deadline: Option<Instant>) -> io::Result<Option<Vec<u8>>> {
    let stdin = io::stdin();
    let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let timeout = left.and_then(|left| Timespec::try_from(left).ok());
    let mut buffer = [0; 8192];
    let read = match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref()) {
        Ok(0) => Err(Errno::AGAIN),
        Ok(_) => rustix::io::read(&stdin, &mut buffer),
        Err(error) => Err(error),
    };
    match read {
        Ok(0) => Ok(None),
        Ok(count) => Ok(Some(buffer[..count].to_vec())),
        Err(Errno::AGAIN | Errno::INTR) => Ok(Some(Vec::new())),
        Err(error) => Err(error.into()),
    }
}

fn unreadable(error: io::Error) -> Failure {
    Failure::new(format!("cannot read standard input: {error}"))
}

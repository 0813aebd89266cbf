//! Standard input, read on a thread so that a slow display never holds up the writer.

use std::io;
use std::mem::take;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use tokio::sync::mpsc;

use super::json::JsonReader;
use super::mqtt::Topics;
use crate::common::mutex::lock;
use crate::ctl::decoding::sanitize;
use crate::ctl::lines::{BlankLines, Record, Records, TerminalLine, Transcoder};
use crate::ctl::markup::Markup;
use crate::ctl::publisher::{Backlog, QueuedUpdate, Update};
use crate::ctl::{Failure, Outcome, output};

/// How long an unfinished line waits to show, so that one written in pieces does not flicker.
const SHOW_DELAY: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    Mqtt,
}

pub struct Input {
    inbox: Arc<Inbox>,
    arrivals: mpsc::Receiver<()>,
    reader: JoinHandle<io::Result<Instant>>,
}

#[derive(Default)]
struct Inbox {
    backlog: Mutex<Backlog>,
    emptied: Condvar,
}

impl Input {
    /// `defaults` has the address and settings for each line. A line of JSON may override them.
    pub fn start(format: Format, defaults: Update, markup: Markup) -> Outcome<Self> {
        let inbox = Arc::new(Inbox::default());
        let (arrived, arrivals) = mpsc::channel(1);
        let shared = Arc::clone(&inbox);
        let put = move |update| {
            shared.put(update);
            // If the channel is full, a wake-up is already pending.
            let _ = arrived.try_send(());
        };
        let reader = thread::Builder::new().spawn(move || {
            match format {
                Format::Text => read_text(&defaults, markup, &put)?,
                _ => read_objects(format, JsonReader::new(defaults, markup), &put)?,
            }
            Ok(Instant::now())
        });
        let reader = reader.map_err(unreadable)?;
        Ok(Self {
            inbox,
            arrivals,
            reader,
        })
    }

    /// Waits for updates and returns all pending ones, or `None` at end of input. Cancel safe.
    pub async fn next(&mut self) -> Option<Backlog> {
        self.arrivals.recv().await?;
        let backlog = take(&mut *lock(&self.inbox.backlog));
        self.inbox.emptied.notify_one();
        Some(backlog)
    }

    /// Returns the time at which the input ended, or the read error.
    pub fn finish(self) -> Outcome<Instant> {
        let read = self.reader.join();
        let read = read.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        read.map_err(unreadable)
    }
}

impl Inbox {
    /// Blocks only if the backlog is full of different keys, none of which may be lost.
    fn put(&self, update: Update) {
        let backlog = self
            .emptied
            .wait_while(lock(&self.backlog), |b| b.is_full());
        let entry = QueuedUpdate::new(update);
        backlog.unwrap_or_else(PoisonError::into_inner).push(entry);
    }
}

fn read_text(defaults: &Update, markup: Markup, put: &dyn Fn(Update)) -> io::Result<()> {
    let is_message = defaults.address.key().is_some();
    let mut blanks = BlankLines::default();
    let mut show = |text: String, arrived: Instant| {
        let text = sanitize(&markup.apply(text));
        if is_message || !blanks.is_padding(&text, arrived) {
            put(Update {
                // A message of spaces would hide the resting text just as an empty one would.
                is_withdrawal: is_message && text.trim().is_empty(),
                text,
                ..defaults.clone()
            });
        }
    };
    let mut stdin = Stdin::default();
    let mut line = TerminalLine::default();
    // When to show the unfinished line.
    let mut due = None;
    while let Some(bytes) = stdin.read_until(due)? {
        let now = Instant::now();
        for byte in bytes {
            if let Some(text) = line.push(byte) {
                show(text, now);
                due = None;
            }
        }
        if due.is_some_and(|due| due <= now)
            && let Some(text) = line.take_change()
        {
            show(text, now);
        }
        due = line.has_change().then(|| due.unwrap_or(now + SHOW_DELAY));
    }
    if let Some(text) = line.finish() {
        show(text, Instant::now());
    }
    Ok(())
}

fn read_objects(format: Format, mut reader: JsonReader, put: &dyn Fn(Update)) -> io::Result<()> {
    let mut topics = Topics::default();
    let mut read = |record: Record| {
        let hint = match (format, record.text.as_deref().map(str::trim_start)) {
            (Format::Mqtt, Ok(text)) if !text.starts_with('{') => "; run mosquitto_sub with -F %j",
            _ => "",
        };
        let updates = reader.read(record, |reader, object| match format {
            Format::Mqtt => topics.updates(reader, object),
            _ => reader.updates(object, None),
        });
        for note in reader.take_notes() {
            output::note(&(note + hint));
        }
        updates.into_iter().for_each(put);
    };
    let (mut stdin, mut records) = (Stdin::default(), Records::default());
    while let Some(bytes) = stdin.read_until(None)? {
        records.push(&bytes).into_iter().for_each(&mut read);
    }
    records.finish().into_iter().for_each(read);
    Ok(())
}

/// Standard input, with UTF-16 turned into UTF-8.
#[derive(Default)]
struct Stdin {
    transcoder: Transcoder,
    has_ended: bool,
}

impl Stdin {
    /// Waits for bytes. Returns an empty vector at the deadline, and `None` at end of input.
    fn read_until(&mut self, deadline: Option<Instant>) -> io::Result<Option<Vec<u8>>> {
        if self.has_ended {
            return Ok(None);
        }
        let stdin = io::stdin();
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = left.and_then(|left| Timespec::try_from(left).ok());
        let mut buffer = [0; 8192];
        let read = match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref()) {
            Ok(0) => Err(Errno::AGAIN),
            Ok(_) => rustix::io::read(&stdin, &mut buffer),
            Err(error) => Err(error),
        };
        self.has_ended = read == Ok(0);
        Ok(Some(match read {
            Ok(0) => take(&mut self.transcoder).finish(),
            Ok(count) => self.transcoder.push(&buffer[..count]),
            Err(Errno::AGAIN | Errno::INTR) => Vec::new(),
            Err(error) => return Err(error.into()),
        }))
    }
}

fn unreadable(error: io::Error) -> Failure {
    Failure::new(format!("cannot read standard input: {error}"))
}

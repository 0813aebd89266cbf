use std::io::{self, Read};
use std::thread::{self, JoinHandle};

use tokio::sync::watch;

use super::text::note_if_hidden;
use crate::client::{self, Display, EndReason, Event, MessageOptions};
use crate::ctl::flags::{self, LayoutFlags, PostFlags, SharingFlags};
use crate::ctl::lines::Lines;
use crate::ctl::outage::Outage;
use crate::ctl::{Failure, Outcome, Target};

/// Show each line of standard input as it comes
///
/// A line ends with LF, CR or CRLF, and is read as Latin-1 if it is not UTF-8. Lines that come
/// faster than the display takes them are skipped, but never the last.
#[derive(clap::Args)]
#[command(mut_group("SharingFlags", |group| group.requires("key")))]
#[command(mut_group("PostFlags", |group| group.requires("key")))]
pub struct Args {
    /// Show the lines as a message, which ends with the pipe, instead of as the resting text
    #[arg(long)]
    key: Option<String>,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten, next_help_heading = "Options with --key")]
    sharing: SharingFlags,
    #[command(flatten, next_help_heading = "Options with --key")]
    post: PostFlags,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display_for_long().await?;
    let mut events = display.events().await?;
    if args.key.is_none() {
        flags::set_properties(&display, &args.layout.0).await?;
        note_if_hidden(&display).await?;
    }
    let (sender, mut lines) = watch::channel(String::new());
    let reader = thread::Builder::new().spawn(move || read_lines(&sender));
    let reader = reader.map_err(unreadable)?;

    let mut outage = Outage::default();
    // What a new daemon is to be shown.
    let mut current = None;
    let mut delivered = true;
    loop {
        tokio::select! {
            line = lines.changed() => match line {
                Ok(()) => current = Some(lines.borrow_and_update().clone()),
                Err(_) => break,
            },
            event = events.next() => match event? {
                Event::DaemonStarted | Event::Added => {
                    if args.key.is_none() {
                        outage.tolerate(&flags::set_properties(&display, &args.layout.0).await)?;
                    }
                }
                Event::MessageEnded { key, reason } if Some(&key) == args.key.as_ref() => {
                    if reason != EndReason::Removed {
                        current = None;
                    }
                }
                _ => continue,
            },
        }
        if let Some(line) = &current {
            let shown = args.show(&display, line).await;
            outage.tolerate(&shown)?;
            delivered = shown.is_ok();
        }
    }

    match (&args.key, &current) {
        (Some(key), _) => display.withdraw(key).await?,
        (None, Some(line)) if !delivered => display.set_text(line).await?,
        (None, _) => {}
    }
    display.flush().await?;
    finish(reader)
}

impl Args {
    async fn show(&self, display: &Display, line: &str) -> client::Result<()> {
        match &self.key {
            Some(key) => display.post(key, line, &self.options()).await?,
            None => display.set_text(line).await?,
        }
        display.flush().await
    }

    fn options(&self) -> MessageOptions {
        let options = flags::message_options(
            [&self.sharing.0, &self.post.0, &self.layout.0]
                .into_iter()
                .flatten(),
        );
        options.until_disconnect(true)
    }
}

/// Runs on a thread, as not every kind of standard input can be polled. The channel holds the
/// newest line alone, so the writer is never held up and nothing piles up.
fn read_lines(newest: &watch::Sender<String>) -> io::Result<()> {
    let mut lines = Lines::default();
    for byte in io::stdin().lock().bytes() {
        if let Some(line) = lines.push(byte?) {
            newest.send_replace(line);
        }
    }
    if let Some(line) = lines.finish() {
        newest.send_replace(line);
    }
    Ok(())
}

fn finish(reader: JoinHandle<io::Result<()>>) -> Outcome {
    let read = reader
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    read.map_err(unreadable)
}

fn unreadable(error: io::Error) -> Failure {
    Failure::new(format!("cannot read standard input: {error}"))
}

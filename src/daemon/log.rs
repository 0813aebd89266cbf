//! Logging: to the journal with priorities under systemd, and otherwise to standard error.

use std::{
    env,
    fmt::Display,
    io::{self, Write},
};

use tracing::{Level, error};
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

pub struct Log {
    to_journal: bool,
}

/// `RUST_LOG` sets the level. Without it, a `quiet` log has only warnings and errors.
pub fn start(quiet: bool) -> Log {
    let asked = env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
    let filter = asked.and_then(|text| text.parse().ok()).unwrap_or_else(|| {
        Targets::new().with_default(if quiet { Level::WARN } else { Level::INFO })
    });
    let journal = stderr_is_journal()
        .then(|| tracing_journald::layer().ok())
        .flatten();
    let to_journal = journal.is_some();
    let stderr = (!to_journal).then(|| {
        fmt::layer()
            .with_writer(io::stderr)
            .with_target(false)
            .log_internal_errors(false)
    });
    tracing_subscriber::registry()
        .with(journal)
        .with(stderr)
        .with(filter)
        .try_init()
        .ok();
    Log { to_journal }
}

impl Log {
    /// Logs the error that makes the daemon exit.
    pub fn fatal(&self, error: &dyn Display) {
        if self.to_journal {
            error!("{error}");
        } else {
            writeln!(io::stderr(), "dotmatrixd: {error}").ok();
        }
    }
}

/// `JOURNAL_STREAM` must match stderr, since a terminal that systemd started inherits it too.
fn stderr_is_journal() -> bool {
    let stderr =
        rustix::fs::fstat(io::stderr()).map(|file| format!("{}:{}", file.st_dev, file.st_ino));
    stderr.is_ok_and(|stderr| env::var("JOURNAL_STREAM") == Ok(stderr))
}

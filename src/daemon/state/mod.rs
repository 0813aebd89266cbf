//! `--state-file`: what clients set, kept across a crash or an upgrade.

mod format;
mod moment;
mod writer;

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use tracing::warn;

use crate::daemon::config;
use crate::daemon::core::Display;
use crate::daemon::dbus::Service;
use crate::daemon::scene::Time;
pub use format::State;
pub use moment::Moment;
use writer::Writer;

/// Changes within this time share one write.
const DELAY: Duration = Duration::from_millis(400);
/// Far above what the limits on a display allow, but not the whole of a wrong file.
const MAX_BYTES: u64 = 256 << 20;

pub struct StateFile {
    writer: Writer,
    /// Each display's name and revision, as last saved.
    saved: Vec<(String, u64)>,
    due: Option<Time>,
}

impl StateFile {
    /// Gives `displays` what the file holds for them. No file, however bad, is an error.
    pub fn open(path: PathBuf, displays: &mut [Display]) -> io::Result<StateFile> {
        let mut writable = true;
        match read(&path) {
            Ok(Some(mut state)) => {
                let now = Moment::now();
                for display in displays {
                    if let Some((snapshot, configured)) = state.take(&display.config().name, &now) {
                        display.restore(snapshot, &configured);
                    }
                }
            }
            Ok(None) => {}
            Err(cause) => writable = set_aside(&path, &cause),
        }
        Ok(StateFile {
            writer: Writer::start(writable.then_some(path))?,
            saved: Vec::new(),
            due: None,
        })
    }

    /// Saves if that is due, and tells when it next is.
    pub fn keep_up(&mut self, service: &Service, now: Time) -> Option<Time> {
        let saved = self.saved.iter().map(|(name, revision)| (name, *revision));
        if revisions(service).eq(saved) {
            return None;
        }
        if now >= *self.due.get_or_insert(now + DELAY) {
            self.writer
                .write(State::of(service.displays(), Moment::now()));
            self.saved = revisions(service)
                .map(|(name, revision)| (name.clone(), revision))
                .collect();
            self.due = None;
        }
        self.due
    }

    pub fn close(self, service: &Service) {
        self.writer
            .write(State::of(service.displays(), Moment::now()));
        self.writer.finish();
    }
}

fn revisions(service: &Service) -> impl Iterator<Item = (&String, u64)> {
    service
        .displays()
        .map(|display| (&display.config().name, display.revision()))
}

fn read(path: &Path) -> Result<Option<State>, String> {
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return Err("it is not a regular file".to_owned());
    }
    match config::read_file(path, MAX_BYTES) {
        Ok(bytes) => State::parse(&bytes).map(Some),
        Err(error)
            if matches!(
                error.kind(),
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
            ) =>
        {
            Ok(None)
        }
        Err(error) => Err(error.to_string()),
    }
}

/// Moves an unusable file out of the way. Tells whether the path is now free to write.
fn set_aside(path: &Path, cause: &str) -> bool {
    let aside = beside(path, "damaged");
    // A folder or a device, such as /dev/null, is not ours to move.
    let moved = path.is_file() && fs::rename(path, &aside).is_ok();
    if moved {
        warn!("cannot use the state file {path:?}: {cause}; it is kept as {aside:?}");
    } else {
        warn!("cannot use the state file {path:?}: {cause}; nothing will be saved");
    }
    moved
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

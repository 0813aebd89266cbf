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

use crate::common::file;
use crate::daemon::{core::Core, scene::Time};
pub use format::SavedState;
pub use moment::Moment;
use writer::Writer;

/// Changes within this time share one write.
const DELAY: Duration = Duration::from_millis(400);
/// The least time between two writes, to spare an SD card.
const INTERVAL: Duration = Duration::from_secs(1);
/// Far larger than any valid state file, but stops an unrelated huge file being read in full.
const MAX_BYTES: u64 = 256 << 20;

pub struct StateFile {
    writer: Writer,
    bus_id: String,
    /// The core's revision at the last save, and the time of that.
    saved: Option<(u64, Time)>,
    due: Option<Time>,
}

impl StateFile {
    /// Restores the displays from the file. A missing or damaged file is never an error. `bus_id`
    /// identifies this run of the bus.
    pub fn open(path: PathBuf, bus_id: String, core: &mut Core) -> io::Result<StateFile> {
        let mut writable = true;
        match read(&path) {
            Ok(Some((state, left_out))) => {
                core.restore(state.aged_to(&Moment::now(&bus_id)));
                if let Some(first) = left_out.first() {
                    writable = keep_copy(&path, first, left_out.len() - 1);
                }
            }
            Ok(None) => {}
            Err(cause) => writable = set_aside(&path, &cause),
        }
        Ok(StateFile {
            writer: Writer::start(writable.then_some(path))?,
            bus_id,
            saved: None,
            due: None,
        })
    }

    /// Saves if a save is due, and returns when the next one is.
    pub fn save_if_due(&mut self, core: &Core, now: Time) -> Option<Time> {
        let earliest = match self.saved {
            Some((revision, _)) if revision == core.revision() => return None,
            Some((_, time)) => time + INTERVAL,
            None => now,
        };
        if now >= *self.due.get_or_insert(earliest.max(now + DELAY)) {
            self.save(core, now);
        }
        self.due
    }

    pub fn close(mut self, core: &Core, now: Time) {
        self.save(core, now);
        self.writer.finish();
    }

    fn save(&mut self, core: &Core, now: Time) {
        self.writer.write(SavedState {
            saved: Moment::now(&self.bus_id),
            displays: core.save(now),
        });
        (self.saved, self.due) = (Some((core.revision(), now)), None);
    }
}

fn read(path: &Path) -> Result<Option<(SavedState, Vec<String>)>, String> {
    use io::ErrorKind::{NotADirectory, NotFound};
    match file::read(path, MAX_BYTES) {
        Ok(bytes) => SavedState::parse(&bytes).map(Some),
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}

/// Moves an unusable file out of the way. Returns whether the path may now be overwritten.
fn set_aside(path: &Path, cause: &str) -> bool {
    // A folder or a device, such as /dev/null, is not ours to move.
    keep(path, cause, &|aside| {
        path.is_file() && fs::rename(path, aside).is_ok()
    })
}

/// Backs up a file that was only partly readable. Returns whether the path may now be overwritten.
fn keep_copy(path: &Path, first_left_out: &str, others: usize) -> bool {
    let mut cause = format!("{first_left_out} is unreadable");
    if others > 0 {
        cause += &format!(", as are {others} more");
    }
    keep(path, &cause, &|aside| fs::copy(path, aside).is_ok())
}

fn keep(path: &Path, cause: &str, keep_as: &dyn Fn(&Path) -> bool) -> bool {
    let aside = file::beside(path, "damaged");
    let kept = keep_as(&aside);
    if kept {
        warn!("cannot restore all of the state file {path:?}: {cause}; it is kept as {aside:?}");
    } else {
        warn!("cannot restore all of the state file {path:?}: {cause}; nothing will be saved");
    }
    kept
}

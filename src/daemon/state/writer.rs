//! Writes the state file on a thread of its own, so that a slow disk delays no display.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use tracing::{info, warn};

use super::format::SavedState;
use crate::common::{file, mutex::lock};

/// How long the exit waits for the disk.
const LAST_WRITE: Duration = Duration::from_secs(1);
/// How soon a failed save is tried again.
const RETRY: Duration = Duration::from_secs(2);

pub struct Writer {
    /// A newer state replaces one that is still waiting.
    newest: Arc<Mutex<Option<SavedState>>>,
    wake: mpsc::SyncSender<()>,
    /// Closes when the thread ends.
    ended: mpsc::Receiver<()>,
}

impl Writer {
    /// Starts the thread. If `path` is `None`, nothing is written.
    pub fn start(path: Option<PathBuf>) -> io::Result<Writer> {
        let newest = Arc::new(Mutex::new(None));
        let (wake, woken) = mpsc::sync_channel(1);
        let (running, ended) = mpsc::channel();
        let waiting = newest.clone();
        thread::Builder::new().name("state".into()).spawn(move || {
            let _running = running;
            if let Some(path) = path {
                keep_writing(&path, &waiting, &woken);
            }
        })?;
        Ok(Writer {
            newest,
            wake,
            ended,
        })
    }

    pub fn write(&self, state: SavedState) {
        *lock(&self.newest) = Some(state);
        self.wake.try_send(()).ok();
    }

    pub fn finish(self) {
        drop(self.wake);
        self.ended.recv_timeout(LAST_WRITE).ok();
    }
}

/// Writes each new state, until the [`Writer`] is dropped.
fn keep_writing(path: &Path, newest: &Mutex<Option<SavedState>>, woken: &mpsc::Receiver<()>) {
    let mut unsaved = None;
    loop {
        let failing = unsaved.is_some();
        let timeout = if failing { RETRY } else { Duration::MAX };
        if woken.recv_timeout(timeout) == Err(RecvTimeoutError::Disconnected) {
            return;
        }
        let Some(state) = lock(newest).take().or(unsaved.take()) else {
            continue;
        };
        let saved = save(path, &state);
        match &saved {
            Err(error) if !failing => warn!("cannot save the state file {path:?}: {error}"),
            Ok(()) if failing => info!("saving the state file {path:?} again"),
            _ => {}
        }
        unsaved = saved.is_err().then_some(state);
    }
}

fn save(path: &Path, state: &SavedState) -> io::Result<()> {
    file::replace(path, |file| {
        serde_json::to_writer(&mut *file, &state.stored())?;
        file.write_all(b"\n")
    })
}

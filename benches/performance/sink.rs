//! The daemon on a device that costs nothing, or exactly what we say.

use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::rig::{self, Rig, Row, Run, Wiring};

static LIBRARY: LazyLock<PathBuf> =
    LazyLock::new(|| rig::compile("sink", &["benches/performance/sink.c"]));

pub struct Sink {
    pub rig: Rig,
    notes: NamedTempFile,
}

impl Sink {
    pub fn new(byte_time: Duration) -> Self {
        let notes = NamedTempFile::new().unwrap();
        notes.as_file().set_len(16).unwrap();
        let mut rig = Rig::new();
        rig.preload(&LIBRARY);
        rig.set_variable("SINK_FILE", notes.path().display());
        rig.set_variable("SINK_BYTE_NS", byte_time.as_nanos());
        Self { rig, notes }
    }

    pub fn free() -> Self {
        Self::new(Duration::ZERO)
    }

    /// The display `main`, wired as one would wire so many modules.
    pub fn row(&self, modules: usize) -> Row {
        let wiring = if modules <= 2 {
            Wiring::ChipSelect
        } else {
            Wiring::GpioLoad
        };
        self.rig
            .wires(wiring)
            .row("main", &vec!["SCD5583A"; modules])
    }

    pub fn start(&self, modules: usize) -> Run {
        self.rig.start(&[&self.row(modules)])
    }

    /// When the latest byte was handed to the device, by [`rig::now`].
    pub fn latest(&self) -> Duration {
        Duration::from_nanos(self.note(0))
    }

    /// How many SPI transfers there have been.
    pub fn transfers(&self) -> u64 {
        self.note(1)
    }

    fn note(&self, index: u64) -> u64 {
        let mut bytes = [0; 8];
        let file = self.notes.as_file();
        file.read_exact_at(&mut bytes, 8 * index).unwrap();
        u64::from_ne_bytes(bytes)
    }
}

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
    latest: NamedTempFile,
}

impl Sink {
    pub fn new(byte_time: Duration) -> Self {
        let latest = NamedTempFile::new().unwrap();
        latest.as_file().set_len(8).unwrap();
        let mut rig = Rig::new();
        rig.preload(&LIBRARY);
        rig.set_variable("SINK_FILE", latest.path().display());
        rig.set_variable("SINK_BYTE_NS", byte_time.as_nanos());
        Self { rig, latest }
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
        let mut nanoseconds = [0; 8];
        self.latest
            .as_file()
            .read_exact_at(&mut nanoseconds, 0)
            .unwrap();
        Duration::from_nanos(u64::from_ne_bytes(nanoseconds))
    }
}

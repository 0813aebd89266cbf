//! A stand-in for a board, on which the real daemon runs unchanged.
//!
//! ```text
//! daemon ─▶ devices.c ─▶ kernel ─▶ spidev, gpio, i2c ─▶ circuit ─▶ tests/models
//!           (preloaded)  (a socket for each open device)           (the modules)
//! ```
//!
//! A test puts [`Row`]s of modules on [`Wires`], starts the daemon on them, talks to it through
//! a [`Client`], and breaks [`Device`]s. The rig keeps the order of edges but not their timing.

mod circuit;
mod client;
pub mod crowd;
mod device;
mod fault;
mod gpio;
mod i2c;
mod kernel;
#[path = "../models/mod.rs"]
mod models;
mod pictures;
mod process;
mod row;
mod run;
mod spidev;
mod traffic;
mod wires;

use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use rustix::time::{ClockId, clock_gettime};
use tempfile::{NamedTempFile, TempDir};

pub use self::{
    client::{Client, Options},
    device::Device,
    fault::Fault,
    gpio::GpioVersion,
    kernel::Usage,
    max7219::Board,
    module::Noise,
    pictures::{WORKLOADS, random_frame, scrolled, show_random},
    process::Process,
    row::Row,
    run::Run,
    serial::Family,
    traffic::Traffic,
    wires::{Wires, Wiring},
};
use circuit::Circuit;
use gpio::GpioChip;
use kernel::{Driver, Kernel, Node};
use models::{hcms, is31fl3730, max7219, module, parallel, serial};
use spidev::{SpiPins, Spidev};

static LIBRARY: LazyLock<PathBuf> =
    LazyLock::new(|| compile("rig", &["tests/rig/devices.c", "tests/rig/clock.c"]));

/// The monotonic clock, which unlike an `Instant` can be compared between processes.
pub fn now() -> Duration {
    clock_gettime(ClockId::Monotonic).try_into().unwrap()
}

/// Builds a library to preload.
pub fn compile(name: &str, sources: &[&str]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    // Built aside and renamed, as another test process may be loading the last one.
    let output = NamedTempFile::new_in(folder).unwrap().into_temp_path();
    let status = Command::new("cc")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args([
            "-Wall", "-Wextra", "-Werror", "-O2", "-shared", "-fPIC", "-o",
        ])
        .arg(&output)
        .args(sources)
        .args(["-ldl"])
        .status()
        .expect("the rig needs a C compiler: install the packages gcc and libc6-dev");
    assert!(status.success(), "cannot compile {sources:?}");
    let library = folder.join(format!("lib{name}.so"));
    output.persist(&library).unwrap();
    library
}

pub struct Rig {
    folder: TempDir,
    kernel: Arc<Kernel>,
    preloads: String,
    variables: Vec<(&'static str, String)>,
    keeps_state: bool,
}

impl Rig {
    /// A board with nothing on it.
    pub fn new() -> Self {
        // Dozens of displays on several boards at once need more descriptors than a shell allows.
        let maximum = getrlimit(Resource::Nofile).maximum;
        setrlimit(
            Resource::Nofile,
            Rlimit {
                current: maximum,
                maximum,
            },
        )
        .unwrap();
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("dev")).unwrap();
        let listener = UnixListener::bind(folder.path().join("kernel")).unwrap();
        let kernel = Arc::new(Kernel::new(Circuit::new(1)));
        let served = Arc::clone(&kernel);
        thread::spawn(move || {
            for socket in listener.incoming().map_while(Result::ok) {
                let kernel = Arc::clone(&served);
                thread::spawn(move || kernel.serve(&socket));
            }
        });
        let variables = vec![("RIG_DIR", folder.path().display().to_string())];
        Self {
            folder,
            kernel,
            preloads: LIBRARY.display().to_string(),
            variables,
            keeps_state: false,
        }
    }

    /// A new set of wires. The nth, from 0, has `spidevN.*` and `gpiochipN` to itself.
    pub fn wires(&self, wiring: Wiring) -> Wires<'_> {
        Wires::new(self, wiring, 1)
    }

    /// Starts the daemon, and waits until it has its name.
    pub fn launch(&self, rows: &[&Row]) -> Run {
        self.launch_config(&run::config(rows))
    }

    /// Like [`Rig::launch`], for a configuration that need not match any modules.
    pub fn launch_config(&self, config: &str) -> Run {
        Run::new(config, self.environment(), self.keeps_state)
    }

    /// Starts the daemon, waits until the displays are painted, and forgets what that took.
    #[track_caller]
    pub fn start(&self, rows: &[&Row]) -> Run {
        let run = self.launch(rows);
        let mut client = run.client();
        for row in rows {
            client.at(&row.name).call("Flush", &());
        }
        for row in rows {
            row.take_writes();
            row.take_usage();
        }
        run
    }

    /// Sets the daemon's wall clock this far from the true time.
    pub fn shift_wall_clock(&self, seconds: i64) {
        let staged = self.folder.path().join("clock.new");
        symlink(seconds.to_string(), &staged).unwrap();
        fs::rename(staged, self.folder.path().join("clock")).unwrap();
    }

    /// Puts a library ahead of the rig's own.
    pub fn preload(&mut self, library: &Path) {
        self.preloads = format!("{}:{}", library.display(), self.preloads);
    }

    /// Gives the daemon a state file.
    pub fn keep_state(&mut self) {
        self.keeps_state = true;
    }

    pub fn set_variable(&mut self, name: &'static str, value: impl ToString) {
        self.variables.push((name, value.to_string()));
    }

    /// What puts a process on this board.
    pub fn environment(&self) -> Vec<(&'static str, String)> {
        [
            &self.variables[..],
            &[("LD_PRELOAD", self.preloads.clone())],
        ]
        .concat()
    }

    /// Adds the next `gpiochipN`.
    pub fn add_gpio_chip(&self, label: &str, line_names: Vec<String>) -> Device {
        let name = format!("gpiochip{}", self.gpio_chips());
        let chip = GpioChip::new(&name, label, line_names, &mut self.kernel.lock().circuit);
        self.add_device(name, Driver::Gpio(chip))
    }

    /// Adds a spidev with nothing on its pins.
    pub fn add_spidev(&self, name: &str) -> Device {
        let [clock, data, select] = [(); 3].map(|()| self.kernel.lock().circuit.pin());
        let pins = SpiPins {
            clock,
            data,
            select,
        };
        self.add_device(name.into(), Driver::Spi(Spidev::new(pins)))
    }

    /// Adds `/dev/i2c-NUMBER`, with nothing on it.
    pub fn add_i2c_bus(&self, number: usize) -> Device {
        self.add_device(format!("i2c-{number}"), Driver::I2c(Default::default()))
    }

    /// Adds `/dev/i2c-1` with a Micro Dot pHAT.
    pub fn phat(&self, name: &str) -> Row {
        self.add_i2c_bus(1)
            .i2c_row(name, "Micro Dot pHAT", &[0x63, 0x62, 0x61])
    }

    /// Leaves the GPIO chips that exist so far with only this version of the kernel's interface.
    pub fn keep_gpio_version(&self, version: GpioVersion) {
        for node in self.kernel.lock().nodes.values_mut() {
            if let Driver::Gpio(chip) = &mut node.driver {
                chip.versions = vec![version];
            }
        }
    }

    fn gpio_chips(&self) -> usize {
        let nodes = &self.kernel.lock().nodes;
        nodes.keys().filter(|it| it.starts_with("gpio")).count()
    }

    fn add_device(&self, name: String, driver: Driver) -> Device {
        let node = Node::new(self.folder.path().join("dev").join(&name), driver);
        self.kernel.lock().nodes.insert(name.clone(), node);
        Device {
            kernel: Arc::clone(&self.kernel),
            name,
        }
    }
}

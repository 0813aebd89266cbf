//! Measures the daemon beside LCDd, luma and the limits of the wire: `cargo bench --bench performance`.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/rig/mod.rs"]
mod rig;
#[path = "../../tests/support/mod.rs"]
mod support;

mod calls;
mod footprint;
mod lcdd;
mod matrix;
mod pipe;
mod scaling;
mod screens;
mod sink;
mod table;
mod text;
mod tray;
mod wire;
mod worst_case;

use std::fs;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use clap::builder::PossibleValuesParser;

use table::Table;

type Measurement = fn(&mut Table, Effort);

const MEASUREMENTS: [(&str, Measurement); 16] = [
    ("latency", calls::latency),
    ("throughput", calls::throughput),
    ("wire", wire::cost),
    ("rest", footprint::at_rest),
    ("crowd", footprint::in_a_crowd),
    ("start", footprint::start),
    ("scrolling", scaling::scrolling),
    ("matrix", matrix::scrolling),
    ("growth", scaling::growth),
    ("scripts", text::scripts),
    ("pipe", pipe::flood),
    ("clock", screens::clock),
    ("screens", screens::growth),
    ("tray", tray::at_rest),
    ("limits", worst_case::calls),
    ("unread", worst_case::unread_replies),
];

#[derive(Parser)]
struct Arguments {
    /// Which measurements to make; all by default.
    #[arg(value_parser = PossibleValuesParser::new(MEASUREMENTS.map(|(name, _)| name)))]
    only: Vec<String>,
    /// Take too few samples to judge by, only to show that everything runs.
    #[arg(long)]
    quick: bool,
    /// Be the loop that the MAX7219 is compared with.
    #[arg(long, hide = true)]
    bare_loop: bool,
    /// Passed by cargo.
    #[arg(long, hide = true)]
    bench: bool,
}

/// What fraction of the full work to do.
#[derive(Clone, Copy)]
struct Effort {
    divisor: u32,
}

impl Effort {
    fn count(self, full: usize) -> usize {
        full.div_ceil(self.divisor as usize)
    }

    fn seconds(self, full: u64) -> Duration {
        Duration::from_secs(full) / self.divisor
    }
}

fn main() -> ExitCode {
    let Arguments {
        only,
        quick,
        bare_loop,
        ..
    } = Arguments::parse();
    if bare_loop {
        matrix::bare_loop();
    }
    println!("{}\n", machine());
    let mut table = Table::begin();
    for (name, measure) in MEASUREMENTS {
        if only.is_empty() || only.iter().any(|it| it == name) {
            measure(
                &mut table,
                Effort {
                    divisor: if quick { 25 } else { 1 },
                },
            );
        }
    }
    if quick {
        println!("\nThis was a quick run: its figures and results mean nothing.");
    }
    if quick || table.missed == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn machine() -> String {
    let cpus = fs::read_to_string("/proc/cpuinfo").unwrap();
    let mut fields = cpus.lines().filter_map(|line| line.split_once(':'));
    let model = fields.find(|(key, _)| ["model name", "Model"].contains(&key.trim()));
    let model = model.map_or("unknown processor", |(_, model)| model.trim());
    let cores = std::thread::available_parallelism().unwrap();
    let system = rustix::system::uname();
    let release = system.release().to_string_lossy();
    let version = release.split('-').next().unwrap_or_default();
    format!(
        "Machine: {model}, {cores} cores, {}, Linux {version}.",
        std::env::consts::ARCH
    )
}

//! Scrolling a MAX7219 chain, beside luma.led_matrix and a loop that only wakes and sends.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use spidev::{Spidev, SpidevTransfer};

use crate::Effort;
use crate::rig::{Process, Wiring};
use crate::scaling::{STEPS_A_SECOND, Scroll, prose};
use crate::sink::Sink;
use crate::support::{self, project_file, wait_until};
use crate::table::{Table, median, megabytes};

const TEXT_BYTES: usize = 200;
/// The rivals send every row at every step.
const PULSES: usize = 8;
const PULSE: [u8; 2 * 16] = [1; 2 * 16];

pub fn scrolling(table: &mut Table, effort: Effort) {
    let mut luma = Command::new("/usr/bin/python3");
    luma.arg(project_file("benches/performance/luma_scroll.py"));
    luma.args([STEPS_A_SECOND.to_string(), prose(TEXT_BYTES, 0)]);
    let mut bare = Command::new(std::env::current_exe().unwrap());
    bare.arg("--bare-loop");

    // The three alternate, so that a change in the machine's speed affects all of them.
    let window = effort.seconds(5);
    let rounds = Vec::from_iter((0..effort.count(3)).map(|_| {
        let ours = Scroll::watch(&Sink::free(), Wiring::MatrixSpi, TEXT_BYTES, window);
        [ours, watch(&mut luma, window), watch(&mut bare, window)]
    }));
    let medians = |figure: fn(&Scroll) -> f64| {
        [0, 1, 2].map(|who| median(&Vec::from_iter(rounds.iter().map(|it| figure(&it[who])))))
    };
    let [ours, luma, bare] = medians(|it| 1e6 * it.cpu_seconds / it.steps);
    table.judge(
        "Processor time a step, 16 MAX7219 modules at 30 column steps a second",
        format!("{ours:.0} µs"),
        format!("luma: {luma:.0} µs"),
        "at most a fifth",
        ours <= luma / 5.0,
    );
    table.report(
        "The same, beside a loop that only wakes and sends; the aim is 1.25 ×",
        format!("{:.2} ×", ours / bare),
        format!("{bare:.0} µs"),
    );
    let [ours, luma, _] = medians(|it| megabytes(it.resident_kb));
    table.judge(
        "Resident memory meanwhile",
        format!("{ours:.1} MB"),
        format!("luma: {luma:.1} MB"),
        "at most a third",
        ours <= luma / 3.0,
    );
}

/// Measures a program that scrolls on /dev/spidev0.0.
fn watch(command: &mut Command, window: Duration) -> Scroll {
    let sink = Sink::free();
    sink.rig.add_spidev("spidev0.0");
    let mut child = support::Process(command.envs(sink.rig.environment()).spawn().unwrap());
    wait_until("it scrolls", || {
        let is_running = child.0.try_wait().unwrap().is_none();
        assert!(
            is_running,
            "the benchmark needs the packages python3-luma.led-matrix and python3-spidev"
        );
        sink.transfers() > 10 * PULSES as u64
    });
    let process = Process(child.0.id());
    let (cpu, transfers) = (process.cpu_time(), sink.transfers());
    sleep(window);
    Scroll {
        seconds: window.as_secs_f64(),
        cpu_seconds: (process.cpu_time() - cpu).as_secs_f64(),
        steps: (sink.transfers() - transfers) as f64 / PULSES as f64,
        resident_kb: process.resident_kb(),
    }
}

/// The least that any program could do. It runs in a process of its own.
pub fn bare_loop() -> ! {
    let spidev = Spidev::open("/dev/spidev0.0").unwrap();
    let mut due = Instant::now();
    loop {
        due += Duration::from_secs_f64(1.0 / STEPS_A_SECOND);
        sleep(due.saturating_duration_since(Instant::now()));
        let mut transfers = [(); PULSES].map(|()| SpidevTransfer::write(&PULSE));
        spidev.transfer_multiple(&mut transfers).unwrap();
    }
}

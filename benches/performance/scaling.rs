//! The processor time that the daemon needs, and how it grows with the work.

use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::Effort;
use crate::rig::{Client, Options, Run, Wiring};
use crate::sink::Sink;
use crate::support::wait_until;
use crate::table::{Table, median};

pub const STEPS_A_SECOND: f64 = 30.0;
/// The gap between cells counts as one.
const COLUMNS_A_CELL: f64 = 6.0;
/// The least that the kernel's SPI core takes over a byte with its own chip select pulse.
const BYTE_TIME: Duration = Duration::from_micros(12);

/// Exactly `bytes` of text, different for each `number`.
pub fn prose(bytes: usize, number: usize) -> String {
    let sentence = "The quick brown fox jumps over the lazy dog. ";
    sentence
        .chars()
        .cycle()
        .skip(number % sentence.len())
        .take(bytes)
        .collect()
}

/// What happened while a text scrolled by column over 16 modules.
pub struct Scroll {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub steps: f64,
    pub resident_kb: u64,
}

impl Scroll {
    pub fn watch(sink: &Sink, wiring: Wiring, bytes: usize, window: Duration) -> Self {
        let row = sink.rig.wires(wiring).row("main", &[wiring.part(); 16]);
        let run = sink.rig.start(&[&row]);
        let mut client = run.client();
        client.set("ScrollStep", "column");
        client.set("ScrollSpeed", STEPS_A_SECOND / COLUMNS_A_CELL);
        client.apply("SetText", &prose(bytes, 0));
        let still = client.statistic("frames");
        wait_until("the text moves", || client.statistic("frames") > still);

        let (frames, began) = (client.statistic("frames"), Instant::now());
        let cpu = run.process().cpu_time();
        sleep(window);
        let cpu_seconds = (run.process().cpu_time() - cpu).as_secs_f64();
        let steps = (client.statistic("frames") - frames) as f64;
        Self {
            seconds: began.elapsed().as_secs_f64(),
            cpu_seconds,
            steps,
            resident_kb: run.process().resident_kb(),
        }
    }
}

pub fn scrolling(table: &mut Table, effort: Effort) {
    for (wiring, name) in [
        (Wiring::ChipSelect, "chip select as LOAD"),
        (Wiring::GpioLoad, "LOAD on GPIOs"),
    ] {
        let free = Scroll::watch(&Sink::free(), wiring, 4000, effort.seconds(15));
        let load = 100.0 * free.cpu_seconds / free.seconds;
        table.judge(
            &format!("16 modules at 30 column steps a second, outside device calls; {name}"),
            format!("{load:.2}% of a core"),
            String::new(),
            "under 1%",
            load < 1.0,
        );
    }

    let wired = Scroll::watch(
        &Sink::new(BYTE_TIME),
        Wiring::GpioLoad,
        4000,
        effort.seconds(15),
    );
    let due = (wired.seconds * STEPS_A_SECOND).floor();
    table.judge(
        "The same on a wire that takes 12 µs a byte: steps shown",
        wired.steps.to_string(),
        format!("steps due: {due}"),
        "none lost",
        wired.steps >= due,
    );

    let [short, long] = [400, 4000].map(|bytes| {
        let scroll = Scroll::watch(&Sink::free(), Wiring::ChipSelect, bytes, effort.seconds(15));
        1e6 * scroll.cpu_seconds / scroll.steps
    });
    table.judge(
        "Processor time per scroll step, 4,000 bytes of text",
        format!("{long:.0} µs, {:.2} ×", long / short),
        format!("400 bytes: {short:.0} µs"),
        "the same, within 1.25 ×",
        long <= 1.25 * short,
    );
}

pub fn growth(table: &mut Table, effort: Effort) {
    let updates = effort.count(500);
    let mut compare = |unit: &str, size: usize, cost: &dyn Fn(usize) -> f64| {
        let (small, large) = (cost(size), cost(10 * size));
        table.judge(
            &format!(
                "Processor time per update and `Flush`, {} {unit}",
                10 * size
            ),
            format!("{large:.0} µs, {:.1} ×", large / small),
            format!("{size} {unit}: {small:.0} µs"),
            "at most 10 ×",
            large <= 10.0 * small,
        );
    };
    compare("modules", 6, &|modules| {
        cost(&Sink::free().start(modules), updates, |client, number| {
            client.apply("SetText", &prose(8 * modules, number));
        })
    });
    compare("messages", 25, &|messages| {
        let sink = Sink::free();
        let run = sink.start(6);
        // Zones that overlap at several priorities give the scene the most to work out.
        let post = |client: &mut Client, number: usize| {
            let key = (number % messages) as u32;
            let zone = [
                ("start", key % 41),
                ("width", 1 + key % 8),
                ("priority", key % 3),
            ];
            let options = Options::from(zone.map(|(name, value)| (name, value.into())));
            client.apply("Post", &(key.to_string(), prose(8, number), options));
        };
        let mut client = run.client();
        (0..messages).for_each(|number| post(&mut client, number));
        cost(&run, updates, post)
    });
    compare("bytes of text", 400, &|bytes| {
        cost(&Sink::free().start(6), updates, |client, number| {
            client.apply("SetText", &prose(bytes, number));
        })
    });
}

/// The daemon's processor time for one update, in µs: the median of five rounds.
fn cost(run: &Run, updates: usize, update: impl Fn(&mut Client, usize)) -> f64 {
    let mut client = run.client();
    let rounds = [(); 5].map(|()| {
        let before = run.process().cpu_time();
        (0..updates).for_each(|number| update(&mut client, number));
        (run.process().cpu_time() - before).as_secs_f64() * 1e6 / updates as f64
    });
    median(&rounds)
}

//! Mixed clients and failing hardware, for as long as asked:
//! `cargo bench --bench soak -- --seconds 600`.
//!
//! After each round the devices are repaired, and every module must hold the right frame. From
//! the middle of the run to its end the daemon's memory, descriptors and threads must be flat.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/rig/mod.rs"]
mod rig;
#[path = "../tests/support/mod.rs"]
mod support;

use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use clap::Parser;
use fastrand::Rng;

use rig::{Client, Fault, Options, Rig, Row, Run, Wiring, crowd, show_random};
use support::wait_until;

const ROUND: Duration = Duration::from_secs(30);
const KEYS: usize = 20;
/// What the allocator may keep from an unusually busy moment.
const SLACK_KB: u64 = 512;
/// The one display that suffers noise. The others have no refresh to cover for a bad recovery.
const NOISY: &str = "noisy";

#[derive(Parser)]
struct Arguments {
    /// How long the clients and faults go on.
    #[arg(long, default_value_t = 600)]
    seconds: u32,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Passed by cargo.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Footprint {
    memory_kb: u64,
    descriptors: usize,
    threads: usize,
}

fn main() {
    let Arguments { seconds, seed, .. } = Arguments::parse();
    let mut rng = Rng::with_seed(seed);
    let rig = Rig::new();
    let mut shared = rig.wires(Wiring::GpioLoad).with_reset();
    let chain = shared.row("chain", &["SCD5583A", "SCD55102", "SCD5580A"]);
    let neighbour = shared.row("neighbour", &["SCE5780"]);
    shared.wiring = Wiring::DaisySpi;
    let rows = [
        chain,
        neighbour,
        shared.row("daisy", &["HCMS-3976", "HCMS-3902"]),
        rig.wires(Wiring::DaisyBitBanged)
            .row("daisy_banged", &["HCMS-2913"]),
        rig.wires(Wiring::ChipSelect)
            .row("selected", &["SCF5783"; 2]),
        rig.wires(Wiring::BitBanged)
            .with_reset()
            .row("banged", &["SCD5583A"]),
        rig.wires(Wiring::Parallel)
            .row("parallel", &["PLCD5583"; 2]),
        rig.wires(Wiring::MatrixSpi).row("matrix", &["MAX7219"; 8]),
        rig.phat("phat"),
        rig.wires(Wiring::ChipSelect)
            .row(NOISY, &["SCD55102"])
            .with("refresh-seconds", 0.5),
    ];
    let run = rig.start(&rows.each_ref());

    let rounds = (seconds / ROUND.as_secs() as u32).max(2);
    println!("round    updates  recoveries  memory kB  descriptors  threads");
    let footprints = (1..=rounds).map(|round| {
        turmoil(
            &run,
            &rows,
            Duration::from_secs(seconds.into()) / rounds,
            &mut rng,
        );
        let mut client = run.client();
        settle(&rows, &mut client, &mut rng);
        let [updates, recoveries] = ["updates", "recoveries"].map(|name| {
            rows.iter()
                .map(|row| client.at(&row.name).statistic(name))
                .sum::<u64>()
        });
        assert!(recoveries > 0, "no fault struck");
        let process = run.process();
        let (memory_kb, descriptors, threads) = (
            process.anonymous_kb(),
            process.descriptors(),
            process.threads(),
        );
        println!(
            "{round:5} {updates:10} {recoveries:11} {memory_kb:10} {descriptors:12} {threads:8}"
        );
        Footprint {
            memory_kb,
            descriptors,
            threads,
        }
    });
    let footprints: Vec<_> = footprints.collect();

    let (middle, end) = (
        &footprints[footprints.len() / 2 - 1],
        &footprints[footprints.len() - 1],
    );
    assert!(end.memory_kb <= middle.memory_kb + SLACK_KB, "memory grew");
    assert_eq!(end.descriptors, middle.descriptors, "descriptors");
    assert_eq!(end.threads, middle.threads, "threads");
    println!("every round ended with the right frames; memory, descriptors and threads are flat");
}

/// Runs every kind of client, and the saboteur, side by side.
fn turmoil(run: &Run, rows: &[Row], length: Duration, rng: &mut Rng) {
    type Actor = fn(&Run, &mut Client, &Row, &mut Rng);
    let actors: [(Actor, u64); 5] = [
        (write, 2),
        (post, 5),
        (visit, 10),
        (sabotage, 400),
        (reload, 3000),
    ];
    let end = Instant::now() + length;
    let mut sleeper = run.client();
    // The other displays scroll from forecasts while nobody else watches them.
    for row in rows.iter().step_by(2) {
        sleeper.at(&row.name).call("Watch", &());
    }
    thread::scope(|scope| {
        for (act, pause_ms) in actors {
            let mut rng = rng.fork();
            scope.spawn(move || {
                let mut client = run.client();
                while let Some(left) = end.checked_duration_since(Instant::now()) {
                    let row = rng.choice(rows).unwrap();
                    act(run, client.at(&row.name), row, &mut rng);
                    sleep(Duration::from_millis(rng.u64(..=2 * pause_ms)).min(left));
                }
            });
        }
    });
}

fn text(rng: &mut Rng) -> String {
    let alphabet: Vec<_> = "ABCXYZ abcxyz 0123456789 #%é°…✓\n".chars().collect();
    let longest = if rng.u8(..20) == 0 { 1000 } else { 30 };
    (0..rng.usize(..longest))
        .map(|_| rng.choice(&alphabet).unwrap())
        .collect()
}

fn write(_: &Run, client: &mut Client, row: &Row, rng: &mut Rng) {
    match rng.u8(..13) {
        0 => drop(show_random(row, client, rng)),
        1 => client.set("Brightness", 100.0 * rng.f64()),
        2 => client.set("Blink", rng.u8(..4) == 0),
        3 => client.set("Powered", rng.u8(..4) > 0),
        4 => client.set("LampTest", rng.u8(..8) == 0),
        5 => client.set("ScrollSpeed", 1.0 + 49.0 * rng.f64()),
        6 => drop(client.call(if rng.bool() { "Watch" } else { "Unwatch" }, &())),
        7 => drop(client.try_call("SetBrightness", &f64::NAN).unwrap_err()),
        8 => client.send(&client.one_way("Flush", &())),
        9 if row.wiring != Wiring::Parallel => {
            client.set("Transition", rng.choice(["none", "roll", "slide"]).unwrap());
        }
        _ => drop(client.call("SetText", &text(rng))),
    }
}

fn post(_: &Run, client: &mut Client, _: &Row, rng: &mut Rng) {
    let key = rng.usize(..KEYS).to_string();
    if rng.u8(..3) == 0 {
        client.call("Withdraw", &key);
        return;
    }
    let options = Options::from([
        ("priority", rng.i32(-1..2).into()),
        ("timeout", rng.u32(..300).into()),
        ("dwell", rng.u32(100..500).into()),
        ("start", rng.u32(..3).into()),
        ("width", rng.u32(1..5).into()),
        ("blink", rng.bool().into()),
        ("until-disconnect", true.into()),
    ]);
    client.call("Post", &(key, text(rng), options));
}

fn visit(run: &Run, _: &mut Client, row: &Row, rng: &mut Rng) {
    crowd::visit(run, &row.name, rng.usize(..1_000_000));
}

fn sabotage(_: &Run, _: &mut Client, row: &Row, rng: &mut Rng) {
    let device = rng.choice(&row.devices).unwrap();
    device.repair();
    let faults = [
        Fault::Glitch(1),
        Fault::Glitch(3),
        Fault::Vanish,
        Fault::Hang,
    ];
    if row.name == NOISY {
        row.power_cycle();
    } else if rng.bool() {
        device.fail_after(rng.usize(..400), rng.choice(faults).unwrap());
    }
}

fn reload(_: &Run, client: &mut Client, _: &Row, _: &mut Rng) {
    client.reload();
}

/// Repairs everything, and checks that each display comes to hold one last picture.
fn settle(rows: &[Row], client: &mut Client, rng: &mut Rng) {
    let pictures = rows.iter().map(|row| {
        wait_until("the messages have ended", || {
            client.at(&row.name).message_count() == 0
        });
        client.set("Blink", false);
        client.set("LampTest", false);
        client.set("Powered", true);
        client.set("Brightness", 40.0);
        show_random(row, client, rng)
    });
    let pictures: Vec<_> = pictures.collect();
    rows.iter()
        .flat_map(|row| &row.devices)
        .for_each(|device| device.repair());
    client.at(NOISY).call("Refresh", &());
    for (row, picture) in rows.iter().zip(pictures) {
        wait_until("it recovers", || {
            client.at(&row.name).try_call("Flush", &()).is_ok()
        });
        row.assert_current(client);
        assert_eq!(row.ram(), picture, "{}", row.name);
        row.take_records();
    }
}

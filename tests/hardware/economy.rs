//! No byte and no system call beyond what an update needs.

use fastrand::Rng;

use crate::rig::{Rig, Traffic, Usage, WORKLOADS, Wiring, scrolled, show_random};

#[test]
fn an_update_sends_the_fewest_bytes_in_the_fewest_calls() {
    for wiring in [Wiring::ChipSelect, Wiring::GpioLoad] {
        for part in ["SCD5583A", "SCD55102", "SCE5780"] {
            for (name, text) in WORKLOADS {
                let traffic = Traffic::of(wiring, part, (0..20).map(text));
                let thrifty = traffic.bytes > 0 && traffic.wasteful_updates == 0;
                assert!(thrifty, "{name} on {part}, {wiring:?}: {traffic:?}");
            }
        }
    }
}

#[test]
fn a_chain_on_gpio_loads_takes_little_over_two_calls_a_byte() {
    for part in ["SCD5583A", "SCE5780"] {
        let traffic = Traffic::of_modules(
            Wiring::GpioLoad,
            &[part; 8],
            (0..6).map(|step| scrolled(step, 64)),
        );
        assert!(
            traffic.bytes > 0 && traffic.calls_a_byte() <= 2.1,
            "{part}: {traffic:?}"
        );
    }
}

#[test]
fn a_parallel_module_is_sent_only_the_characters_that_changed() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::Parallel)
        .row("main", &["PLCD5583"])
        .with("text", "'12:00:59'");
    let run = rig.start(&[&row]);
    run.client().apply("SetText", &"12:01:00");
    assert_eq!(row.take_writes(), [[0x1C31, 0x1E30, 0x1F30]]);
}

#[test]
fn an_unchanged_frame_costs_nothing() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let row = rig
            .wires(wiring)
            .row("main", &[wiring.part(); 2])
            .with("text", "'Same'");
        let run = rig.start(&[&row]);
        let mut client = run.client();
        client.apply("SetText", &"Same");
        client.apply("SetText", &"Same   ");
        client.apply("SetBrightness", &53.1);
        assert_eq!(row.take_usage(), Usage::default(), "{wiring:?}");
    }
}

#[test]
fn modules_on_gpio_loads_share_a_byte_that_they_all_need() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::GpioLoad).row("main", &["SCD5583A"; 16]);
    let run = rig.launch(&[&row]);
    let mut client = run.client();
    client.call("Flush", &());
    assert_eq!(row.take_usage().bytes, 2, "a clear and a brightness");

    client.apply("SetBrightness", &20.0);
    assert_eq!(
        row.take_usage(),
        Usage {
            opens: 0,
            calls: 3,
            bytes: 1
        }
    );
    assert_eq!(row.brightness(), [20.0; 16]);

    show_random(&row, &mut client, &mut Rng::with_seed(1));
    client.call("Flush", &());
    row.take_usage();
    client.apply("Clear", &());
    assert_eq!((row.take_usage().bytes, row.ram()), (1, vec![0; 16 * 40]));
    row.take_writes();
}

#[test]
fn the_statistics_count_what_the_wire_carried() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::ChipSelect).row("main", &["SCD5583A"; 2]);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    let names = ["updates", "frames", "bytes", "errors", "recoveries"];
    let before = names.map(|name| client.statistic(name));
    for text in ["One", "Two", "and three"] {
        client.apply("SetText", &text);
    }
    let grown: Vec<_> = names
        .iter()
        .zip(before)
        .map(|(it, was)| client.statistic(it) - was)
        .collect();
    assert_eq!(grown, [3, 3, row.take_usage().bytes as u64, 0, 0]);
}

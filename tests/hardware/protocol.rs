//! The bytes that the datasheets ask for, sent as the kernel's spidev allows.

use fastrand::Rng;

use crate::rig::{Family, Rig, Wiring, random_frame};

const DISPLAYS_5X5: &str = "
    A0 1E 31 51 71 9E  A1 0E 24 44 64 8E  A2 0F 30 4E 61 9E  A3 1E 31 5E 70 90
    A4 10 30 50 70 9F  A5 04 2A 5F 71 91  A6 11 2A 44 64 84  A7 0F 30 4E 61 9E";

const ABCDEFGH_5X7: &str = "
    A0 04 0A 11 1F 11 11 11  A1 1F 11 11 1E 11 11 1F  A2 07 08 10 10 10 08 07
    A3 1E 11 11 11 11 11 1E  A4 1F 10 10 1E 10 10 1F  A5 1F 10 10 1E 10 10 10
    A6 0E 11 10 10 13 11 0E  A7 11 11 11 1F 11 11 11";

const FAMILIES: [&str; 4] = ["SCD5583A", "SCD55102", "SCE5780", "SCF5784"];
const LEVELS: [f64; 7] = [100.0, 53.0, 40.0, 27.0, 20.0, 13.0, 6.6];

#[test]
fn the_datasheets_examples_come_out_byte_for_byte() {
    let examples = [
        ("SCD5583A", DISPLAYS_5X5, 0xF1),
        ("SCE5783", ABCDEFGH_5X7, 0xE1),
        ("SCF5783", ABCDEFGH_5X7, 0xE1),
    ];
    for wiring in Wiring::SERIAL {
        for (part, example, control) in examples {
            let rig = Rig::new();
            let row = rig.wires(wiring).row("main", &[part]);
            let run = rig.start(&[&row]);
            let mut client = run.client();
            let hex = example.split_whitespace();
            let mut bytes: Vec<_> = hex.map(|it| u16::from_str_radix(it, 16).unwrap()).collect();
            let rows = bytes.iter().filter(|&&byte| byte < 0xA0);
            let frame: Vec<u8> = rows.map(|&byte| byte as u8 & 0x1F).collect();

            client.apply("SetFrame", &frame);
            assert_eq!(row.ram(), frame);
            row.take_writes();
            client.apply("Refresh", &());
            bytes.push(control);
            assert_eq!(row.take_writes(), [bytes], "{part} on {wiring:?}");
        }
    }
}

#[test]
fn ten_digit_modules_are_addressed_from_b0() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::ChipSelect).row("main", &["SCD55102"]);
    let run = rig.start(&[&row]);
    run.client().apply("Refresh", &());
    let mut writes = row.take_writes().concat();
    writes.retain(|byte| (0xA0..0xC0).contains(byte));
    assert_eq!(writes, Vec::from_iter(0xB0..=0xB9));
}

#[test]
fn every_brightness_level_has_its_control_word() {
    let eighths = LEVELS.map(|level| level / 8.0);
    let parallel = [100.0, 80.0, 53.0, 40.0, 27.0, 20.0, 13.0];
    let plain = ("text", "\"\"");
    for (part, (key, value), levels, first) in [
        ("SCD5583A", plain, LEVELS, 0xF0),
        ("SCD55102", plain, LEVELS, 0xF0),
        ("SCE5780", plain, LEVELS, 0xE0),
        ("SCF5784", plain, eighths, 0xE8),
        ("SCE5780", ("invert-peak-current", "true"), LEVELS, 0xE8),
        ("SCE5780", ("clock-prescaler", "true"), LEVELS, 0xF0),
        ("PLCD5583", plain, parallel, 0x00),
    ] {
        let wiring = if part.starts_with("PLCD") {
            Wiring::Parallel
        } else {
            Wiring::GpioLoad
        };
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &[part]).with(key, value);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        for (level, control) in levels.into_iter().zip(first..) {
            client.apply("SetBrightness", &level);
            assert_eq!(row.controls(), [control], "{part} with {key} at {level}%");
        }
        row.take_writes();
    }
}

#[test]
fn lamp_test_and_power_down_keep_the_content() {
    for (part, lamp, off) in [("SCD5583A", 0xF8, 0xFF), ("SCE5780", 0xE1, 0xEF)] {
        let rig = Rig::new();
        let row = rig
            .wires(Wiring::ChipSelect)
            .row("main", &[part])
            .with("brightness", 100);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        client.apply("SetText", &"1 1");
        let content = (row.ram(), row.controls());

        for (property, value, control) in [("LampTest", true, lamp), ("Powered", false, off)] {
            client.set(property, value);
            client.call("Flush", &());
            assert_eq!(row.controls(), [control], "{property} on {part}");
            if control == 0xE1 {
                assert_eq!(
                    row.ram(),
                    [0x1F; 56],
                    "this part has no lamp test of its own"
                );
            }
            client.set(property, !value);
            client.call("Flush", &());
            assert_eq!(
                (row.ram(), row.controls()),
                content,
                "after {property} on {part}"
            );
        }
        row.take_writes();
    }
}

#[test]
fn the_led_limit_holds_at_every_byte() {
    for (seed, part) in (0..).zip(FAMILIES) {
        let mut rng = Rng::with_seed(seed);
        let rig = Rig::new();
        let row = rig
            .wires(Wiring::ChipSelect)
            .row("main", &[part, part])
            .with("brightness", 100);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        let Family {
            digits,
            rows,
            led_limit,
            ..
        } = Family::of(part);
        let mut levels_seen = Vec::new();
        for _ in 0..100 {
            // Frames on either side of the limit, so that the way between them passes it.
            let mut dots: Vec<_> = (0..digits * rows * 5).collect();
            let mut frame = vec![0_u8; 2 * digits * rows];
            for module in frame.chunks_mut(digits * rows) {
                rng.shuffle(&mut dots);
                for dot in &dots[..rng.u32(led_limit - 8..led_limit + 3) as usize] {
                    module[dot / 5] |= 1 << (dot % 5);
                }
            }
            client.call(
                "SetBrightness",
                &if rng.u8(..5) == 0 { 40.0 } else { 100.0 },
            );
            client.call("SetFrame", &frame);
            row.assert_current(&mut client);
            row.take_writes();
            levels_seen.extend(row.brightness());
        }
        assert!(
            levels_seen.contains(&100.0) && levels_seen.contains(&53.0),
            "{part}"
        );
    }
}

#[test]
fn each_display_has_its_own_spi_clock_of_10_khz_or_more() {
    for wiring in [Wiring::ChipSelect, Wiring::GpioLoad] {
        let rig = Rig::new();
        let usual = rig.wires(wiring).row("usual", &["SCD5583A"]);
        let mut shared = rig.wires(wiring);
        let fast = shared
            .row("fast", &["SCD5583A"])
            .with("speed-hz", 5_000_000);
        let slow = shared.row("slow", &["SCD5583A"]).with("speed-hz", 100_000);
        let crawling = shared.row("crawling", &["SCD5583A"]).with("speed-hz", 1000);
        let run = rig.start(&[&usual, &fast, &slow, &crawling]);
        for (row, hz) in [
            (&usual, 1_000_000),
            (&fast, 5_000_000),
            (&slow, 100_000),
            (&crawling, 10_000),
        ] {
            let mut client = run.client();
            client.at(&row.name).call("SetText", &"Hello");
            row.assert_current(&mut client);
            let actual = row.devices[0].spi(|spidev| spidev.last_hz);
            assert_eq!(actual, hz, "{} on {wiring:?}", row.name);
            row.take_writes();
        }
    }
}

#[test]
fn a_small_spidev_buffer_only_costs_more_calls() {
    let mut rng = Rng::with_seed(1);
    for bufsiz in [128, 1024, 3000] {
        let rig = Rig::new();
        let row = rig.wires(Wiring::ChipSelect).row("main", &["SCE5780"]);
        row.devices[0].spi(|spidev| spidev.bufsiz = bufsiz);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        for _ in 0..3 {
            let frame = random_frame(&mut rng, 56);
            client.apply("SetFrame", &frame);
            assert_eq!(row.ram(), frame, "with bufsiz {bufsiz}");
        }
        row.take_writes();
        assert_eq!(client.statistic("errors"), 0);
    }
}

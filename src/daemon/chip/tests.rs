use std::convert::Infallible;

use proptest::{prelude::*, test_runner::RngSeed};

use super::*;
use crate::common::frame::{Cell, Frame, Glyph};
use crate::common::part::FAMILIES;
use crate::daemon::emulator::Emulator;

fn chain(parts: &[&str]) -> Chain {
    Chain {
        parts: parts.iter().map(|part| part.parse().unwrap()).collect(),
        quirks: Quirks::default(),
    }
}

fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

fn frame(chain: &Chain, dots: &[u8], percent: f64) -> Frame {
    let cell = |rows: &[u8]| Cell::of(Glyph::from_rows(rows.iter().copied()));
    let mut cells: Vec<Cell> = dots.chunks(chain.rows()).map(cell).collect();
    cells.resize(chain.characters(), Cell::BLANK);
    Frame {
        cells,
        level: chain.protocol().nearest_level(percent, 100.0),
        lamp_test: false,
    }
}

fn bursts(shadow: &mut Shadow, frame: &Frame, rewrite: bool, broadcast: bool) -> Vec<Burst> {
    let mut sent = Vec::new();
    let Ok(()) = shadow.update::<Infallible>(frame, rewrite, broadcast, |bursts| {
        sent.extend_from_slice(bursts);
        Ok(())
    });
    sent
}

fn bytes(shadow: &mut Shadow, frame: &Frame, rewrite: bool) -> Vec<u8> {
    let words = bursts(shadow, frame, rewrite, false)
        .into_iter()
        .flat_map(|burst| burst.words);
    words.map(|word| word.data).collect()
}

/// The shadow of a chain that has been started, and is blank at 53%.
fn started(chain: &Chain) -> Shadow {
    let mut shadow = Shadow::unknown(chain.clone());
    bytes(&mut shadow, &frame(chain, &[], 53.0), false);
    shadow
}

const DISPLAYS: &str = "A0 1E 31 51 71 9E  A1 0E 24 44 64 8E  A2 0F 30 4E 61 9E  A3 1E 31 5E 70 90
                        A4 10 30 50 70 9F  A5 04 2A 5F 71 91  A6 11 2A 44 64 84  A7 0F 30 4E 61 9E";
const ABCDEFGH: &str = "A0 04 0A 11 1F 11 11 11  A1 1F 11 11 1E 11 11 1F  A2 07 08 10 10 10 08 07
                        A3 1E 11 11 11 11 11 1E  A4 1F 10 10 1E 10 10 1F  A5 1F 10 10 1E 10 10 10
                        A6 0E 11 10 10 13 11 0E  A7 11 11 11 1F 11 11 11";

#[test]
fn the_datasheets_examples_come_out_byte_for_byte() {
    for (part, text, vector, control) in [
        ("SCD5583A", "DISPLAYS", DISPLAYS, "F0"),
        ("SCE5783", "ABCDEFGH", ABCDEFGH, "E0"),
    ] {
        let chain = chain(&[part]);
        let font = crate::daemon::text::builtin::font(chain.rows());
        let cells = text
            .chars()
            .map(|c| Cell::of(font.get(c).unwrap().glyph))
            .collect();
        let wanted = Frame {
            cells,
            ..frame(&chain, &[], 100.0)
        };
        let mut shadow = Shadow::unknown(chain);
        assert_eq!(
            bytes(&mut shadow, &wanted, false),
            hex(&format!("C0 {control} {vector}"))
        );
        assert_eq!(bytes(&mut shadow, &wanted, false), [0_u8; 0]);
        assert_eq!(
            bytes(&mut shadow, &wanted, true),
            hex(&format!("{vector} {control}"))
        );
    }
}

#[test]
fn only_changed_rows_are_sent() {
    for (part, dots, expected) in [
        ("SCD5583A", "0 0 0 0 0  0 3 0 4 0", "A1 23 64"),
        ("SCD55104", "0 0 0 0 0  0 3 0 4 0", "B1 23 64"),
        ("SCDQ5541", "0 0 0 0 1F", "A0 9F"),
        ("SCF5781", "0 0 0 0 0 0 0  0 3 0 4 0 0 0", "A1 00 03 00 04"),
    ] {
        let chain = chain(&[part]);
        let mut shadow = started(&chain);
        assert_eq!(
            bytes(&mut shadow, &frame(&chain, &hex(dots), 53.0), false),
            hex(expected)
        );
        assert_eq!(bytes(&mut shadow, &frame(&chain, &[], 53.0), false), [0xC0]);
    }
}

#[test]
fn every_level_has_the_datasheets_byte() {
    let quirks = |invert_peak_current, clock_prescaler| Quirks {
        invert_peak_current,
        clock_prescaler,
    };
    for (part, quirks, dark_then_ascending) in [
        ("SCD5580A", quirks(false, false), "FF F6 F5 F4 F3 F2 F1 F0"),
        (
            "SCE5780",
            quirks(false, false),
            "EF EE ED EC EB EA E6 E9 E8 E5 E4 E3 E2 E1 E0",
        ),
        (
            "SCE5780",
            quirks(true, false),
            "EF E6 E5 E4 E3 E2 EE E1 E0 ED EC EB EA E9 E8",
        ),
        (
            "SCE5780",
            quirks(false, true),
            "EF FE FD FC FB FA F6 F9 F8 F5 F4 F3 F2 F1 F0",
        ),
        ("PLCD5580", quirks(false, false), "07 06 05 04 03 02 01 00"),
    ] {
        let chain = Chain {
            quirks,
            ..chain(&[part])
        };
        let mut shadow = started(&chain);
        let levels = chain.protocol().levels().iter().map(|level| level.percent);
        let percents = [0.0].into_iter().chain(levels);
        let sent =
            percents.flat_map(|percent| bytes(&mut shadow, &frame(&chain, &[], percent), false));
        assert_eq!(
            sent.collect::<Vec<_>>(),
            hex(dark_then_ascending),
            "{part} {quirks:?}"
        );
    }
}

#[test]
fn the_nearest_level_is_never_dark_and_never_over_the_cap() {
    let nearest = |percent, cap| {
        Protocol::Serial5x5
            .nearest_level(percent, cap)
            .map(|l| l.percent)
    };
    assert_eq!(nearest(0.0, 100.0), None);
    assert_eq!(nearest(0.001, 100.0), Some(6.6));
    assert_eq!(nearest(76.5, 100.0), Some(53.0));
    assert_eq!(nearest(77.0, 100.0), Some(100.0));
    assert_eq!(nearest(100.0, 52.9), Some(40.0));
}

#[test]
fn modules_that_need_the_same_byte_get_it_together() {
    let chain = chain(&["SCD5583A", "SCD55104", "SCD5583A"]);
    let together = |byte: u8| {
        [Burst {
            modules: vec![0, 1, 2],
            words: vec![byte.into()],
        }]
    };
    let mut shadow = started(&chain);
    assert_eq!(
        bursts(&mut shadow, &frame(&chain, &[], 20.0), false, true),
        together(0xF4)
    );
    bursts(&mut shadow, &frame(&chain, &[1; 130], 20.0), false, true);
    assert_eq!(
        bursts(&mut shadow, &frame(&chain, &[], 20.0), false, true),
        together(0xC0)
    );
}

#[test]
fn after_a_failure_the_modules_are_started_afresh() {
    let chain = chain(&["SCD5583A"]);
    let mut shadow = started(&chain);
    let wanted = frame(&chain, &[1], 53.0);
    assert_eq!(
        shadow.update(&wanted, false, false, |_| Err("gone")),
        Err("gone")
    );
    assert_eq!(bytes(&mut shadow, &wanted, false), hex("C0 F1 A0 01"));
}

#[test]
fn a_parallel_part_is_cleared_and_then_sent_what_differs() {
    let chain = chain(&["PLCD5583"]);
    let mut shadow = Shadow::unknown(chain.clone());
    let mut send = |frame: &Frame| -> Vec<(bool, u8, u8)> {
        let words = bursts(&mut shadow, frame, false, true)
            .into_iter()
            .flat_map(|burst| burst.words);
        words
            .map(|word| (word.flash, word.address, word.data))
            .collect()
    };
    let mut wanted = frame(&chain, &[], 53.0);
    wanted.cells[3].code = b'A';
    assert_eq!(
        send(&wanted),
        [(false, 0, 0x87), (false, 0, 0x02), (false, 0b1011, b'A')]
    );
    wanted.cells[3].flash = true;
    assert_eq!(send(&wanted), [(true, 3, 1), (false, 0, 0x0A)]);
    wanted.cells.iter_mut().for_each(|cell| cell.flash = true);
    assert_eq!(send(&wanted), [(true, 3, 0), (false, 0, 0x12)]);
    wanted.lamp_test = true;
    assert_eq!(send(&wanted), [(false, 0, 0x42)]);
}

/// A frame of two modules as a scene would make it, often right at the LED limit.
fn any_frame(chain: Chain) -> impl Strategy<Value = Frame> {
    let rows = prop::collection::vec(
        prop_oneof![Just(0), Just(0x1F), 0..0x20_u8],
        chain.characters() * chain.rows(),
    );
    let letters = prop::collection::vec((0x20..0x7F_u8, any::<bool>()), chain.characters());
    let percent = prop_oneof![4 => Just(100.0), 1 => Just(0.0), 1 => 0.0..100.0];
    let chances = [0.7, 0.1, 0.1].map(prop::bool::weighted);
    (rows, letters, percent, chances).prop_map(
        move |(mut dots, letters, percent, [fill, blank, test])| {
            let (rows, mut percent) = (chain.rows(), percent);
            for (family, cells) in chain.modules() {
                let dots = &mut dots[cells.start * rows..cells.end * rows];
                let lit = |dots: &[u8]| dots.iter().map(|row| row.count_ones()).sum::<u32>();
                for at in 0..dots.len() {
                    let before = std::mem::replace(&mut dots[at], 0x1F);
                    if !fill || lit(dots) > family.led_limit {
                        dots[at] = before;
                    }
                }
                if lit(dots) > family.led_limit {
                    percent = f64::min(percent, 53.0);
                }
            }
            let lamp_test = test && rows == 5 && percent > 0.0;
            let mut frame = frame(
                &chain,
                if blank { &[] } else { &dots },
                if lamp_test { 53.0 } else { percent },
            );
            if chain.protocol() == Protocol::Parallel {
                for (cell, (code, flash)) in frame.cells.iter_mut().zip(letters) {
                    let dots = crate::daemon::text::builtin::font(5)
                        .get(code.into())
                        .unwrap()
                        .glyph;
                    *cell = Cell {
                        dots,
                        code,
                        flash: flash || blank,
                    };
                }
            }
            Frame { lamp_test, ..frame }
        },
    )
}

fn any_history() -> impl Strategy<Value = (Chain, Vec<(Frame, bool)>)> {
    prop::sample::select(Vec::from_iter(&FAMILIES)).prop_flat_map(|family| {
        let part = Part::all().find(|part| part.family == family).unwrap();
        let chain = Chain {
            parts: vec![part; 2],
            quirks: Quirks::default(),
        };
        let step = (any_frame(chain.clone()), prop::bool::weighted(0.1));
        (Just(chain), prop::collection::vec(step, 1..8))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5583), cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_chips_hold_the_last_frame_and_never_pass_their_limit((chain, history) in any_history(), broadcast: bool) {
        let mut emulator = Emulator::new(&chain);
        let mut shadow = Shadow::unknown(chain.clone());
        let limit = chain.parts[0].family.led_limit;
        for (step, (frame, rewrite)) in history.iter().enumerate() {
            for burst in bursts(&mut shadow, frame, *rewrite, broadcast) {
                for word in burst.words {
                    burst.modules.iter().for_each(|&module| emulator.latch(module, word));
                    let views = emulator.views();
                    let over = |view: &crate::daemon::emulator::View| view.dots.iter().map(|row| row.count_ones()).sum::<u32>() > limit;
                    let bright = |view: &crate::daemon::emulator::View| view.brightness > 53.0;
                    prop_assert!(!views.iter().any(|view| over(view) && bright(view)));
                    // Once no module has its power-up rubbish, they dim as one.
                    prop_assert!(step == 0 || !(views.iter().any(over) && views.iter().any(bright)) || history[step - 1].0.lamp_test || frame.lamp_test);
                }
            }
            let views = emulator.views();
            prop_assert_eq!(views.iter().flat_map(|view| view.dots.clone()).collect::<Vec<_>>(), frame.dots(chain.rows()));
            for (view, (_, cells)) in views.iter().zip(chain.modules()) {
                prop_assert_eq!(view.brightness, frame.brightness());
                let lit = frame.level.is_some() && !frame.lamp_test;
                let flashing = cells.clone().filter(|&cell| lit && frame.cells[cell].flash);
                prop_assert_eq!(&view.flashing, &flashing.map(|cell| cell - cells.start).collect::<Vec<_>>());
            }
        }
    }
}

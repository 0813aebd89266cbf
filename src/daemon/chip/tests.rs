use std::convert::Infallible;

use super::*;
use crate::common::font::builtin;
use crate::daemon::frame::{Frame, RomCell};

fn chain(parts: &[&str]) -> Chain {
    Chain {
        parts: parts.iter().map(|part| part.parse().unwrap()).collect(),
        quirks: Quirks::default(),
        layout: Default::default(),
    }
}

fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

fn frame(chain: &Chain, dots: &[u8], percent: f64) -> Frame {
    let mut dots = dots.to_vec();
    dots.resize(chain.characters() * chain.rows(), 0);
    Frame {
        rom_cells: vec![RomCell::BLANK; chain.characters()],
        ..Frame::of_dots(&dots, chain.geometry(), chain.nearest_level(percent, 100.0))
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
        let font = builtin::font(chain.rows());
        let cell = |c| [font.get(c).unwrap().glyph.columns(), &[0]].concat();
        let wanted = Frame {
            columns: text.chars().flat_map(cell).collect(),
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
    let second_of_seven = "0 0 0 0 0 0 0  0 3 0 4 0 0 0";
    for (part, dots, expected, clear) in [
        ("SCD5583A", "0 0 0 0 0  0 3 0 4 0", "A1 23 64", "C0"),
        ("SCD55104", "0 0 0 0 0  0 3 0 4 0", "B1 23 64", "C0"),
        ("SCDQ5541", "0 0 0 0 1F", "A0 9F", "C0"),
        ("SCF5781", second_of_seven, "A1 00 03 00 04", "C0 E1"),
        ("SDA5708", second_of_seven, "A1 00 03 00 04", "C0 E1"),
    ] {
        let chain = chain(&[part]);
        let mut shadow = started(&chain);
        assert_eq!(
            bytes(&mut shadow, &frame(&chain, &hex(dots), 53.0), false),
            hex(expected)
        );
        assert_eq!(
            bytes(&mut shadow, &frame(&chain, &[], 53.0), false),
            hex(clear)
        );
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
            "EF E6 E5 E4 E3 E2 EE E1 ED EC EB EA E9 E8",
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
        let levels = chain.levels().iter().map(|level| level.percent);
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
        chain(&["SCD5583A"])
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
    wanted.rom_cells[3].code = b'A';
    assert_eq!(
        send(&wanted),
        [(false, 0, 0x87), (false, 0, 0x02), (false, 0b1011, b'A')]
    );
    wanted.rom_cells[3].flash = true;
    assert_eq!(send(&wanted), [(true, 3, 1), (false, 0, 0x0A)]);
    wanted
        .rom_cells
        .iter_mut()
        .for_each(|cell| cell.flash = true);
    assert_eq!(send(&wanted), [(true, 3, 0), (false, 0, 0x12)]);
    wanted.lamp_test = true;
    assert_eq!(send(&wanted), [(false, 0, 0x42)]);
}

#[test]
fn an_hcms_chain_is_started_asleep_and_then_sent_only_what_changed() {
    let chain = chain(&["HCMS-3906", "HCMS-3976"]);
    let mut shadow = Shadow::unknown(chain.clone());
    let mut send = |dots: &str, percent, rewrite| -> Vec<(bool, Vec<u8>)> {
        let sent = bursts(
            &mut shadow,
            &frame(&chain, &hex(dots), percent),
            rewrite,
            true,
        );
        let bytes = |burst: &Burst| burst.words.iter().map(|word| word.data).collect();
        let pulse = |burst: &Burst| (burst.register_select(), bytes(burst));
        sent.iter().map(pulse).collect()
    };
    let control = |word| (true, vec![word; 3]);
    let dots = |columns| (false, [hex(columns), vec![0; 55]].concat());
    let (f, l) = ("1F 10 10 1E 10 10 10", "10 10 10 10 10 10 1F");
    let (f_columns, l_columns) = (|| dots("7F 09 09 09 01"), || dots("7F 40 40 40 40"));

    assert_eq!(
        send(f, 50.0, false),
        [control(0x00), control(0x80), f_columns(), control(0x5F)]
    );
    assert_eq!(send(f, 50.0, false), []);
    assert_eq!(send(l, 50.0, false), [l_columns()]);
    assert_eq!(send(f, 100.0, false), [f_columns(), control(0x7F)]);
    assert_eq!(send(l, 31.0, false), [control(0x6F), l_columns()]);
    assert_eq!(
        send(l, 31.0, true),
        [control(0x80), l_columns(), control(0x6F)]
    );
    assert_eq!(send(l, 0.0, false), [control(0x00)]);
}

#[test]
fn each_chip_has_its_own_limit_on_lit_leds() {
    let limits = |parts: &[&str]| chain(parts).led_limits().collect::<Vec<_>>();
    assert_eq!(
        limits(&["SCDV5540", "SCD55102", "SCDQ5541P"]),
        [(0..4, 64), (4..14, 128), (14..18, 64)]
    );
    assert_eq!(limits(&["SDA5708", "SCF5740"]), [(0..8, 160), (8..12, 80)]);
    assert_eq!(
        limits(&["HCMS-2912", "HCMS-3966"]),
        [(0..4, 74), (4..8, 74), (8..12, 74)]
    );
    assert_eq!(limits(&["PLCD5580"]), []);
}

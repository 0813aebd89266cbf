//! The table of part families.

use std::ops::RangeInclusive;

use super::chip::{Chip, HCMS, IS31FL3730, MAX7219, PARALLEL, SERIAL_5X5, SERIAL_5X7};
use super::colour::{BLUE, BROADCOM, GREEN, OSRAM, Rgb};

/// Modules that differ only in their colour or their package.
#[derive(Debug, PartialEq)]
pub struct Family {
    /// The part number, with an `x` for its colour digit if it has one.
    pub name: &'static str,
    /// The letters that may follow the number. Users can leave them out.
    pub suffixes: &'static [&'static str],
    /// The colour digits that were made.
    pub colours: RangeInclusive<u8>,
    /// Empty if the part's name does not tell its colour.
    pub palette: &'static [Rgb],
    pub chip: &'static Chip,
    pub digits: usize,
    /// The byte that selects the leftmost digit, where digits have such an address.
    pub first_address: u8,
    pub led_limit: Option<LedLimit>,
    /// The I²C addresses of its chips from the left, if they cannot be changed.
    pub fixed_addresses: &'static [u8],
}

/// Above its chip's `safe_percent`, a module may light at most `leds` in each group of `digits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LedLimit {
    pub leds: u32,
    pub digits: usize,
}

const fn limit(leds: u32, digits: usize) -> Option<LedLimit> {
    Some(LedLimit { leds, digits })
}

const fn family(
    (name, suffixes): (&'static str, &'static [&'static str]),
    (colours, palette): (RangeInclusive<u8>, &'static [Rgb]),
    chip: &'static Chip,
    digits: usize,
    first_address: u8,
    led_limit: Option<LedLimit>,
) -> Family {
    Family {
        name,
        suffixes,
        colours,
        palette,
        chip,
        digits,
        first_address,
        led_limit,
        fixed_addresses: &[],
    }
}

/// Every supported family. `docs/parts.md` gives the source of each figure.
#[rustfmt::skip]
pub static FAMILIES: [Family; 21] = [
    //      number       suffixes           colours            chip     digits  address  LEDs, digits
    family(("SCD558x",   &["A"]),           (0..=4, OSRAM),    &SERIAL_5X5,  8, 0xA0, limit(128, 8)),
    family(("SCD5510x",  &["A"]),           (0..=4, OSRAM),    &SERIAL_5X5, 10, 0xB0, limit(128, 10)),
    family(("SCDQ554x",  &["P", "Q", "R"]), (0..=4, OSRAM),    &SERIAL_5X5,  4, 0xA0, limit(64, 4)),
    family(("SCDV554x",  &[]),              (0..=4, OSRAM),    &SERIAL_5X5,  4, 0xA0, limit(64, 4)),
    family(("SCE578x",   &[]),              (0..=6, OSRAM),    &SERIAL_5X7,  8, 0xA0, limit(160, 8)),
    family(("SCF578x",   &[]),              (1..=5, OSRAM),    &SERIAL_5X7,  8, 0xA0, limit(160, 8)),
    family(("SCF574x",   &[]),              (0..=5, OSRAM),    &SERIAL_5X7,  4, 0xA0, limit(80, 4)),
    family(("SDA5708",   &["-24"]),         (0..=0, &[GREEN]), &SERIAL_5X7,  8, 0xA0, limit(160, 8)),
    family(("PLCD558x",  &[]),              (0..=4, OSRAM),    &PARALLEL,    8, 0,    None),
    family(("HCMS-2819", &[]),              (0..=0, &[BLUE]),  &HCMS,        8, 0,    limit(74, 4)),
    family(("HCMS-290x", &[]),              (1..=7, BROADCOM), &HCMS,        4, 0,    limit(74, 4)),
    family(("HCMS-291x", &[]),              (1..=7, BROADCOM), &HCMS,        8, 0,    limit(74, 4)),
    family(("HCMS-296x", &[]),              (1..=7, BROADCOM), &HCMS,        4, 0,    limit(74, 4)),
    family(("HCMS-297x", &[]),              (1..=7, BROADCOM), &HCMS,        8, 0,    limit(74, 4)),
    family(("HCMS-390x", &[]),              (1..=7, BROADCOM), &HCMS,        4, 0,    limit(74, 4)),
    family(("HCMS-391x", &[]),              (1..=7, BROADCOM), &HCMS,        8, 0,    limit(74, 4)),
    family(("HCMS-396x", &[]),              (1..=7, BROADCOM), &HCMS,        4, 0,    limit(74, 4)),
    family(("HCMS-397x", &[]),              (1..=7, BROADCOM), &HCMS,        8, 0,    limit(74, 4)),
    family(("MAX7219",   &[]),              (0..=0, &[]),      &MAX7219,     1, 0,    None),
    family(("LTP-305",   &[]),              (0..=0, &[]),      &IS31FL3730,  2, 0,    None),
    Family {
        fixed_addresses: &[0x63, 0x62, 0x61],
        ..family(("Micro Dot pHAT", &[]),   (0..=0, &[]),      &IS31FL3730,  6, 0,    None)
    },
];

//! The keys that say how a display is connected.

use std::{ops::RangeInclusive, path::PathBuf};

use super::{
    table::Table,
    value::{Mistake, Value},
};
use crate::common::part::Protocol;
use crate::daemon::wire::{Bus, GpioChip, Line, LineId, Wiring};

#[rustfmt::skip]
pub const KEYS: &[&str] = &[
    "spi", "load", "clock", "data", "address", "write", "flash", "enable", "reset", "gpio-chip",
    "speed-hz",
];

pub const MAX_MODULES: u32 = 64;
const DEFAULT_SPEED_HZ: u32 = 1_000_000;
/// The modules set the upper bound. Below the lower one a write would pass for a stuck device.
const SPEEDS_HZ: RangeInclusive<u32> = 1_000..=5_000_000;
const MODULES: RangeInclusive<usize> = 1..=MAX_MODULES as usize;

const SERIAL_ONLY: &[&str] = &["spi", "load", "clock", "speed-hz"];
const PARALLEL_ONLY: &[&str] = &["address", "write", "flash", "enable"];

/// An emulated display may have no wiring. If it has, that is checked all the same.
pub fn read(
    table: &Table<'_>,
    protocol: Protocol,
    emulated: bool,
) -> Result<Option<Wiring>, Mistake> {
    let lines = Lines::of(table)?;
    let reset = table.read("reset", |value| lines.one(value))?;
    let speed_hz = table
        .read("speed-hz", |value| value.whole(SPEEDS_HZ))?
        .unwrap_or(DEFAULT_SPEED_HZ);
    let wired = |keys: &[&str]| keys.iter().any(|key| table.get(key).is_some());
    let bus = if emulated && !wired(&["spi", "load", "clock", "data"]) && !wired(PARALLEL_ONLY) {
        return Ok(None);
    } else if protocol == Protocol::Parallel {
        table.forbid(
            SERIAL_ONLY,
            "does not apply to a PLCD558x, which has a parallel bus",
        )?;
        parallel(table, &lines)?
    } else {
        table.forbid(
            PARALLEL_ONLY,
            "applies only to a PLCD558x; this part is serial",
        )?;
        match table.get("spi") {
            Some(paths) => spi(table, &lines, paths, speed_hz)?,
            None if wired(&["clock", "data"]) => bit_bang(table, &lines, speed_hz)?,
            None => {
                return Err(table.heading.mistake("it has no wiring").remedy(
                    "Add spi = \"/dev/spidev0.0\", or clock, data and load lines, or emulate = true.",
                ));
            }
        }
    };
    Ok(Some(Wiring { bus, reset }))
}

fn spi(table: &Table<'_>, lines: &Lines, paths: Value<'_>, speed_hz: u32) -> Result<Bus, Mistake> {
    table.forbid(
        &["clock", "data"],
        "is for a bit-banged bus, but spi is given too",
    )?;
    let Some(load) = table.get("load") else {
        return Ok(Bus::ChipSelect {
            paths: list(paths, MODULES, "paths", path)?,
            speed_hz,
        });
    };
    let [one] = paths.items()[..] else {
        return Err(paths.expected("one path when load is given"));
    };
    Ok(Bus::SpiLoad {
        path: path(one)?,
        speed_hz,
        load: lines.list(load, MODULES)?,
    })
}

fn bit_bang(table: &Table<'_>, lines: &Lines, speed_hz: u32) -> Result<Bus, Mistake> {
    let require = |key| table.require(key, "A bit-banged display needs clock, data and load.");
    Ok(Bus::BitBang {
        clock: lines.one(require("clock")?)?,
        data: lines.one(require("data")?)?,
        speed_hz,
        load: lines.list(require("load")?, MODULES)?,
    })
}

fn parallel(table: &Table<'_>, lines: &Lines) -> Result<Bus, Mistake> {
    let remedy = "A PLCD558x needs data, address, write and flash lines, or emulate = true.";
    let require = |key| table.require(key, remedy);
    Ok(Bus::Parallel {
        data: lines.list(require("data")?, 8..=8)?,
        address: lines.list(require("address")?, 4..=4)?,
        write: lines.one(require("write")?)?,
        flash: lines.one(require("flash")?)?,
        enable: table
            .read("enable", |value| lines.list(value, MODULES))?
            .unwrap_or_default(),
    })
}

pub fn path(value: Value<'_>) -> Result<PathBuf, Mistake> {
    value.name().map(PathBuf::from)
}

fn list<T>(
    value: Value<'_>,
    lengths: RangeInclusive<usize>,
    what: &str,
    read: impl Fn(Value<'_>) -> Result<T, Mistake>,
) -> Result<Vec<T>, Mistake> {
    let items = value.items();
    if lengths.contains(&items.len()) {
        return items.into_iter().map(read).collect();
    }
    let (least, most) = lengths.into_inner();
    let wanted = if least == most {
        format!("exactly {most}")
    } else {
        format!("{least} to {most}")
    };
    let cause = format!("the number of {what} in {} is {}", value.key, items.len());
    Err(value.mistake(cause).remedy(format!("Give {wanted}.")))
}

/// Reads lines, which lie on the display's `gpio-chip` unless they name another.
pub struct Lines(Option<GpioChip>);

impl Lines {
    pub fn of(table: &Table<'_>) -> Result<Lines, Mistake> {
        let chip = |value: Value<'_>| match value.whole(0..=u32::MAX) {
            Ok(number) => Ok(format!("gpiochip{number}")),
            Err(_) => value.name().map(str::to_owned),
        };
        Ok(Lines(table.read("gpio-chip", chip)?.map(GpioChip)))
    }

    pub fn one(&self, value: Value<'_>) -> Result<Line, Mistake> {
        let wrong = || value.expected("one line: \"GPIO22\", \"P9_12\", 22 or \"gpiochip1:28\"");
        let [value] = value.items()[..] else {
            return Err(wrong());
        };
        if value.number().is_ok() {
            let offset = value.whole(0..=u16::MAX.into()).map_err(|_| wrong())?;
            return Ok(Line {
                chip: self.0.clone(),
                id: LineId::Offset(offset),
            });
        }
        let text = value.name().map_err(|_| wrong())?;
        let (chip, line) = match text
            .rsplit_once(':')
            .map(|(chip, line)| (chip.trim(), line.trim()))
        {
            Some(("", _) | (_, "")) => return Err(wrong()),
            Some((chip, line)) => (Some(GpioChip(chip.to_owned())), line),
            None => (self.0.clone(), text),
        };
        let id = line
            .parse()
            .map_or_else(|_| LineId::Name(line.to_owned()), LineId::Offset);
        Ok(Line { chip, id })
    }

    fn list(&self, value: Value<'_>, lengths: RangeInclusive<usize>) -> Result<Vec<Line>, Mistake> {
        list(value, lengths, "lines", |item| self.one(item))
    }
}

//! The keys that say how a display is connected.

use std::{collections::BTreeSet, ops::RangeInclusive, path::PathBuf};

use crate::common::part::{FAMILIES, Part};
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::wire::{Count, GpioChip, Line, LineId, Pin, Scheme, Spi, Wiring, schemes};

pub const MAX_MODULES: u32 = 64;
const MODULES: RangeInclusive<usize> = 1..=MAX_MODULES as usize;
const DEFAULT_SPEED_HZ: u32 = 1_000_000;
/// Below this, a write would take so long that the device would seem stuck.
const MIN_SPEED_HZ: u32 = 1_000;

/// The keys of every scheme, and those that any display may have.
pub fn keys() -> Vec<&'static str> {
    [scheme_keys(), vec!["reset", "gpio-chip"]].concat()
}

fn scheme_keys() -> Vec<&'static str> {
    let all = FAMILIES.iter().flat_map(|it| schemes(it.chip).all);
    Vec::from_iter(BTreeSet::from_iter(all.flat_map(keys_of)))
}

fn keys_of(scheme: &Scheme) -> impl Iterator<Item = &'static str> {
    let spi = (scheme.spi != Spi::None).then_some("spi");
    let pins = scheme.pins.iter().map(|&Pin(key, ..)| key);
    let speed = scheme.is_clocked.then_some("speed-hz");
    spi.into_iter().chain(pins).chain(speed)
}

/// An emulated display needs no wiring. If it has one, that is checked anyway.
pub fn read(table: &Table<'_>, part: Part, emulated: bool) -> Result<Option<Wiring>, Mistake> {
    let chip = part.family.chip;
    let lines = Lines::of(table)?;
    if !schemes(chip).has_reset {
        table.forbid(
            &["reset"],
            &format!("does not apply to the {part}, which has no reset pin"),
        )?;
    }
    let reset = table.read("reset", |value| lines.one(value))?;
    let speeds = MIN_SPEED_HZ..=chip.max_speed_hz;
    let speed_hz = table.read("speed-hz", |value| value.whole(speeds))?;
    let needs = schemes(chip).needs;

    let mut given = scheme_keys();
    given.retain(|key| table.get(key).is_some());
    if given.iter().all(|&key| key == "speed-hz") {
        let unwired = table.mistake("it has no wiring");
        let remedy = format!("It needs {needs}; or else emulate = true.");
        return emulated.then_some(None).ok_or(unwired.remedy(remedy));
    }
    let scheme = choose_scheme(table, part, &given)?;
    let require = |key| table.require(key, &format!("This part needs {needs}."));
    let spi = match scheme.spi {
        Spi::None => vec![],
        Spi::One(expected) => vec![one_path(require("spi")?, expected)?],
        Spi::PerModule => list(require("spi")?, MODULES, "paths", path)?,
    };
    let mut modules = (scheme.spi == Spi::PerModule).then_some(spi.len());
    let mut all_lines = Vec::new();
    for &Pin(key, role, count) in scheme.pins {
        let several = |lengths| list(require(key)?, lengths, "lines", |item| lines.one(item));
        let found = match count {
            Count::One => vec![lines.one(require(key)?)?],
            Count::Exactly(length) => several(length..=length)?,
            Count::PerModuleOrNone if table.get(key).is_none() => vec![],
            Count::PerModule | Count::PerModuleOrNone => several(MODULES)?,
        };
        if matches!(count, Count::PerModule | Count::PerModuleOrNone) {
            modules = Some(found.len().max(1));
        }
        all_lines.extend(found.into_iter().map(|line| (role, line)));
    }
    Ok(Some(Wiring {
        scheme,
        spi,
        speed_hz: speed_hz.unwrap_or(DEFAULT_SPEED_HZ),
        lines: all_lines,
        reset,
        modules,
    }))
}

/// The first of the part's schemes that accepts all the `given` keys. A scheme that uses SPI is
/// chosen only if the key `spi` is given.
fn choose_scheme(
    table: &Table<'_>,
    part: Part,
    given: &[&str],
) -> Result<&'static Scheme, Mistake> {
    let schemes = schemes(part.family.chip);
    let accepts = |scheme: &Scheme, key: &str| keys_of(scheme).any(|known| known == key);
    for &key in given {
        if let Some(value) = table.get(key)
            && !schemes.all.iter().any(|scheme| accepts(scheme, key))
        {
            let cause = format!("{} does not apply to the {part}", value.key);
            let remedy = format!("Remove it. This part needs {}.", schemes.needs);
            return Err(value.mistake(cause).remedy(remedy));
        }
    }
    let has_spi = given.contains(&"spi");
    let candidates = schemes
        .all
        .iter()
        .filter(|it| accepts(it, "spi") == has_spi);
    let mut unused = given.to_vec();
    unused.retain(|key| !candidates.clone().any(|scheme| accepts(scheme, key)));
    table.forbid(&unused, "is for a bit-banged bus, but spi is given too")?;
    let mut fitting = candidates.filter(|scheme| given.iter().all(|key| accepts(scheme, key)));
    fitting.next().ok_or_else(|| {
        let mixed = table.mistake("its keys belong to different wirings");
        mixed.remedy(format!("This part needs {}.", schemes.needs))
    })
}

/// Rejects a `speed-hz` at which a frame that cannot be sent in pieces takes over a second.
pub fn check_frame_time(table: &Table<'_>, wiring: &Wiring, cells: usize) -> Result<(), Mistake> {
    let least_hz = cells * wiring.scheme.unbroken_bits_per_cell.unwrap_or(0);
    match table.get("speed-hz") {
        Some(value) if (wiring.speed_hz as usize) < least_hz => Err(value.expected(&format!(
            "{least_hz} or more, or a frame of {cells} characters takes over a second"
        ))),
        _ => Ok(()),
    }
}

fn one_path(paths: Entry<'_>, expected: &str) -> Result<PathBuf, Mistake> {
    match paths.items()[..] {
        [one] => path(one),
        _ => Err(paths.expected(expected)),
    }
}

pub fn path(value: Entry<'_>) -> Result<PathBuf, Mistake> {
    value.name().map(PathBuf::from)
}

fn list<T>(
    value: Entry<'_>,
    lengths: RangeInclusive<usize>,
    what: &str,
    read: impl Fn(Entry<'_>) -> Result<T, Mistake>,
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

/// Reads lines, which are on the display's `gpio-chip` unless they name another.
pub struct Lines(Option<GpioChip>);

impl Lines {
    pub fn of(table: &Table<'_>) -> Result<Lines, Mistake> {
        let chip = |value: Entry<'_>| match value.whole(0..=u32::MAX) {
            Ok(number) => Ok(format!("gpiochip{number}")),
            Err(_) => value.name().map(str::to_owned),
        };
        Ok(Lines(table.read("gpio-chip", chip)?.map(GpioChip)))
    }

    pub fn one(&self, value: Entry<'_>) -> Result<Line, Mistake> {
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
}

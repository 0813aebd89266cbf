//! The keys that say how a display is connected.

use std::{collections::BTreeSet, ops::RangeInclusive, path::PathBuf};

use super::line::Lines;
use crate::common::part::{FAMILIES, Part};
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::wire::{Count, Pin, Port, Scheme, Wiring, schemes};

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
    let pins = scheme.pins.iter().map(|&Pin(key, ..)| key);
    let speed = scheme.is_clocked.then_some("speed-hz");
    scheme.port.keys().iter().copied().chain(pins).chain(speed)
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
    if schemes(chip).all.iter().all(|it| it.pins.is_empty()) {
        table.forbid(
            &["gpio-chip"],
            &format!("does not apply to the {part}, which uses no GPIO lines"),
        )?;
    }
    let speed_hz = || table.read("speed-hz", |it| it.whole(MIN_SPEED_HZ..=chip.max_speed_hz));
    let needs = schemes(chip).needs;

    let mut given = scheme_keys();
    given.retain(|key| table.get(key).is_some());
    if given.iter().all(|&key| key == "speed-hz") {
        speed_hz()?;
        let unwired = table.mistake("it has no wiring");
        let remedy = format!("It needs {needs}; or else emulate = true.");
        return emulated.then_some(None).ok_or(unwired.remedy(remedy));
    }
    let scheme = choose_scheme(table, part, &given)?;
    let require = |key| table.require(key, &format!("This part needs {needs}."));
    let (paths, addresses, mut modules) = match &scheme.port {
        Port::None => (vec![], vec![], None),
        Port::Spi(expected) => (vec![one_path(require("spi")?, expected)?], vec![], None),
        Port::SpiPerModule => {
            let paths = list(require("spi")?, MODULES, "paths", path)?;
            let modules = paths.len();
            (paths, vec![], Some(modules))
        }
        Port::I2c(possible, default) => {
            let bus = one_path(require("i2c")?, "one path, such as \"/dev/i2c-1\"")?;
            let (addresses, modules) = addresses(table, part, possible, *default)?;
            (vec![bus], addresses, Some(modules))
        }
    };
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
        paths,
        addresses,
        speed_hz: speed_hz()?.unwrap_or(DEFAULT_SPEED_HZ),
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

/// Returns the chips' I²C addresses, and the number of modules.
fn addresses(
    table: &Table<'_>,
    part: Part,
    possible: &RangeInclusive<u8>,
    default: u8,
) -> Result<(Vec<u8>, usize), Mistake> {
    if let fixed @ [_, ..] = part.family.fixed_addresses {
        let why = format!("does not apply to the {part}, whose addresses are fixed");
        table.forbid(&["i2c-address"], &why)?;
        return Ok((fixed.to_vec(), 1));
    }
    let address = |item: Entry<'_>| {
        let address = item
            .whole(0..=u32::MAX)
            .ok()
            .and_then(|it| u8::try_from(it).ok());
        let (first, last) = (possible.start(), possible.end());
        let wrong = || item.expected(&format!("an address from {first:#04x} to {last:#04x}"));
        address.filter(|it| possible.contains(it)).ok_or_else(wrong)
    };
    let listed = table.read("i2c-address", |value| {
        list(value, MODULES, "addresses", address)
    })?;
    let addresses = listed.unwrap_or(vec![default]);
    let modules = addresses.len();
    Ok((addresses, modules))
}

fn one_path(paths: Entry<'_>, expected: &str) -> Result<PathBuf, Mistake> {
    match paths.items()[..] {
        [one] => path(one).map_err(|_| paths.expected(expected)),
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

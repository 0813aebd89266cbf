//! The keys that say which modules a display is made of.

use super::wiring::{self, MAX_MODULES};
use crate::common::part::{Part, UnknownPart};
use crate::common::setting::quote;
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::chip::{Chain, Quirks};
use crate::daemon::wire::Wiring;

pub const KEYS: &[&str] = &[
    "part",
    "emulate",
    "modules",
    "invert-peak-current",
    "clock-prescaler",
];

/// The modules, and their wiring unless they are emulated.
pub fn read(table: &Table<'_>) -> Result<(Chain, Option<Wiring>), Mistake> {
    let part = table.require(
        "part",
        "Add the number printed on the module, as in part = \"SCD5583A\".",
    )?;
    let parts = parts(part)?;
    let first = parts[0];
    let emulated = table.read("emulate", Entry::boolean)?.unwrap_or(false);
    let wiring = wiring::read(table, first, emulated)?;
    let chain = Chain {
        parts: one_per_module(parts, part, table, wiring.as_ref())?,
        quirks: quirks(table, first)?,
    };
    if let Some(wiring) = &wiring {
        wiring::check_frame_time(table, wiring, chain.characters())?;
    }
    Ok((chain, wiring.filter(|_| !emulated)))
}

fn parts(list: Entry<'_>) -> Result<Vec<Part>, Mistake> {
    let mut parts: Vec<Part> = Vec::new();
    for item in list.items() {
        let typed = item.text()?;
        let part: Part = typed.parse().map_err(|unknown| match unknown {
            UnknownPart::TwoRows => item
                .mistake(format!("{} has two rows of characters", quote(typed)))
                .remedy("Two-row parts are not supported. parts.md lists those that are."),
            UnknownPart::Other => item
                .mistake(format!("unknown part {}", quote(typed)))
                .suggest(typed, Part::all().map(|part| part.to_string())),
        })?;
        if let Some(first) = parts
            .first()
            .filter(|it| it.family.chip != part.family.chip)
        {
            let cause = format!("{first} and {part} differ in their rows or their kind of bus");
            return Err(item.mistake(cause).remedy("Put them in separate displays."));
        }
        parts.push(part);
    }
    if parts.is_empty() || parts.len() > MAX_MODULES as usize {
        return Err(list.expected(&format!("from 1 to {MAX_MODULES} part numbers")));
    }
    Ok(parts)
}

fn one_per_module(
    parts: Vec<Part>,
    list: Entry<'_>,
    table: &Table<'_>,
    wiring: Option<&Wiring>,
) -> Result<Vec<Part>, Mistake> {
    let wired = wiring.and_then(|wiring| wiring.modules);
    let stated = table.read("modules", |value| {
        let stated = value.whole(1..=MAX_MODULES)? as usize;
        match wired.filter(|&wired| wired != stated) {
            Some(wired) => Err(value
                .mistake(format!("modules is {stated}, but the wiring has {wired}"))
                .remedy("Remove modules: each spi path, load line or enable line is one module.")),
            None => Ok(stated),
        }
    })?;
    let modules = wired.or(stated).unwrap_or(parts.len());
    match parts.len() {
        1 => Ok(vec![parts[0]; modules]),
        listed if listed == modules => Ok(parts),
        listed => Err(list
            .mistake(format!(
                "part lists {listed} modules, but the display has {modules}"
            ))
            .remedy("Give one part number for all, or one for each module.")),
    }
}

fn quirks(table: &Table<'_>, part: Part) -> Result<Quirks, Mistake> {
    let why_not = "applies only to 5x7 parts from Siemens or OSRAM";
    let quirk = |key| table.switch(key, part.family.chip.has_quirks, why_not);
    Ok(Quirks {
        invert_peak_current: quirk("invert-peak-current")?,
        clock_prescaler: quirk("clock-prescaler")?,
    })
}

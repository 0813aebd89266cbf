//! The keys that say which modules a display is made of.

use super::wiring::{self, MAX_MODULES};
use crate::common::part::{DEFAULT_COLOUR, ModuleLayout, NAMED_COLOURS, Part, Rgb, UnknownPart};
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
    "module-rotation",
    "module-mirror",
    "color",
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
        layout: layout(table, first)?,
    };
    if let Some(wiring) = &wiring {
        wiring::check_frame_time(table, wiring, chain.characters())?;
    }
    Ok((chain, wiring.filter(|_| !emulated)))
}

fn parts(list: Entry<'_>) -> Result<Vec<Part>, Mistake> {
    let kind = |part: &Part| (part.family.chip, part.family.fixed_addresses);
    let mut parts: Vec<Part> = Vec::new();
    for item in list.items() {
        let typed = item.text()?;
        let part: Part = typed.parse().map_err(|unknown| match unknown {
            UnknownPart::TwoRows => item
                .mistake(format!("{} has two rows of characters", quote(typed)))
                .remedy("Two-row parts are not supported. parts.md lists those that are."),
            UnknownPart::Other => item
                .mistake(format!("unknown part {}", quote(typed)))
                .suggest(
                    typed,
                    Part::all().map(|part| part.to_string()),
                    "parts.md lists the supported parts.",
                ),
        })?;
        if let Some(first) = parts.first().filter(|it| kind(it) != kind(&part)) {
            let cause = format!("{first} and {part} differ in their rows or their wiring");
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
                .remedy(
                    "Remove modules. A Micro Dot pHAT is one module, and so is each spi path, load \
                     line, enable line or i2c-address.",
                )),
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

fn layout(table: &Table<'_>, part: Part) -> Result<ModuleLayout, Mistake> {
    if !part.family.chip.geometry.is_continuous {
        let keys = ["module-rotation", "module-mirror"];
        table.forbid(&keys, "applies only to 8x8 matrices, such as the MAX7219")?;
    }
    let rotation = table.read("module-rotation", |value| {
        let degrees = value.whole(0..=u32::MAX).ok();
        let degrees = degrees.filter(|it| ModuleLayout::ROTATIONS.contains(it));
        degrees.ok_or_else(|| value.expected("0, 90, 180 or 270"))
    })?;
    Ok(ModuleLayout {
        rotation: rotation.unwrap_or(0),
        mirror: table
            .read("module-mirror", Entry::boolean)?
            .unwrap_or(false),
    })
}

/// Each module's colour.
pub fn colours(table: &Table<'_>, chain: &Chain) -> Result<Vec<Rgb>, Mistake> {
    if chain.parts[0].rgb().is_some() {
        table.forbid(
            &["color"],
            "does not apply to a part whose number tells its colour",
        )?;
    }
    let name = table.read("color", |value| {
        value.keyword(&NAMED_COLOURS.map(|(name, _)| name))
    })?;
    let named = NAMED_COLOURS
        .iter()
        .find(|(it, _)| name.as_deref() == Some(it));
    let colour = named.map_or(DEFAULT_COLOUR, |&(_, colour)| colour);
    Ok(chain
        .parts
        .iter()
        .map(|it| it.rgb().unwrap_or(colour))
        .collect())
}

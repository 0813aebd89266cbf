//! What a display is made of, and what it shows at start.

use std::{collections::BTreeMap, path::Path, time::Duration};

use super::{
    DisplayConfig, file,
    table::Table,
    value::{Mistake, Value},
    wiring,
};
use crate::{
    chip::{Chain, Part, Protocol, Quirks},
    scene::{Change, Panel, Scene, Settings, Time, quote},
    text::{self, Font, bdf},
    wire::Wiring,
};

#[rustfmt::skip]
pub const KEYS: &[&str] = &[
    "part", "spi", "load", "clock", "data", "address", "write", "flash", "enable", "reset",
    "gpio-chip", "speed-hz", "emulate", "modules", "text", "exit-text", "brightness",
    "max-brightness", "align", "scroll", "scroll-step", "scroll-speed", "blink-period",
    "upside-down", "font", "rom-codes", "refresh-seconds", "invert-peak-current", "clock-prescaler",
];

pub const MAX_MODULES: u32 = 64;
const MAX_FONT_BYTES: u64 = 16 << 20;
const DEFAULT_REFRESH: Duration = Duration::from_secs(10);

pub fn read(name: &str, table: &Table<'_>, folder: &Path) -> Result<DisplayConfig, Mistake> {
    let part = table.require(
        "part",
        "Add the number printed on the module, as in part = \"SCD5583A\".",
    )?;
    let parts = parts(part)?;
    let protocol = parts[0].family.protocol;
    let emulated = table.read("emulate", Value::boolean)?.unwrap_or(false);
    let wiring = wiring::read(table, protocol, emulated)?;
    let chain = Chain {
        parts: one_per_module(parts, part, table, wiring.as_ref())?,
        quirks: quirks(table, protocol)?,
    };
    let upside_down = flag(
        table,
        "upside-down",
        protocol != Protocol::Parallel,
        FROM_ROM,
    )?;
    let max_brightness = table.read("max-brightness", |value| max_brightness(value, protocol))?;
    let panel = Panel {
        font: font(table, &chain, folder)?,
        chain,
        max_brightness: max_brightness.unwrap_or(100.0),
        upside_down,
    };
    let exit_text = table.read("exit-text", |value| {
        let text = value.text()?.to_owned();
        panel
            .check(&Change::Text(text.clone()))
            .map_err(|refusal| value.mistake(refusal))?;
        Ok(text)
    })?;
    Ok(DisplayConfig {
        name: name.to_owned(),
        settings: settings(table, &panel)?,
        panel,
        wiring: wiring.filter(|_| !emulated),
        exit_text,
        refresh: table
            .read("refresh-seconds", refresh)?
            .unwrap_or(Some(DEFAULT_REFRESH)),
    })
}

fn parts(list: Value<'_>) -> Result<Vec<Part>, Mistake> {
    let mut parts: Vec<Part> = Vec::new();
    for item in list.items() {
        let typed = item.text()?;
        let part: Part = typed.parse().map_err(|_| {
            let mistake = item.mistake(format!("unknown part {}", quote(typed)));
            mistake.suggest(typed, Part::all().map(|part| part.to_string()))
        })?;
        if let Some(first) = parts
            .first()
            .filter(|first| first.family.protocol != part.family.protocol)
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
    list: Value<'_>,
    table: &Table<'_>,
    wiring: Option<&Wiring>,
) -> Result<Vec<Part>, Mistake> {
    let wired = wiring.map(|wiring| wiring.bus.modules());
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

const FROM_ROM: &str = "is not possible on a PLCD558x, which shows only characters from its ROM";

/// A switch that is off by default, and may be on only if `possible`.
fn flag(table: &Table<'_>, key: &str, possible: bool, why_not: &str) -> Result<bool, Mistake> {
    let on = table.read(key, Value::boolean)?.unwrap_or(false);
    if on && !possible {
        table.forbid(&[key], why_not)?;
    }
    Ok(on)
}

fn quirks(table: &Table<'_>, protocol: Protocol) -> Result<Quirks, Mistake> {
    let quirk = |key| {
        flag(
            table,
            key,
            protocol == Protocol::Serial5x7,
            "applies only to 5x7 parts",
        )
    };
    Ok(Quirks {
        invert_peak_current: quirk("invert-peak-current")?,
        clock_prescaler: quirk("clock-prescaler")?,
    })
}

fn max_brightness(value: Value<'_>, protocol: Protocol) -> Result<f64, Mistake> {
    let (percent, lowest) = (value.percent()?, protocol.levels()[0].percent);
    if (lowest..=100.0).contains(&percent) {
        return Ok(percent);
    }
    Err(value.expected(&format!(
        "a percentage from {lowest}, this part's lowest level, to 100"
    )))
}

fn refresh(value: Value<'_>) -> Result<Option<Time>, Mistake> {
    match value.number()? {
        0.0 => Ok(None),
        seconds @ 0.1..=4e9 => Ok(Some(Duration::from_secs_f64(seconds))),
        _ => Err(value.expected("0.1 seconds or more, or 0 for never")),
    }
}

/// These keys are checked as the properties of the same names are.
fn settings(table: &Table<'_>, panel: &Panel) -> Result<Settings, Mistake> {
    type Reader = fn(Value<'_>) -> Result<Change, Mistake>;
    let readers: [(&str, Reader); 7] = [
        ("text", |value| {
            value.text().map(|text| Change::Text(text.to_owned()))
        }),
        ("brightness", |value| {
            value.percent().map(Change::Brightness)
        }),
        ("align", |value| value.keyword().map(Change::Align)),
        ("scroll", |value| value.keyword().map(Change::Scroll)),
        ("scroll-step", |value| {
            value.keyword().map(Change::ScrollStep)
        }),
        ("scroll-speed", |value| {
            value.number().map(Change::ScrollSpeed)
        }),
        ("blink-period", |value| {
            value.whole(100..=10_000).map(Change::BlinkPeriod)
        }),
    ];
    let mut scene = Scene::new(panel.clone(), Time::ZERO);
    for (key, read) in readers {
        table.read(key, |value| {
            scene
                .apply(read(value)?)
                .map_err(|refusal| value.mistake(refusal))
        })?;
    }
    Ok(scene.settings().clone())
}

fn font(table: &Table<'_>, chain: &Chain, folder: &Path) -> Result<Font, Mistake> {
    if chain.protocol() == Protocol::Parallel {
        table.forbid(&["font"], FROM_ROM)?;
        return Ok(Font::Rom(
            table.read("rom-codes", rom_codes)?.unwrap_or_default(),
        ));
    }
    table.forbid(
        &["rom-codes"],
        "applies only to a PLCD558x; other parts have no ROM",
    )?;
    let glyphs = table.read("font", |value| {
        let path = folder.join(value.name()?);
        let unusable =
            |why: String| value.mistake(format!("cannot use the font {}: {why}", path.display()));
        let source = file::read_text(&path, MAX_FONT_BYTES).map_err(|error| {
            unusable(error.to_string())
                .remedy("Name a BDF file, by a path from this file's folder.")
        })?;
        bdf::parse(&source, chain.rows()).map_err(|error| {
            unusable(error.to_string())
                .remedy("Use a BDF font whose capitals and digits fit a cell.")
        })
    })?;
    Ok(Font::Dots(glyphs.unwrap_or_default()))
}

fn rom_codes(table: Value<'_>) -> Result<BTreeMap<String, u8>, Mistake> {
    let entry = |value: Value<'_>| {
        let character = text::single_character(value.key).ok_or_else(|| {
            let cause = format!(
                "rom-codes has {}, which is not one character",
                quote(value.key)
            );
            value
                .mistake(cause)
                .remedy("Write entries such as \"°\" = 0x1B.")
        })?;
        Ok((character, value.whole(0..=255)? as u8))
    };
    table.entries()?.into_iter().map(entry).collect()
}

//! What a display is made of, and what it shows at start.

use std::{path::Path, time::Duration};

use super::{
    DisplayConfig, chain,
    font::{self, FROM_ROM},
    table::Table,
    value::{Mistake, Value},
    wiring,
};
use crate::daemon::chip::Chain;
use crate::daemon::scene::{Change, Panel, Scene, Settings, Time};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "text", "exit-text", "brightness", "max-brightness", "align", "scroll", "scroll-step",
    "scroll-speed", "blink-period", "upside-down", "refresh-seconds",
];

pub fn keys() -> Vec<&'static str> {
    [chain::KEYS, wiring::KEYS, font::KEYS, KEYS].concat()
}

const DEFAULT_REFRESH: Duration = Duration::from_secs(10);

pub fn read(name: &str, table: &Table<'_>, folder: &Path) -> Result<DisplayConfig, Mistake> {
    let (chain, wiring) = chain::read(table)?;
    let upside_down = table.switch("upside-down", !chain.has_rom(), FROM_ROM)?;
    let max_brightness = table.read("max-brightness", |value| max_brightness(value, &chain))?;
    let panel = Panel {
        font: font::read(table, &chain, folder)?,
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
        wiring,
        exit_text,
        refresh: table
            .read("refresh-seconds", refresh)?
            .unwrap_or(Some(DEFAULT_REFRESH)),
    })
}

fn max_brightness(value: Value<'_>, chain: &Chain) -> Result<f64, Mistake> {
    let (percent, lowest) = (value.percent()?, chain.levels()[0].percent);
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

//! Reads one display's table.

use std::{path::Path, time::Duration};

use super::{
    DisplayConfig, chain, dimming,
    font::{self, FROM_ROM},
    wiring,
};
use crate::common::duration;
use crate::common::setting::{PROPERTIES, Place, Property, ScrollStep, Setting, Settings};
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::chip::Chain;
use crate::daemon::scene::{Panel, Time};

const KEYS: &[&str] = &[
    "exit-text",
    "max-brightness",
    "upside-down",
    "refresh-seconds",
];

const DEFAULT_REFRESH: Duration = Duration::from_secs(10);

pub fn keys() -> Vec<&'static str> {
    let settings = Vec::from_iter(configurable().map(|setting| setting.name));
    [
        chain::KEYS,
        &wiring::keys(),
        font::KEYS,
        dimming::KEYS,
        KEYS,
        &settings,
    ]
    .concat()
}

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
            .check_property(&Property::Text(text.clone()))
            .map_err(|refusal| value.mistake(refusal))?;
        Ok(text)
    })?;
    Ok(DisplayConfig {
        name: name.to_owned(),
        colours: chain::colours(table, &panel.chain)?,
        settings: settings(table, &panel)?,
        dimming: dimming::read(table, folder, panel.chain.levels()[0].percent)?,
        panel,
        wiring,
        exit_text,
        refresh: table
            .read("refresh-seconds", refresh)?
            .unwrap_or(Some(DEFAULT_REFRESH)),
    })
}

fn max_brightness(value: Entry<'_>, chain: &Chain) -> Result<f64, Mistake> {
    let (percent, lowest) = (value.percent()?, chain.levels()[0].percent);
    if (lowest..=100.0).contains(&percent) {
        return Ok(percent);
    }
    Err(value.expected(&format!(
        "a percentage from {lowest}, this part's lowest level, to 100"
    )))
}

fn refresh(value: Entry<'_>) -> Result<Option<Time>, Mistake> {
    let seconds = match value.is_number() {
        true => value.number()?,
        false => value
            .duration(Duration::ZERO..=duration::LONGEST)?
            .as_secs_f64(),
    };
    match seconds {
        0.0 => Ok(None),
        seconds @ 0.1..=4e9 => Ok(Some(Duration::from_secs_f64(seconds))),
        _ => Err(value.expected("0.1 seconds or more, or 0 for never")),
    }
}

/// These keys are checked as the properties of the same names are.
fn settings(table: &Table<'_>, panel: &Panel) -> Result<Settings, Mistake> {
    let mut settings = Settings::default();
    if panel.chain.geometry().is_continuous {
        settings.scroll_step = ScrollStep::Column;
    }
    for setting in configurable() {
        table.read(setting.name, |value| {
            let property = Property::new(setting, value.key, value.of_kind(&setting.kind)?)
                .and_then(|property| panel.check_property(&property).map(|()| property));
            settings.set(property.map_err(|refusal| value.mistake(refusal))?);
            Ok(())
        })?;
    }
    Ok(settings)
}

fn configurable() -> impl Iterator<Item = &'static Setting> {
    PROPERTIES
        .iter()
        .filter(|setting| setting.places.contains(&Place::Config))
}

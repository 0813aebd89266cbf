//! What displays may have in common, and what each needs to itself.

use std::{collections::BTreeMap, path::PathBuf};

use super::{
    DisplayConfig,
    table::Table,
    value::{Mistake, Value},
    wiring::{self, Lines},
};
use crate::daemon::wire::{Bus, Wiring};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Wire {
    Line(Option<String>, String),
    Spi(PathBuf),
}

struct User {
    display: String,
    key: &'static str,
    /// Whether the wire alone decides that a module listens.
    selects: bool,
}

/// The first user of each line and SPI device.
#[derive(Default)]
pub struct Sharing(BTreeMap<Wire, User>);

impl Sharing {
    pub fn add(&mut self, display: &DisplayConfig, table: &Table<'_>) -> Result<(), Mistake> {
        let Some(Wiring { bus, .. }) = &display.wiring else {
            return Ok(());
        };
        let lines = Lines::of(table)?;
        for key in [
            "spi", "clock", "data", "address", "write", "flash", "load", "enable", "reset",
        ] {
            let selects = match key {
                "load" | "enable" => true,
                "spi" | "write" => bus.select_lines().is_empty(),
                _ => false,
            };
            for item in table.get(key).map(Value::items).unwrap_or_default() {
                let (wire, name) = if key == "spi" {
                    let path = wiring::path(item)?;
                    (
                        Wire::Spi(path.canonicalize().unwrap_or(path.clone())),
                        path.display().to_string(),
                    )
                } else {
                    let line = lines.one(item)?;
                    let (chip, id) = line.identity();
                    (
                        Wire::Line(chip.map(str::to_owned), id),
                        format!("line {line}"),
                    )
                };
                let user = User {
                    display: display.name.clone(),
                    key,
                    selects,
                };
                if let Some(first) = self.0.get(&wire) {
                    first.admits(&user).map_err(|remedy| {
                        let User { key, display, .. } = first;
                        let cause = format!(
                            "{name} is used twice; it is also in {key} of display {display:?}"
                        );
                        item.mistake(cause).remedy(remedy)
                    })?;
                }
                self.0.entry(wire).or_insert(user);
            }
        }
        Ok(())
    }
}

impl User {
    /// Whether `other` may use the same wire, or else the remedy.
    fn admits(&self, other: &User) -> Result<(), &'static str> {
        if self.key == other.key && (self.selects || other.selects) {
            Err("Each module needs a LOAD, chip select or CE of its own.")
        } else if self.key != other.key || self.display == other.display {
            Err("A line has one purpose; use another.")
        } else {
            Ok(())
        }
    }
}

/// spidev keeps one clock rate for a device, so those that share one get the lowest of theirs.
pub fn agree_on_speeds(displays: &mut [DisplayConfig]) {
    let buses = displays
        .iter_mut()
        .filter_map(|display| Some(&mut display.wiring.as_mut()?.bus));
    let mut by_device: BTreeMap<PathBuf, Vec<&mut u32>> = BTreeMap::new();
    for bus in buses {
        if let Bus::SpiLoad { path, speed_hz, .. } = bus {
            by_device
                .entry(path.canonicalize().unwrap_or(path.clone()))
                .or_default()
                .push(speed_hz);
        }
    }
    for speeds in by_device.into_values() {
        let lowest = speeds
            .iter()
            .fold(u32::MAX, |lowest, speed| lowest.min(**speed));
        speeds.into_iter().for_each(|speed| *speed = lowest);
    }
}

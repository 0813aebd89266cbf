//! Checks that displays share only the lines and SPI devices that can be shared.

use std::{collections::BTreeMap, path::PathBuf};

use super::wiring::{self, Lines};
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::wire::{Pin, Role, Wiring};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Wire {
    /// As [`Line::identity`](crate::daemon::wire::Line::identity) returns it.
    Line(Option<String>, String),
    Spi(PathBuf),
}

struct User {
    display: String,
    key: &'static str,
    /// Whether this is a LOAD, chip select or CE, or the WR of a module that has no CE line.
    selects: bool,
}

/// The first user of each line and SPI device.
#[derive(Default)]
pub struct Sharing(BTreeMap<Wire, User>);

impl Sharing {
    pub fn add(
        &mut self,
        display: &str,
        wiring: Option<&Wiring>,
        table: &Table<'_>,
    ) -> Result<(), Mistake> {
        let Some(wiring) = wiring else {
            return Ok(());
        };
        let lines = Lines::of(table)?;
        let has_selects = wiring.lines.iter().any(|(role, _)| *role == Role::Select);
        let pins = wiring.scheme.pins.iter();
        let pins = pins.map(|&Pin(key, role, _)| (key, role.selects_a_module(has_selects)));
        let spi = [("spi", !has_selects)];
        for (key, selects) in spi.into_iter().chain(pins).chain([("reset", false)]) {
            for item in table.get(key).map(Entry::items).unwrap_or_default() {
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
                    display: display.to_owned(),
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
    /// Fails, with the remedy, if `other` may not use the same wire.
    fn admits(&self, other: &User) -> Result<(), &'static str> {
        if (self.key, other.key) == ("spi", "spi") && self.selects != other.selects {
            Err(
                "Its chip select toggles for the display that has load lines too. \
                 Give that display another device of the controller, such as /dev/spidev0.1.",
            )
        } else if self.key == other.key && (self.selects || other.selects) {
            Err("Each module needs a LOAD, chip select or CE of its own.")
        } else if self.key != other.key || self.display == other.display {
            Err("A line has one purpose; use another.")
        } else {
            Ok(())
        }
    }
}

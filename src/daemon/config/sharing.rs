//! Checks that displays share only the lines and devices that can be shared.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::{line::Lines, wiring};
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::wire::{Pin, Role, Wiring};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Wire {
    /// As [`Line::identity`](crate::daemon::wire::Line::identity) returns it.
    Line(Option<String>, String),
    Spi(PathBuf),
    /// A bus, and an address on it.
    I2c(PathBuf, u8),
}

struct User {
    display: String,
    key: &'static str,
    /// Whether this is a LOAD, chip select, CE or address, or the WR of a module that has no CE line.
    selects: bool,
}

/// The first user of each line, SPI device and I²C address.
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
                    (Wire::Spi(real_path(&path)), path.display().to_string())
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
                self.claim(wire, &name, user, item)?;
            }
        }
        self.add_addresses(display, wiring, table)
    }

    fn add_addresses(
        &mut self,
        display: &str,
        wiring: &Wiring,
        table: &Table<'_>,
    ) -> Result<(), Mistake> {
        let (Some(bus), Some(path)) = (table.get("i2c"), wiring.paths.first()) else {
            return Ok(());
        };
        let key = table.get("i2c-address").map_or("i2c", |_| "i2c-address");
        let listed = table
            .get("i2c-address")
            .map(Entry::items)
            .unwrap_or_default();
        for (index, &address) in wiring.addresses.iter().enumerate() {
            let user = User {
                display: display.to_owned(),
                key,
                selects: true,
            };
            let name = format!("address {address:#04x} on {}", path.display());
            let item = listed.get(index).copied().unwrap_or(bus);
            self.claim(Wire::I2c(real_path(path), address), &name, user, item)?;
        }
        Ok(())
    }

    /// `name` and `item` are for the error, if an earlier user of `wire` does not admit this one.
    fn claim(
        &mut self,
        wire: Wire,
        name: &str,
        user: User,
        item: Entry<'_>,
    ) -> Result<(), Mistake> {
        if let Some(first) = self.0.get(&wire) {
            first.admits(&user).map_err(|remedy| {
                let User { key, display, .. } = first;
                let cause =
                    format!("{name} is used twice; it is also in {key} of display {display:?}");
                item.mistake(cause).remedy(remedy)
            })?;
        }
        self.0.entry(wire).or_insert(user);
        Ok(())
    }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or(path.to_owned())
}

impl User {
    /// Fails, with the remedy, if `other` may not use the same wire.
    fn admits(&self, other: &User) -> Result<(), &'static str> {
        if (self.key, other.key) == ("spi", "spi") && self.selects != other.selects {
            Err(
                "Its chip select toggles for the display that has load lines too. \
                 Give that display another device of the controller, such as /dev/spidev0.1.",
            )
        } else if self.key.starts_with("i2c") {
            Err("Each chip on a bus needs an address of its own. Change one, or use another bus.")
        } else if self.key == other.key && (self.selects || other.selects) {
            Err("Each module needs a LOAD, chip select or CE of its own.")
        } else if self.key != other.key || self.display == other.display {
            Err("A line has one purpose; use another.")
        } else {
            Ok(())
        }
    }
}

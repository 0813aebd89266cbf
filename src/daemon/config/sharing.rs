//! What displays may have in common, and what each needs to itself.

use std::{collections::BTreeMap, path::PathBuf};

use super::wiring::{self, Lines};
use crate::common::toml_file::{Mistake, Table, Value};
use crate::daemon::wire::Wiring;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Wire {
    /// As [`Line::identity`](crate::daemon::wire::Line::identity) gives it.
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
        let Some(Wiring { scheme, .. }) = wiring else {
            return Ok(());
        };
        let lines = Lines::of(table)?;
        for key in wiring::pin_keys() {
            let selects = match key {
                "load" | "enable" => true,
                "spi" | "write" => scheme.select_lines().is_empty(),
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
    /// Whether `other` may use the same wire, or else the remedy.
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

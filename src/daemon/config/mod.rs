//! The configuration file. Reading it opens no device.

mod chain;
mod dimming;
mod display;
mod file;
mod font;
mod line;
mod sharing;
#[cfg(test)]
mod tests;
mod wiring;

use std::path::Path;

use crate::common::part::Rgb;
use crate::common::setting::{Settings, is_display_name, quote};
use crate::common::toml_file::{self, Entry, Mistake, Table};
use crate::daemon::dimming::Dimming;
use crate::daemon::scene::{Panel, Time};
use crate::daemon::wire::Wiring;
pub use file::ConfigFile;

const EXAMPLE: &str = "A display is a table such as [display.main], with keys such as \
                       part = \"SCD5583A\" and spi = \"/dev/spidev0.0\".";

/// One `[display.NAME]` table.
#[derive(Clone, Debug, PartialEq)]
pub struct DisplayConfig {
    pub name: String,
    pub panel: Panel,
    /// Each module's, for previews.
    pub colours: Vec<Rgb>,
    /// `None` if it is emulated.
    pub wiring: Option<Wiring>,
    /// The properties' values at start.
    pub settings: Settings,
    pub dimming: Dimming,
    pub exit_text: Option<String>,
    pub refresh: Option<Time>,
}

/// The file and line, what is wrong there, and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// `path` is used in error messages, and to resolve relative paths.
pub fn parse(text: &str, path: &Path) -> Result<Vec<DisplayConfig>, Error> {
    displays(text, path.parent().unwrap_or(path))
        .map_err(|mistake| Error(mistake.describe(text, path)))
}

fn displays(text: &str, folder: &Path) -> Result<Vec<DisplayConfig>, Mistake> {
    let document = toml_file::parse(text)?;
    let mut sharing = sharing::Sharing::default();
    let mut displays: Vec<DisplayConfig> = Vec::new();
    // TOML is case-sensitive, so `[Display.a]` and `[display.b]` have different parent tables.
    for group in Entry::entries_of(&document) {
        if toml_file::normal(group.key) != "display" {
            return Err(group
                .mistake(format!("unknown key {:?}", group.key))
                .remedy(EXAMPLE));
        }
        for entry in group.entries().map_err(|mistake| mistake.remedy(EXAMPLE))? {
            let name = entry.key;
            let entries = entry.entries().map_err(|mistake| mistake.remedy(EXAMPLE))?;
            check_name(entry, &displays)?;
            let read = Table::new(entry.offset(), entries, &display::keys()).and_then(|table| {
                let display = display::read(name, &table, folder)?;
                sharing.add(&display.name, display.wiring.as_ref(), &table)?;
                Ok(display)
            });
            displays.push(read.map_err(|mistake| mistake.within("display", name))?);
        }
    }
    if displays.is_empty() {
        return Err(Mistake::new(0, "there is no display").remedy(EXAMPLE));
    }
    Ok(displays)
}

fn check_name(entry: Entry<'_>, earlier: &[DisplayConfig]) -> Result<(), Mistake> {
    const MAX_DISPLAYS: usize = 256;
    let name = entry.key;
    if !is_display_name(name) {
        let cause = format!("D-Bus cannot carry the display name {}", quote(name));
        return Err(entry
            .mistake(cause)
            .remedy("Use 1 to 255 of A-Z, a-z, 0-9 and _."));
    }
    if earlier.iter().any(|display| display.name == name) {
        return Err(entry
            .mistake(format!("there are two displays {name:?}"))
            .remedy("Rename one."));
    }
    if earlier.len() == MAX_DISPLAYS {
        let cause = format!("there are more than {MAX_DISPLAYS} displays");
        return Err(entry
            .mistake(cause)
            .remedy("List several modules in one display."));
    }
    Ok(())
}

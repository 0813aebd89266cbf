//! The keys that give a display glyphs of its own.

use std::{collections::BTreeMap, path::Path};

use super::{
    file,
    table::Table,
    value::{Mistake, Value},
};
use crate::daemon::chip::Chain;
use crate::daemon::scene::quote;
use crate::daemon::text::{self, Font, bdf};

pub const KEYS: &[&str] = &["font", "rom-codes"];
pub const FROM_ROM: &str =
    "is not possible on a PLCD558x, which shows only characters from its ROM";
const MAX_FONT_BYTES: u64 = 16 << 20;

pub fn read(table: &Table<'_>, chain: &Chain, folder: &Path) -> Result<Font, Mistake> {
    if chain.has_rom() {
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
    Ok(Font::Dots(text::OwnGlyphs {
        file: glyphs.unwrap_or_default(),
        ..Default::default()
    }))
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

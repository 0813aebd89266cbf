//! The keys that give a display glyphs of its own.

use std::{collections::BTreeMap, fmt::Display, path::Path};

use crate::common::dots::Geometry;
use crate::common::file;
use crate::common::font::Glyph;
use crate::common::setting::quote;
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::chip::Chain;
use crate::daemon::text::{self, Font, OwnGlyphs, font_file};

pub const KEYS: &[&str] = &["font", "glyphs", "rom-codes"];
pub const FROM_ROM: &str =
    "is not possible on a PLCD558x, which shows only characters from its ROM";

pub fn read(table: &Table<'_>, chain: &Chain, folder: &Path) -> Result<Font, Mistake> {
    if chain.has_rom() {
        table.forbid(&["font", "glyphs"], FROM_ROM)?;
        return Ok(Font::Rom(
            table.read("rom-codes", rom_codes)?.unwrap_or_default(),
        ));
    }
    table.forbid(
        &["rom-codes"],
        "applies only to a PLCD558x; other parts have no ROM",
    )?;
    let pictures = table.read("glyphs", |value| pictures(value, chain.geometry()))?;
    let file = table.read("font", |value| font(value, chain.geometry(), folder))?;
    Ok(Font::Dots(OwnGlyphs {
        pictures: pictures.unwrap_or_default(),
        file: file.unwrap_or_default(),
    }))
}

fn font(
    value: Entry<'_>,
    geometry: Geometry,
    folder: &Path,
) -> Result<BTreeMap<char, Glyph>, Mistake> {
    let path = folder.join(value.name()?);
    let unusable = |why: &dyn Display, remedy| {
        let cause = format!("cannot use the font {}: {why}", path.display());
        value.mistake(cause).remedy(remedy)
    };
    let bytes = file::read(&path, font_file::MAX_BYTES).map_err(|error| {
        unusable(
            &error,
            "Name a BDF file or a PCF file, by a path from this file's folder.",
        )
    })?;
    font_file::parse(bytes, geometry).map_err(|error| unusable(&error, error.remedy()))
}

fn pictures(table: Entry<'_>, geometry: Geometry) -> Result<BTreeMap<String, Glyph>, Mistake> {
    let (rows, length) = (geometry.rows, geometry.row_length());
    let example = format!("\"🐈\" = [\"#...#\", \"#####\", …], with {rows} rows");
    by_character(table, &example, |value| {
        let character = quote(value.key);
        let row = |item: Entry<'_>| {
            item.text()
                .ok()
                .and_then(|row| geometry.parse_row(row))
                .ok_or_else(|| {
                    let typed = item
                        .text()
                        .map_or("something other than text".to_owned(), quote);
                    item.mistake(format!("the glyph {character} has {typed} for a row"))
                        .remedy(format!(
                            "Write each row as {length} of # and . in quotes, such as \".###.\"."
                        ))
                })
        };
        let picture: Vec<u8> = value
            .items()
            .into_iter()
            .map(row)
            .collect::<Result<_, _>>()?;
        if picture.len() != rows {
            let given = picture.len();
            let cause =
                format!("the display has {rows} rows, but the glyph {character} has {given}");
            return Err(value
                .mistake(cause)
                .remedy("List one for each, from the top."));
        }
        Ok(Glyph::from_rows(&picture, geometry))
    })
}

fn rom_codes(table: Entry<'_>) -> Result<BTreeMap<String, u8>, Mistake> {
    by_character(table, "\"°\" = 0x1B", |value| {
        Ok(value.whole(0..=255)? as u8)
    })
}

/// Reads a table whose keys are characters.
fn by_character<T>(
    table: Entry<'_>,
    example: &str,
    read: impl Fn(Entry<'_>) -> Result<T, Mistake>,
) -> Result<BTreeMap<String, T>, Mistake> {
    let remedy = format!("Write a table of entries such as {example}.");
    let mut entries = BTreeMap::new();
    for value in table.entries().map_err(|mistake| mistake.remedy(&remedy))? {
        let character = text::single_character(value.key).ok_or_else(|| {
            let cause = format!(
                "{} has {}, which is not one character",
                table.key,
                quote(value.key)
            );
            value.mistake(cause).remedy(&remedy)
        })?;
        entries.insert(character, read(value)?);
    }
    Ok(entries)
}

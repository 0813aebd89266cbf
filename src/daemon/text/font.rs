//! A display's own glyphs, apart from those that clients define.

use std::collections::BTreeMap;

use super::clean::is_direction_mark;
use crate::common::font::{Glyph, builtin};

/// What a display has besides the built-in font.
#[derive(Clone, Debug, PartialEq)]
pub enum Font {
    /// For a part with addressable dots. The built-in font supplies any missing glyph.
    Dots(OwnGlyphs),
    /// For a part that draws from its ROM: the codes beyond printable ASCII.
    Rom(BTreeMap<String, u8>),
}

/// The glyphs from a display's configuration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OwnGlyphs {
    /// From the config key `glyphs`. These override the font file.
    pub pictures: BTreeMap<String, Glyph>,
    /// From the font file.
    pub file: BTreeMap<char, Glyph>,
}

impl Font {
    /// Returns the glyph of `character` on a display of `rows` rows, without trying stand-ins.
    pub(super) fn glyph(&self, character: &str, rows: usize) -> Option<Glyph> {
        let builtin = builtin::font(rows);
        let single = character.parse::<char>().ok();
        // Some fonts have glyphs for direction marks, but those are meant for text editors.
        if single.is_some_and(is_direction_mark) {
            return None;
        }
        let entry = single.and_then(|c| builtin.get(c));
        // The character itself, then those that look the same.
        let mut twins = single
            .into_iter()
            .chain(entry.iter().flat_map(|entry| entry.twins.chars()));
        let glyph = entry.map(|entry| entry.glyph);
        match self {
            Font::Dots(OwnGlyphs { pictures, file }) => pictures
                .get(character)
                .or_else(|| twins.find_map(|c| file.get(&c)))
                .copied()
                .or(glyph),
            Font::Rom(codes) => {
                let listed = |c: char| codes.get(&*c.encode_utf8(&mut [0; 4])).copied();
                let ascii = |c: char| u8::try_from(c).ok().filter(u8::is_ascii);
                let code = codes.get(character).copied();
                let code = code.or_else(|| twins.find_map(|c| listed(c).or(ascii(c))))?;
                let glyph = glyph.unwrap_or_else(|| builtin.replacement());
                Some(glyph.with_code(code))
            }
        }
    }

    /// What is shown for a character that has no glyph and no stand-in.
    pub(super) fn replacement(&self) -> &'static str {
        match self {
            Font::Dots(_) => "\u{FFFD}",
            Font::Rom(_) => "?",
        }
    }
}

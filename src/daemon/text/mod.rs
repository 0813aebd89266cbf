//! From a string to a strip of cells.

pub mod bdf;
pub mod builtin;
mod clean;
mod fallback;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use unicode_normalization::char::is_combining_mark;

pub use clean::{characters, single_character};

use crate::common::frame::{Cell, Glyph};

/// What a display has besides the built-in font.
#[derive(Clone, Debug, PartialEq)]
pub enum Font {
    /// A serial part's own glyphs, if any. The built-in font fills the gaps.
    Dots(BTreeMap<char, Glyph>),
    /// A parallel part's ROM codes beyond printable ASCII.
    Rom(BTreeMap<String, u8>),
}

/// A text laid out in cells.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strip {
    cells: Vec<Cell>,
    /// What each cell shows, one after the other, and where each ends.
    shown: String,
    ends: Vec<u32>,
}

impl Strip {
    /// Raw dots in the layout of a D-Bus frame.
    pub fn of_dots(dots: &[u8], rows: usize) -> Strip {
        let mut strip = Strip::default();
        for cell in dots.chunks(rows) {
            strip.push(Cell::of(Glyph::from_rows(cell.iter().copied())), " ");
        }
        strip
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The character that a cell shows; a space beyond the end.
    pub fn shown(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else {
            return " ";
        };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.shown[start as usize..end as usize]
    }

    /// Marks these cells as blinking, and no others.
    pub fn set_flashing(&mut self, positions: &[u32]) {
        self.cells.iter_mut().for_each(|cell| cell.flash = false);
        for &position in positions {
            if let Some(cell) = self.cells.get_mut(position as usize) {
                cell.flash = true;
            }
        }
    }

    fn push(&mut self, cell: Cell, shown: &str) {
        self.cells.push(cell);
        self.shown.push_str(shown);
        self.ends.push(self.shown.len() as u32);
    }
}

/// Finds each character's cell: among the glyphs that clients defined, in the display's font, in
/// the built-in font, or else by a look-alike.
pub struct Typesetter<'a> {
    pub rows: usize,
    pub font: &'a Font,
    pub defined: &'a BTreeMap<String, Vec<u8>>,
}

/// Stand-ins have stand-ins (`ｶﾞ`, `ガ`, `カ゛`), but not without end.
const FALLBACK_DEPTH: u8 = 3;

impl Typesetter<'_> {
    pub fn set(&self, text: &str) -> Strip {
        let mut strip = Strip::default();
        for character in characters(text) {
            if let Some(cell) = self.exact(&character) {
                strip.push(cell, &character);
            } else if let Some(cells) = self.stand_in(&character, FALLBACK_DEPTH) {
                cells
                    .iter()
                    .for_each(|(cell, shown)| strip.push(*cell, shown));
            } else if !character.chars().all(is_combining_mark) {
                let shown = if matches!(self.font, Font::Rom(_)) {
                    "?"
                } else {
                    "\u{FFFD}"
                };
                strip.push(self.exact(shown).unwrap_or(Cell::BLANK), shown);
            }
        }
        strip
    }

    fn stand_in(&self, character: &str, depth: u8) -> Option<Vec<(Cell, String)>> {
        let depth = depth.checked_sub(1)?;
        let spell = |character: String| match self.exact(&character) {
            Some(cell) => Some(vec![(cell, character)]),
            None => self.stand_in(&character, depth),
        };
        fallback::candidates(character).find_map(|candidate| {
            let parts: Option<Vec<_>> = characters(&candidate).into_iter().map(spell).collect();
            parts
                .map(|parts| parts.concat())
                .filter(|cells| !cells.is_empty())
        })
    }

    fn exact(&self, character: &str) -> Option<Cell> {
        if let Some(rows) = self.defined.get(character) {
            return Some(Cell::of(Glyph::from_rows(rows.iter().copied())));
        }
        let builtin = builtin::font(self.rows);
        let single = character.parse::<char>().ok();
        let entry = single.and_then(|c| builtin.get(c));
        // The character itself, then those that look the same.
        let mut twins = single
            .into_iter()
            .chain(entry.iter().flat_map(|entry| entry.twins.chars()));
        let glyph = entry.map(|entry| entry.glyph);
        match self.font {
            Font::Dots(own) => twins
                .find_map(|c| own.get(&c).copied())
                .or(glyph)
                .map(Cell::of),
            Font::Rom(codes) => {
                let listed = |c: char| codes.get(&*c.encode_utf8(&mut [0; 4])).copied();
                let ascii = |c: char| u8::try_from(c).ok().filter(u8::is_ascii);
                let code = codes.get(character).copied();
                let code = code.or_else(|| twins.find_map(|c| listed(c).or(ascii(c))))?;
                Some(Cell {
                    dots: glyph.unwrap_or(builtin.replacement()),
                    code,
                    flash: false,
                })
            }
        }
    }
}

/// Whether two texts differ in their runs of digits at most, as `CPU 9%` and `CPU 12%` do.
pub fn same_but_for_digits(a: &str, b: &str) -> bool {
    let skeleton = |text: &str| {
        let zeroed = text
            .chars()
            .map(|c| if c.is_ascii_digit() { '0' } else { c });
        let mut skeleton: Vec<char> = zeroed.collect();
        skeleton.dedup_by(|a, b| (*a, *b) == ('0', '0'));
        skeleton
    };
    skeleton(a) == skeleton(b)
}

//! The distinct characters of one strip, each with its glyph.

use crate::common::{dots::Column, font::Glyph};

/// An index into [`Symbols`]. Even the longest text needs only a few thousand, stand-ins included.
pub type Symbol = u16;

#[derive(Clone, Debug)]
pub struct Symbols {
    /// The characters, one after the other, and where each ends.
    characters: String,
    ends: Vec<u32>,
    /// Each glyph's width and ROM code. `None` for a character that has no glyph.
    glyphs: Vec<Option<(u8, u8)>>,
    /// The glyphs' dots. Each has room for the `widest` glyph that the display can have, which
    /// takes far less memory than a whole [`Glyph`].
    columns: Vec<Column>,
    widest: usize,
}

impl Symbols {
    pub fn new(widest: usize) -> Symbols {
        Symbols {
            characters: String::new(),
            ends: Vec::new(),
            glyphs: Vec::new(),
            columns: Vec::new(),
            widest,
        }
    }

    pub fn add(&mut self, character: &str, glyph: Option<Glyph>) -> Symbol {
        let symbol = self.len() as Symbol;
        self.characters.push_str(character);
        self.ends.push(self.characters.len() as u32);
        self.glyphs.push(None);
        self.columns.resize(self.len() * self.widest, 0);
        self.set_glyph(symbol, glyph);
        symbol
    }

    pub fn len(&self) -> usize {
        self.glyphs.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.len()).map(|index| index as Symbol)
    }

    pub fn find(&self, character: &str) -> Option<Symbol> {
        let mut start = 0;
        let index = self.ends.iter().position(|&end| {
            let range = std::mem::replace(&mut start, end as usize)..end as usize;
            self.characters.as_bytes()[range] == *character.as_bytes()
        });
        index.map(|index| index as Symbol)
    }

    pub fn character(&self, symbol: Symbol) -> &str {
        let index = usize::from(symbol);
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.characters[start as usize..self.ends[index] as usize]
    }

    /// The character's first code point, to which any others are attached.
    pub fn base(&self, symbol: Symbol) -> char {
        self.character(symbol).chars().next().unwrap_or(' ')
    }

    pub fn has_glyph(&self, symbol: Symbol) -> bool {
        self.glyphs[usize::from(symbol)].is_some()
    }

    pub fn glyph(&self, symbol: Symbol) -> Option<Glyph> {
        let (_, code) = self.glyphs[usize::from(symbol)]?;
        Some(Glyph::from_columns(self.columns(symbol).iter().copied()).with_code(code))
    }

    /// Empty if the symbol has no glyph.
    #[inline]
    pub fn columns(&self, symbol: Symbol) -> &[Column] {
        let index = usize::from(symbol);
        let width = self.glyphs[index].map_or(0, |(width, _)| width.into());
        &self.columns[index * self.widest..][..width]
    }

    pub fn set_glyph(&mut self, symbol: Symbol, glyph: Option<Glyph>) {
        let index = usize::from(symbol);
        self.glyphs[index] = glyph.map(|glyph| (glyph.width() as u8, glyph.code));
        if let Some(glyph) = glyph {
            self.columns[index * self.widest..][..glyph.width()].copy_from_slice(glyph.columns());
        }
    }
}

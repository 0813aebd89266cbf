//! The distinct characters of one strip, each with its glyph.

use crate::daemon::frame::Cell;

/// An index into [`Symbols`]. Even the longest text needs only a few thousand, stand-ins included.
pub type Symbol = u16;

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// The characters, one after the other, and where each ends.
    characters: String,
    ends: Vec<u32>,
    /// `None` for a character that has no glyph.
    cells: Vec<Option<Cell>>,
}

impl Symbols {
    pub fn add(&mut self, character: &str, cell: Option<Cell>) -> Symbol {
        self.characters.push_str(character);
        self.ends.push(self.characters.len() as u32);
        self.cells.push(cell);
        (self.cells.len() - 1) as Symbol
    }

    pub fn len(&self) -> usize {
        self.cells.len()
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

    pub fn cell(&self, symbol: Symbol) -> Option<Cell> {
        self.cells[usize::from(symbol)]
    }

    pub fn set_cell(&mut self, symbol: Symbol, cell: Option<Cell>) {
        self.cells[usize::from(symbol)] = cell;
    }
}

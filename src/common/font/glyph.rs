//! The picture of one character.

use std::iter::repeat_n;

use crate::common::dots::{Column, Geometry};

/// The dark columns between two characters.
pub const SPACING: usize = 1;

const MAX_WIDTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Glyph {
    columns: [Column; MAX_WIDTH],
    width: u8,
    /// The character's code, for a part that draws from its ROM.
    pub code: u8,
}

impl Glyph {
    pub fn from_columns(columns: impl IntoIterator<Item = Column>) -> Glyph {
        let mut glyph = Glyph {
            columns: [0; MAX_WIDTH],
            width: 0,
            code: b' ',
        };
        for (slot, column) in glyph.columns.iter_mut().zip(columns) {
            *slot = column;
            glyph.width += 1;
        }
        glyph
    }

    /// Makes a user's glyph from the rows of a cell. On a continuous matrix it is only as wide as
    /// its dots.
    pub fn from_rows(rows: &[u8], geometry: Geometry) -> Glyph {
        let glyph = Glyph::from_columns(geometry.columns_of(rows));
        if geometry.is_continuous {
            return glyph.trimmed();
        }
        glyph
    }

    pub fn with_code(self, code: u8) -> Glyph {
        Glyph { code, ..self }
    }

    /// From the left.
    pub fn columns(&self) -> &[Column] {
        &self.columns[..self.width()]
    }

    pub fn width(&self) -> usize {
        self.width.into()
    }

    /// Removes the dark columns at both sides. An empty glyph keeps one, and so becomes a space.
    pub fn trimmed(self) -> Glyph {
        let is_lit = |column: &Column| *column != 0;
        let first = self.columns.iter().position(is_lit).unwrap_or(0);
        let last = self.columns.iter().rposition(is_lit).unwrap_or(0);
        Glyph::from_columns(self.columns[first..=last].iter().copied())
    }

    /// Adds dark columns at both sides, until the glyph has this `width`.
    pub fn padded(self, width: usize) -> Glyph {
        let left = repeat_n(0, width.saturating_sub(self.width()) / 2);
        Glyph::from_columns(left.chain(self.columns).take(width))
    }
}

//! What a display should show at one instant.

pub use crate::common::dots::{COLUMNS, parse_row};
use crate::common::part::Level;

/// Columns from one cell to the next. The gap between cells counts as one, which keeps moving
/// letters apart.
pub const PITCH: usize = COLUMNS + 1;
/// Dot rows in the tallest cell.
pub const MAX_ROWS: usize = 7;
/// A row with every dot lit. Bit 4 is the left dot.
pub const FULL_ROW: u8 = 0x1F;

/// The dots of one cell, top row first. Rows that a part lacks are empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Glyph([u8; MAX_ROWS]);

impl Glyph {
    pub const BLANK: Glyph = Glyph([0; MAX_ROWS]);

    /// Bits above the five columns are dropped: on the wire they would be opcodes.
    pub fn from_rows(rows: impl IntoIterator<Item = u8>) -> Glyph {
        let mut glyph = Glyph::BLANK;
        for (slot, row) in glyph.0.iter_mut().zip(rows) {
            *slot = row & FULL_ROW;
        }
        glyph
    }

    pub fn rows(self) -> [u8; MAX_ROWS] {
        self.0
    }

    /// How many dots are lit.
    pub fn lit(self) -> u32 {
        self.0.iter().map(|row| row.count_ones()).sum()
    }

    /// Combines two glyphs row by row.
    pub fn zip(self, other: Glyph, combine: impl Fn(u8, u8) -> u8) -> Glyph {
        Glyph::from_rows(self.0.into_iter().zip(other.0).map(|(a, b)| combine(a, b)))
    }

    /// Returns this glyph shifted left by `columns` (at most [`PITCH`]), with `next` entering from
    /// the right.
    pub fn shifted_left(self, columns: usize, next: Glyph) -> Glyph {
        self.zip(next, |a, b| a << columns | b >> (PITCH - columns))
    }

    fn turned(self, rows: usize) -> Glyph {
        let mirror = |row: &u8| row.reverse_bits() >> (8 - COLUMNS);
        Glyph::from_rows(self.0[..rows].iter().rev().map(mirror))
    }
}

/// One character position. Serial parts show the dots; parallel ones use the other fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub dots: Glyph,
    /// The character's code in a parallel part's ROM.
    pub code: u8,
    /// Whether a parallel part should flash it.
    pub flash: bool,
}

impl Cell {
    pub const BLANK: Cell = Cell::of(Glyph::BLANK);

    pub const fn of(dots: Glyph) -> Cell {
        Cell {
            dots,
            code: b' ',
            flash: false,
        }
    }
}

/// A whole display, from the left.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub cells: Vec<Cell>,
    /// `None` if the display is powered down.
    pub level: Option<Level>,
    /// Whether the chips' built-in lamp test is on, which overrides the cells.
    pub lamp_test: bool,
}

impl Frame {
    /// The dots in the D-Bus layout: cell by cell, each from its top row.
    pub fn dots(&self, rows: usize) -> Vec<u8> {
        let shown = |cell: &Cell| {
            if self.lamp_test {
                [FULL_ROW; MAX_ROWS]
            } else {
                cell.dots.0
            }
        };
        self.cells
            .iter()
            .flat_map(|cell| shown(cell).into_iter().take(rows))
            .collect()
    }

    /// The brightness in percent.
    pub fn brightness(&self) -> f64 {
        self.level.map_or(0.0, |level| level.percent)
    }

    /// Rotates the frame by 180°.
    pub fn turned(mut self, rows: usize) -> Frame {
        self.cells.reverse();
        for cell in &mut self.cells {
            cell.dots = cell.dots.turned(rows);
        }
        self
    }
}

/// Draws dots as rows of `#` and `.`, with a space between cells.
pub fn picture(dots: &[u8], rows: usize) -> Vec<String> {
    let draw = |bits: u8| -> String {
        (0..COLUMNS)
            .rev()
            .map(|bit| if bits >> bit & 1 == 1 { '#' } else { '.' })
            .collect()
    };
    let line = |row: usize| -> Vec<String> {
        dots.iter()
            .skip(row)
            .step_by(rows)
            .map(|&bits| draw(bits))
            .collect()
    };
    (0..rows).map(|row| line(row).join(" ")).collect()
}

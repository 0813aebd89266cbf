//! What a display should show at one instant.

use std::ops::Range;

use crate::common::dots::{self, Column, Geometry};
use crate::common::part::Level;

/// A whole display.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub geometry: Geometry,
    /// From the left. Each cell is followed by its gap, if it has one, which is dark.
    pub columns: Vec<Column>,
    /// Each cell's character, if the part draws from its ROM. Otherwise empty.
    pub rom_cells: Vec<RomCell>,
    /// `None` if the display is powered down.
    pub level: Option<Level>,
    /// Whether the chips' built-in lamp test is on, which overrides the dots.
    pub lamp_test: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RomCell {
    pub code: u8,
    /// Whether the chip should flash it.
    pub flash: bool,
}

impl RomCell {
    pub const BLANK: RomCell = RomCell {
        code: b' ',
        flash: false,
    };
}

impl Frame {
    /// The columns of each cell, from the left.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &[Column]> {
        let cells = self.columns.chunks(self.geometry.pitch());
        cells.map(|cell| &cell[..self.geometry.columns])
    }

    /// The columns of each of these cells.
    pub fn cells_in(&self, cells: Range<usize>) -> impl Iterator<Item = &[Column]> {
        cells.map(|cell| &self.columns[cell * self.geometry.pitch()..][..self.geometry.columns])
    }

    /// The dots in the D-Bus layout: cell by cell, each from its top row.
    pub fn dots(&self) -> Vec<u8> {
        let rows = |cell| match self.lamp_test {
            true => [self.geometry.full_row(); 8],
            false => dots::rows_of(cell),
        };
        self.cells()
            .flat_map(|cell| rows(cell).into_iter().take(self.geometry.rows))
            .collect()
    }

    /// The brightness in percent.
    pub fn brightness(&self) -> f64 {
        self.level.map_or(0.0, |level| level.percent)
    }

    /// Rotates the dots by 180°.
    pub fn turned(mut self) -> Frame {
        let before_last_gap = self.columns.len() - self.geometry.gap();
        self.columns[..before_last_gap].reverse();
        for column in &mut self.columns {
            *column = column.reverse_bits() >> (8 - self.geometry.rows);
        }
        self
    }

    /// The opposite of [`Frame::dots`].
    #[cfg(test)]
    pub fn of_dots(dots: &[u8], geometry: Geometry, level: Option<Level>) -> Frame {
        let cell = |rows| geometry.columns_of(rows).chain(vec![0; geometry.gap()]);
        Frame {
            geometry,
            columns: dots.chunks(geometry.rows).flat_map(cell).collect(),
            rom_cells: vec![],
            level,
            lamp_test: false,
        }
    }
}

/// Draws dots in the D-Bus layout as rows of `#` and `.`, with a space for each gap.
pub fn picture(dots: &[u8], geometry: Geometry) -> Vec<String> {
    let draw = |bits: u8| -> String {
        (0..geometry.columns)
            .rev()
            .map(|bit| if bits >> bit & 1 == 1 { '#' } else { '.' })
            .collect()
    };
    let line = |row: usize| -> Vec<String> {
        dots.iter()
            .skip(row)
            .step_by(geometry.rows)
            .map(|&bits| draw(bits))
            .collect()
    };
    let gap = " ".repeat(geometry.gap());
    (0..geometry.rows).map(|row| line(row).join(&gap)).collect()
}

//! A glyph's ink: its lit dots. Only these are trusted, since fonts often declare wrong sizes.

use std::ops::Range;

use crate::daemon::frame::{COLUMNS, FULL_ROW};

/// A glyph whose box has more rows or columns than this is treated as missing.
pub const MAX_SIDE: usize = 256;
/// How many rows of ink are kept, from the top. A cell's rows are chosen from these.
const KEPT_ROWS: usize = 24;

/// A glyph as a file holds it.
pub struct Bitmap<'a> {
    /// Rows of `stride` bytes from the top, each with its left dot in the highest bit.
    pub bytes: &'a [u8],
    pub stride: usize,
    /// Any bits beyond this are padding.
    pub width: usize,
    /// Where the top left corner is. `x` grows to the right and `y` downwards, from the origin.
    pub x: i32,
    pub y: i32,
}

#[derive(Clone)]
pub struct Ink {
    /// The bounds of the lit dots.
    pub x: Range<i32>,
    pub y: Range<i32>,
    /// The first five columns within the bounds, with the left one in bit 4.
    rows: [u8; KEPT_ROWS],
}

impl Bitmap<'_> {
    /// `None` if no dot is lit.
    pub fn ink(&self) -> Option<Ink> {
        let lit_rows = (0..).zip(self.bytes.chunks(self.stride.max(1)));
        let (columns, rows) = lit_rows
            .filter_map(|(y, row)| Some((self.lit_columns(row)?, y..y + 1)))
            .reduce(|(x, y), (row_x, row_y)| {
                (
                    x.start.min(row_x.start)..x.end.max(row_x.end),
                    y.start..row_y.end,
                )
            })?;
        let mut kept = [0; KEPT_ROWS];
        for (bits, y) in kept.iter_mut().zip(rows.clone()) {
            let columns = columns.start..columns.start + COLUMNS;
            *bits = columns.fold(0, |bits, x| bits << 1 | u8::from(self.dot(x, y)));
        }
        Some(Ink {
            x: self.x + columns.start as i32..self.x + columns.end as i32,
            y: self.y + rows.start as i32..self.y + rows.end as i32,
            rows: kept,
        })
    }

    fn lit_columns(&self, row: &[u8]) -> Option<Range<usize>> {
        let mut lit = (0..self.width).step_by(8).zip(row).filter_map(|(x, byte)| {
            let byte = byte & 0xFF << (x + 8).saturating_sub(self.width);
            let (left, right) = (byte.leading_zeros(), byte.trailing_zeros());
            (byte != 0).then(|| x + left as usize..x + 8 - right as usize)
        });
        let first = lit.next()?;
        Some(first.start..lit.next_back().unwrap_or(first).end)
    }

    fn dot(&self, x: usize, y: usize) -> bool {
        x < self.width && self.bytes[y * self.stride + x / 8] << (x % 8) & 0x80 != 0
    }
}

impl Ink {
    pub fn width(&self) -> i32 {
        self.x.end - self.x.start
    }

    pub fn height(&self) -> i32 {
        self.y.end - self.y.start
    }

    /// Returns row `y` of a cell whose left edge is at `left`. The ink must fit the cell's width.
    pub fn row(&self, left: i32, y: i32) -> u8 {
        let index = usize::try_from(y - self.y.start).ok();
        let bits = index.and_then(|index| self.rows.get(index));
        bits.map_or(0, |bits| bits >> (self.x.start - left) & FULL_ROW)
    }
}

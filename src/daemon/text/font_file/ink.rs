//! A glyph's ink: its lit dots. Only these are trusted, since fonts often declare wrong sizes.

use std::ops::Range;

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
    /// Columns from this glyph's origin to the next one's, or 0 if the file does not say.
    pub advance: i32,
}

#[derive(Clone)]
pub struct Ink {
    /// The bounds of the lit dots, which are empty if there are none.
    pub x: Range<i32>,
    pub y: Range<i32>,
    pub advance: i32,
    /// The first 16 columns within the bounds, with the left one in the highest bit.
    rows: [u16; KEPT_ROWS],
}

impl Bitmap<'_> {
    pub fn ink(&self) -> Ink {
        let lit_rows = (0..).zip(self.bytes.chunks(self.stride.max(1)));
        let (columns, rows) = lit_rows
            .filter_map(|(y, row)| Some((self.lit_columns(row)?, y..y + 1)))
            .reduce(|(x, y), (row_x, row_y)| {
                (
                    x.start.min(row_x.start)..x.end.max(row_x.end),
                    y.start..row_y.end,
                )
            })
            .unwrap_or_default();
        let mut kept = [0; KEPT_ROWS];
        for (bits, y) in kept.iter_mut().zip(rows.clone()) {
            let columns = columns.start..columns.start + 16;
            *bits = columns.fold(0, |bits, x| bits << 1 | u16::from(self.dot(x, y)));
        }
        Ink {
            x: self.x + columns.start as i32..self.x + columns.end as i32,
            y: self.y + rows.start as i32..self.y + rows.end as i32,
            advance: self.advance,
            rows: kept,
        }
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

    /// Whether the dot at this place is lit.
    pub fn dot(&self, x: i32, y: i32) -> bool {
        let row = usize::try_from(y - self.y.start).ok();
        let bits = row.and_then(|row| self.rows.get(row)).unwrap_or(&0);
        let column = x - self.x.start;
        (0..16).contains(&column) && bits << column & 0x8000 != 0
    }
}

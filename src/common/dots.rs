//! A picture is a row of [`Column`]s of dots. Its [`Geometry`] says where the cells and the gaps
//! between them lie.
//!
//! D-Bus and some chips take the dots of a cell as rows instead. A row is one byte, with its right
//! dot in bit 0.

/// One column of dots, with its top dot in bit 0.
pub type Column = u8;

/// The shape of a display's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// Dot columns in a cell.
    pub columns: usize,
    /// Dot rows in a cell.
    pub rows: usize,
    /// Whether the cells adjoin, so that text runs across them. Otherwise each cell shows one
    /// character.
    pub is_continuous: bool,
}

impl Geometry {
    /// Adjoining modules of 8x8 dots.
    pub const MATRIX: Geometry = Geometry {
        columns: 8,
        rows: 8,
        is_continuous: true,
    };

    /// Separate cells of five columns.
    pub const fn characters(rows: usize) -> Geometry {
        Geometry {
            columns: 5,
            rows,
            is_continuous: false,
        }
    }

    /// The columns of a picture that lie between two cells, and have no LEDs. Counting the gap as a
    /// column keeps moving letters apart.
    pub fn gap(self) -> usize {
        usize::from(!self.is_continuous)
    }

    /// Columns from one cell to the next.
    pub fn pitch(self) -> usize {
        self.columns + self.gap()
    }

    /// Columns from one place where a character can rest to the next.
    pub fn grid(self) -> usize {
        if self.is_continuous { 1 } else { self.pitch() }
    }

    /// The most columns in a glyph.
    pub fn widest_glyph(self) -> usize {
        if self.is_continuous { 16 } else { self.columns }
    }

    /// A row with every dot lit.
    pub fn full_row(self) -> u8 {
        u8::MAX >> (8 - self.columns)
    }

    /// A column with every dot lit.
    pub fn full_column(self) -> Column {
        u8::MAX >> (8 - self.rows)
    }

    /// Converts the rows of one cell to its columns, from the left.
    pub fn columns_of(self, rows: &[u8]) -> impl Iterator<Item = Column> + use<> {
        let from_the_right = transpose(rows.iter().rev().copied());
        from_the_right.into_iter().take(self.columns).rev()
    }

    /// Reads one row of a glyph, such as `.###.`. On a continuous matrix it may be narrower than a
    /// cell.
    pub fn parse_row(self, row: &str) -> Option<u8> {
        let missing = self.columns.checked_sub(row.len())?;
        if row.is_empty() || missing > 0 && !self.is_continuous {
            return None;
        }
        let dots = row.bytes().try_fold(0, |bits: u8, dot| match dot {
            b'#' => Some(bits << 1 | 1),
            b'.' => Some(bits << 1),
            _ => None,
        })?;
        Some(dots << missing)
    }

    /// The size of a display with this many cells, in words.
    pub fn describe(self, cells: usize) -> String {
        let Geometry { columns, rows, .. } = self;
        match self.is_continuous {
            true => format!("{}x{rows} dots", cells * columns),
            false => format!("{cells} characters of {columns}x{rows}"),
        }
    }

    /// What [`Geometry::parse_row`] accepts, for errors.
    pub fn row_length(self) -> &'static str {
        if self.is_continuous {
            "up to eight"
        } else {
            "five"
        }
    }
}

/// Converts the columns of one cell to its rows, from the top.
pub fn rows_of(columns: &[Column]) -> [u8; 8] {
    transpose(columns.iter().copied())
}

/// How many dots are lit in these columns or rows.
pub fn lit(dots: &[u8]) -> u32 {
    dots.iter().map(|dots| dots.count_ones()).sum()
}

/// Byte n of the result holds bit n of each of up to eight `bytes`, with that of the last in bit 0.
fn transpose(bytes: impl Iterator<Item = u8>) -> [u8; 8] {
    let mut square = bytes.fold(0, |square, byte| square << 8 | u64::from(byte));
    // Swap the blocks beside the diagonal: those of 1x1 bits, then of 2x2, then of 4x4.
    for (distance, blocks) in [
        (7, 0x00AA_00AA_00AA_00AA),
        (14, 0x0000_CCCC_0000_CCCC),
        (28, 0x0000_0000_F0F0_F0F0),
    ] {
        let differing = (square ^ square >> distance) & blocks;
        square ^= differing | differing << distance;
    }
    square.to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dot_keeps_its_place_between_rows_and_columns() {
        for geometry in [Geometry::characters(5), Geometry::MATRIX] {
            for (x, y) in (0..geometry.columns * geometry.rows)
                .map(|dot| (dot % geometry.columns, dot / geometry.columns))
            {
                let (mut columns, mut rows) = (vec![0; geometry.columns], [0; 8]);
                (columns[x], rows[y]) = (1 << y, 1 << (geometry.columns - 1 - x));
                assert_eq!(rows_of(&columns), rows);
                assert!(geometry.columns_of(&rows[..geometry.rows]).eq(columns));
            }
        }
    }

    #[test]
    fn only_a_continuous_matrix_takes_short_rows() {
        let rows = ["#.#..", "#.#", "#......#", "#.......#", "", "#o#.."];
        let parse = |geometry: Geometry| rows.map(|row| geometry.parse_row(row));
        let characters = [Some(0x14), None, None, None, None, None];
        assert_eq!(parse(Geometry::characters(7)), characters);
        let matrix = [Some(0xA0), Some(0xA0), Some(0x81), None, None, None];
        assert_eq!(parse(Geometry::MATRIX), matrix);
    }
}

//! A row of a cell's dots, which both programs hold as one byte. Bit 4 is the left dot.

/// Dot columns in a cell.
pub const COLUMNS: usize = 5;

/// Reads one row of a picture, such as `.###.`.
pub fn parse_row(row: &str) -> Option<u8> {
    let dots = row.bytes().try_fold(0, |bits: u8, dot| match dot {
        b'#' => Some(bits << 1 | 1),
        b'.' => Some(bits << 1),
        _ => None,
    });
    dots.filter(|_| row.len() == COLUMNS)
}

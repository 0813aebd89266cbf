//! Where each character of a strip lies, in columns from the strip's left end.

use crate::common::dots::Geometry;
use crate::common::font::SPACING;

#[derive(Clone, Debug)]
pub enum Placement {
    /// Every character has the same `width`, and then `spacing` dark columns.
    Fixed { width: usize, spacing: usize },
    /// Each character is as wide as its glyph, and then comes [`SPACING`]. `ends` has the column
    /// after that.
    Proportional { ends: Vec<u32> },
}

impl Placement {
    pub fn of_text(geometry: Geometry) -> Placement {
        match geometry.is_continuous {
            true => Placement::Proportional { ends: Vec::new() },
            false => Placement::of_cells(geometry),
        }
    }

    /// One character in each cell.
    pub fn of_cells(geometry: Geometry) -> Placement {
        Placement::Fixed {
            width: geometry.columns,
            spacing: geometry.gap(),
        }
    }

    /// Places characters of these widths.
    pub fn update(&mut self, widths: impl ExactSizeIterator<Item = usize>) {
        if let Placement::Proportional { ends } = self {
            let mut end = 0;
            let advance = |width| {
                end += (width + SPACING) as u32;
                end
            };
            *ends = widths.map(advance).collect();
        }
    }

    /// The dark columns after each character.
    pub fn spacing(&self) -> usize {
        match self {
            Placement::Fixed { spacing, .. } => *spacing,
            Placement::Proportional { .. } => SPACING,
        }
    }

    /// The first column of a character. `index` may be one more than that of the last.
    #[inline]
    pub fn start(&self, index: usize) -> usize {
        match self {
            Placement::Fixed { width, spacing } => index * (width + spacing),
            Placement::Proportional { ends } => {
                index.checked_sub(1).map_or(0, |left| ends[left] as usize)
            }
        }
    }

    /// The index of the character that has this column, or whose spacing does. For a column beyond
    /// the strip, there is no character with that index.
    pub fn index_at(&self, column: usize) -> usize {
        match self {
            Placement::Fixed { width, spacing } => column / (width + spacing),
            Placement::Proportional { ends } => ends.partition_point(|&end| end as usize <= column),
        }
    }
}

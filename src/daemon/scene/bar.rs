//! The progress bar beside a message's text.

use crate::daemon::frame::{COLUMNS, Cell, FULL_ROW};
use crate::daemon::text::{Strip, Typesetter};

/// An empty, a half-full and a full cell, for parts that can show only ROM characters.
const CHARACTERS: &str = "_=#";

pub struct Bar {
    percent: f64,
    /// What one cell shows at each step from empty to full.
    steps: Strip,
}

impl Bar {
    /// A bar that grows one dot column at a time. Its empty columns light only their bottom dot.
    pub fn of_dots(percent: f64, rows: usize) -> Bar {
        let cell = |filled: usize| {
            let row = FULL_ROW & !(FULL_ROW >> filled);
            std::iter::repeat_n(row, rows - 1).chain([FULL_ROW])
        };
        let steps = Strip::of_dots(&Vec::from_iter((0..=COLUMNS).flat_map(cell)), rows);
        Bar { percent, steps }
    }

    pub fn of_characters(percent: f64, typesetter: &Typesetter<'_>) -> Bar {
        let steps = typesetter.set(CHARACTERS);
        Bar { percent, steps }
    }

    /// Returns the bar's width in a window of `width` cells, beside a text of `length` cells.
    pub fn width(width: usize, length: usize) -> usize {
        width.saturating_sub(length).max(width.div_ceil(2))
    }

    /// The cell at `index` in a bar of `width`.
    pub fn cell(&self, index: usize, width: usize) -> Option<Cell> {
        self.steps.cell(self.step(index, width))
    }

    pub fn shown(&self, index: usize, width: usize) -> &str {
        self.steps.shown(self.step(index, width))
    }

    fn step(&self, index: usize, width: usize) -> usize {
        let per_cell = self.steps.len() - 1;
        let all = per_cell * width;
        let nearest = (self.percent * all as f64 / 100.0 + 0.5) as usize;
        let least = usize::from(self.percent > 0.0);
        let most = all - usize::from(self.percent < 100.0);
        let filled = nearest.clamp(least, most);
        filled.saturating_sub(index * per_cell).min(per_cell)
    }
}

//! A text laid out in cells.

use std::{mem::take, ops::Range};

use super::{
    direction::Direction,
    spelling::{Spellings, StandIns},
    symbols::{Symbol, Symbols},
};
use crate::daemon::frame::{Cell, Glyph};

/// A row of cells, indexed from the left whichever way its text reads.
#[derive(Clone, Debug, Default)]
pub struct Strip {
    symbols: Symbols,
    cells: Vec<Symbol>,
    /// Each cell's position in reading order. Empty if every position equals the cell's index.
    positions: Vec<u16>,
    /// One bit for each position in reading order, set if that cell blinks.
    flashing: Vec<u8>,
    /// `None` if each character is one cell, in order, whichever glyphs clients define.
    source: Option<Box<SourceText>>,
}

/// The text and its stand-ins, kept so that the cells can be recomputed when a glyph changes.
#[derive(Clone, Debug)]
pub(super) struct SourceText {
    /// The characters in reading order.
    pub text: Vec<Symbol>,
    pub stand_ins: StandIns,
    /// `None` if the text has no letter of a right-to-left script.
    pub direction: Option<Direction>,
}

impl Strip {
    /// Creates a strip from raw dots in the layout of a D-Bus frame.
    pub fn of_dots(dots: &[u8], rows: usize) -> Strip {
        let mut symbols = Symbols::default();
        let cell = |rows: &[u8]| Some(Cell::of(Glyph::from_rows(rows.iter().copied())));
        let cells = dots.chunks(rows).map(|rows| symbols.add("", cell(rows)));
        let cells = cells.collect();
        Strip::of_symbols(symbols, cells)
    }

    /// Creates a strip with one cell per symbol. The symbols must never lose their glyphs.
    pub(super) fn of_symbols(symbols: Symbols, cells: Vec<Symbol>) -> Strip {
        Strip {
            symbols,
            cells,
            ..Strip::default()
        }
    }

    pub(super) fn of_source(symbols: Symbols, source: SourceText) -> Strip {
        let mut strip = Strip {
            symbols,
            source: Some(Box::new(source)),
            ..Strip::default()
        };
        strip.spell();
        strip
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn cell(&self, index: usize) -> Option<Cell> {
        let cell = self.symbols.cell(*self.cells.get(index)?)?;
        Some(Cell {
            flash: self.flashes(index),
            ..cell
        })
    }

    /// The character that a cell shows; a space for raw dots, and beyond the end.
    pub fn shown(&self, index: usize) -> &str {
        let character = self.cells.get(index).map(|&s| self.symbols.character(s));
        character.filter(|shown| !shown.is_empty()).unwrap_or(" ")
    }

    /// Whether the text begins in the last cell.
    pub fn is_right_to_left(&self) -> bool {
        let direction = self.source.as_ref().and_then(|s| s.direction.as_ref());
        direction.is_some_and(Direction::is_right_to_left)
    }

    /// Marks the cells at these positions in reading order as blinking, and no others.
    pub fn set_flashing(&mut self, positions: &[u32]) {
        self.flashing.clear();
        // Positions beyond the end are kept, since removing a glyph can make the strip longer.
        for position in positions.iter().filter_map(|&at| u16::try_from(at).ok()) {
            let byte = usize::from(position / 8);
            self.flashing.resize(self.flashing.len().max(byte + 1), 0);
            self.flashing[byte] |= 1 << (position % 8);
        }
    }

    /// Whether any of these cells blinks.
    pub fn flashes_within(&self, cells: Range<usize>) -> bool {
        let mut cells = cells.start..cells.end.min(self.len());
        !self.flashing.is_empty() && cells.any(|index| self.flashes(index))
    }

    fn flashes(&self, index: usize) -> bool {
        let position = self.positions.get(index).map_or(index, |&at| at.into());
        let byte = self.flashing.get(position / 8);
        byte.is_some_and(|byte| byte >> (position % 8) & 1 == 1)
    }

    /// Replaces or removes the glyph of `character`. Returns whether any cell changed.
    pub(super) fn redraw(&mut self, character: &str, cell: Option<Cell>) -> bool {
        let Some(symbol) = self.symbols.find(character) else {
            return false;
        };
        let old = self.symbols.cell(symbol);
        self.symbols.set_cell(symbol, cell);
        if old.is_some() == cell.is_some() {
            return old != cell && self.cells.contains(&symbol);
        }
        let was_right_to_left = self.is_right_to_left();
        let (cells, positions) = (take(&mut self.cells), take(&mut self.positions));
        self.spell();
        was_right_to_left != self.is_right_to_left()
            || cells != self.cells
            || !self.flashing.is_empty() && positions != self.positions
    }

    /// Recomputes the cells from the source text.
    fn spell(&mut self) {
        let Some(source) = &mut self.source else {
            return;
        };
        let spellings = source.stand_ins.choose(&self.symbols);
        if let Some(direction) = &mut source.direction {
            direction.update(&source.text, &self.symbols, &spellings);
        }
        (self.cells, self.positions) = match &source.direction {
            Some(direction) if !direction.runs().is_empty() => {
                in_visual_order(&source.text, &spellings, direction)
            }
            _ => (in_reading_order(&source.text, &spellings), Vec::new()),
        };
        self.cells.shrink_to_fit();
    }
}

fn in_reading_order(text: &[Symbol], spellings: &Spellings) -> Vec<Symbol> {
    let mut cells = Vec::with_capacity(text.len());
    for &character in text {
        match spellings.of(character) {
            &[cell] => cells.push(cell),
            several => cells.extend_from_slice(several),
        }
    }
    cells
}

/// The cells from the left, and the position of each in reading order.
fn in_visual_order(
    text: &[Symbol],
    spellings: &Spellings,
    direction: &Direction,
) -> (Vec<Symbol>, Vec<u16>) {
    let mut text = text.to_vec();
    for run in direction.runs().iter().filter(|run| run.right_to_left) {
        for character in &mut text[run.characters.clone()] {
            *character = direction.mirror(*character);
        }
    }
    let mut starts = Vec::with_capacity(text.len());
    let mut length = 0;
    for &character in &text {
        starts.push(length as u16);
        length += spellings.of(character).len();
    }
    let (mut cells, mut positions) = (Vec::with_capacity(length), Vec::with_capacity(length));
    for run in direction.runs() {
        let Range { start, end } = run.characters;
        for step in 0..end - start {
            let index = if run.right_to_left {
                end - 1 - step
            } else {
                start + step
            };
            let spelling = spellings.of(text[index]);
            if let &[cell] = spelling {
                cells.push(cell);
                positions.push(starts[index]);
                continue;
            }
            // A stand-in such as `EUR` reads from the left wherever it is.
            let reversed = spelling.len() > 1 && direction.reads_from_the_right(spelling[0]);
            for step in 0..spelling.len() {
                let part = if reversed {
                    spelling.len() - 1 - step
                } else {
                    step
                };
                cells.push(spelling[part]);
                positions.push(starts[index].wrapping_add(part as u16));
            }
        }
    }
    (cells, positions)
}

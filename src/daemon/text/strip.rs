//! A text laid out as a row of glyphs.

use std::{mem::take, ops::Range};

use super::{
    direction::Direction,
    order::{in_reading_order, in_visual_order},
    placement::Placement,
    spelling::StandIns,
    symbols::{Symbol, Symbols},
};
use crate::common::dots::{Column, Geometry};
use crate::common::font::Glyph;
use crate::daemon::frame::RomCell;

/// A row of glyphs, indexed from the left whichever way its text reads.
#[derive(Clone, Debug)]
pub struct Strip {
    symbols: Symbols,
    glyphs: Vec<Symbol>,
    placement: Placement,
    /// Each glyph's position in reading order. Empty if every position equals the glyph's index.
    positions: Vec<u16>,
    /// One bit for each position in reading order, set if that glyph blinks.
    flashing: Vec<u8>,
    /// `None` if each character is one glyph, in order, whichever glyphs clients define.
    source: Option<Box<SourceText>>,
}

/// The text and its stand-ins, kept so that the strip can be recomputed when a glyph changes.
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
    pub fn of_dots(dots: &[u8], geometry: Geometry) -> Strip {
        let cell = |rows| Glyph::from_columns(geometry.columns_of(rows));
        Strip::of_cells(dots.chunks(geometry.rows).map(cell), geometry)
    }

    /// Creates a strip from pictures that each fill a cell.
    pub fn of_cells(cells: impl Iterator<Item = Glyph>, geometry: Geometry) -> Strip {
        let mut symbols = Symbols::new(geometry.columns);
        let glyphs = cells.map(|cell| symbols.add("", Some(cell))).collect();
        Strip::of_symbols(symbols, glyphs, Placement::of_cells(geometry))
    }

    /// Creates a strip with one glyph per symbol. The symbols must never lose their glyphs.
    pub(super) fn of_symbols(symbols: Symbols, glyphs: Vec<Symbol>, placement: Placement) -> Strip {
        let mut strip = Strip {
            symbols,
            glyphs,
            placement,
            positions: Vec::new(),
            flashing: Vec::new(),
            source: None,
        };
        strip.place();
        strip
    }

    pub(super) fn of_source(symbols: Symbols, source: SourceText, placement: Placement) -> Strip {
        let mut strip = Strip::of_symbols(symbols, Vec::new(), placement);
        strip.source = Some(Box::new(source));
        strip.spell();
        strip
    }

    /// The number of glyphs.
    pub fn len(&self) -> usize {
        self.glyphs.len()
    }

    /// The columns of all the glyphs, each with the spacing after it.
    pub fn advance(&self) -> usize {
        self.start(self.len())
    }

    /// The columns from the start of the first glyph to the end of the last.
    pub fn width(&self) -> usize {
        self.advance().saturating_sub(self.placement.spacing())
    }

    /// The first column of a glyph. For an index beyond the last glyph, the strip's advance.
    pub fn start(&self, index: usize) -> usize {
        self.placement.start(index.min(self.len()))
    }

    /// The index of the glyph that has this column, or whose spacing does.
    pub fn index_at(&self, column: usize) -> usize {
        self.placement.index_at(column)
    }

    /// The indices of the glyphs that start in these columns.
    pub fn starting_in(&self, columns: Range<usize>) -> Range<usize> {
        let first_from = |column: usize| match column.checked_sub(1) {
            Some(before) => self.len().min(self.index_at(before) + 1),
            None => 0,
        };
        first_from(columns.start)..first_from(columns.end)
    }

    /// Draws the columns from `first` onwards into `picture`, which must be dark. With `unlit`, the
    /// glyphs that blink are left out.
    pub fn draw(&self, first: usize, picture: &mut [Column], unlit: bool) {
        let end = first + picture.len();
        for index in self.index_at(first)..self.len() {
            let start = self.placement.start(index);
            if start >= end {
                break;
            }
            let columns = self.symbols.columns(self.glyphs[index]);
            let shown = start.max(first)..end.min(start + columns.len());
            if !(shown.is_empty() || unlit && self.flashes(index)) {
                picture[shown.start - first..shown.end - first]
                    .copy_from_slice(&columns[shown.start - start..shown.end - start]);
            }
        }
    }

    pub fn glyph(&self, index: usize) -> Option<Glyph> {
        self.symbols.glyph(*self.glyphs.get(index)?)
    }

    pub fn rom_cell(&self, index: usize) -> RomCell {
        self.glyph(index).map_or(RomCell::BLANK, |glyph| RomCell {
            code: glyph.code,
            flash: self.flashes(index),
        })
    }

    /// The character that a glyph shows; a space for raw dots, and beyond the end.
    pub fn shown(&self, index: usize) -> &str {
        let character = self.glyphs.get(index).map(|&s| self.symbols.character(s));
        character.filter(|shown| !shown.is_empty()).unwrap_or(" ")
    }

    /// Whether the text begins with the last glyph.
    pub fn is_right_to_left(&self) -> bool {
        let direction = self.source.as_ref().and_then(|s| s.direction.as_ref());
        direction.is_some_and(Direction::is_right_to_left)
    }

    /// Marks the glyphs at these positions in reading order as blinking, and no others.
    pub fn set_flashing(&mut self, positions: &[u32]) {
        self.flashing.clear();
        // Positions beyond the end are kept, since removing a glyph can make the strip longer.
        for position in positions.iter().filter_map(|&at| u16::try_from(at).ok()) {
            let byte = usize::from(position / 8);
            self.flashing.resize(self.flashing.len().max(byte + 1), 0);
            self.flashing[byte] |= 1 << (position % 8);
        }
    }

    /// Whether any glyph with dots in these columns blinks.
    pub fn flashes_within(&self, columns: Range<usize>) -> bool {
        let mut indices = self.index_at(columns.start)..self.starting_in(columns).end;
        !self.flashing.is_empty() && indices.any(|index| self.flashes(index))
    }

    fn flashes(&self, index: usize) -> bool {
        let position = self.positions.get(index).map_or(index, |&at| at.into());
        let byte = self.flashing.get(position / 8);
        byte.is_some_and(|byte| byte >> (position % 8) & 1 == 1)
    }

    /// Replaces or removes the glyph of `character`. Returns whether the strip changed.
    pub(super) fn redraw(&mut self, character: &str, glyph: Option<Glyph>) -> bool {
        let Some(symbol) = self.symbols.find(character) else {
            return false;
        };
        let old = self.symbols.glyph(symbol);
        self.symbols.set_glyph(symbol, glyph);
        if old.is_some() == glyph.is_some() {
            self.place();
            return old != glyph && self.glyphs.contains(&symbol);
        }
        let was_right_to_left = self.is_right_to_left();
        let (glyphs, positions) = (take(&mut self.glyphs), take(&mut self.positions));
        self.spell();
        was_right_to_left != self.is_right_to_left()
            || glyphs != self.glyphs
            || !self.flashing.is_empty() && positions != self.positions
    }

    /// Replaces the glyphs of characters that already have one.
    pub(super) fn replace(&mut self, glyphs: &[(&str, Glyph)]) {
        for &(character, glyph) in glyphs {
            if let Some(symbol) = self.symbols.find(character) {
                self.symbols.set_glyph(symbol, Some(glyph));
            }
        }
        self.place();
    }

    fn place(&mut self) {
        let width = |&symbol: &Symbol| self.symbols.columns(symbol).len();
        self.placement.update(self.glyphs.iter().map(width));
    }

    /// Recomputes the glyphs from the source text.
    fn spell(&mut self) {
        let Some(source) = &mut self.source else {
            return;
        };
        let spellings = source.stand_ins.choose(&self.symbols);
        if let Some(direction) = &mut source.direction {
            direction.update(&source.text, &self.symbols, &spellings);
        }
        (self.glyphs, self.positions) = match &source.direction {
            Some(direction) if !direction.runs().is_empty() => {
                in_visual_order(&source.text, &spellings, direction)
            }
            _ => (in_reading_order(&source.text, &spellings), Vec::new()),
        };
        self.glyphs.shrink_to_fit();
        self.place();
    }
}

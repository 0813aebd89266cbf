//! Chooses the cells that spell each character of a strip.
//!
//! Finding a character's stand-ins is slow, but choosing among them is quick. So a strip keeps
//! every stand-in that it may need, and only chooses again when a client defines or removes a
//! glyph.

use std::ops::Range;

use super::symbols::{Symbol, Symbols};

/// One way to write a character that has no glyph.
#[derive(Clone, Debug)]
struct StandIn {
    original: Symbol,
    /// Whether the stand-in may be used only if it fits in one cell.
    one_cell: bool,
    /// A range in [`StandIns::parts`].
    parts: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct StandIns {
    /// Best first. A character's look-alikes come before any look-alike that contains it.
    look_alikes: Vec<StandIn>,
    /// Romanisations and replacement glyphs, which are never part of a look-alike.
    last_resorts: Vec<StandIn>,
    parts: Vec<Symbol>,
}

impl StandIns {
    pub fn add_look_alike(&mut self, original: Symbol, parts: &[Symbol], one_cell: bool) {
        let stand_in = self.stand_in(original, parts, one_cell);
        self.look_alikes.push(stand_in);
    }

    pub fn add_last_resort(&mut self, original: Symbol, parts: &[Symbol]) {
        let stand_in = self.stand_in(original, parts, false);
        self.last_resorts.push(stand_in);
    }

    fn stand_in(&mut self, original: Symbol, parts: &[Symbol], one_cell: bool) -> StandIn {
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        StandIn {
            original,
            one_cell,
            parts: start..self.parts.len() as u32,
        }
    }

    /// Spells each symbol as itself if it has a glyph, or else as its first drawable stand-in.
    pub fn choose(&self, symbols: &Symbols) -> Spellings {
        // `cells` starts as a copy of `parts`, so that a last resort's range is valid in both.
        let mut cells = self.parts.clone();
        let mut spans = vec![None; symbols.len()];
        for symbol in symbols.all().filter(|&s| symbols.has_glyph(s)) {
            spans[usize::from(symbol)] = Some(cells.len()..cells.len() + 1);
            cells.push(symbol);
        }
        for look_alike in &self.look_alikes {
            let original = usize::from(look_alike.original);
            if spans[original].is_some() {
                continue;
            }
            let start = cells.len();
            let complete = self.parts[look_alike.span()].iter().all(|&part| {
                let span = spans[usize::from(part)].clone();
                span.map(|span| cells.extend_from_within(span)).is_some()
            });
            if complete && (!look_alike.one_cell || cells.len() == start + 1) {
                spans[original] = Some(start..cells.len());
            }
        }
        for last_resort in &self.last_resorts {
            spans[usize::from(last_resort.original)].get_or_insert(last_resort.span());
        }
        Spellings { cells, spans }
    }
}

impl StandIn {
    fn span(&self) -> Range<usize> {
        self.parts.start as usize..self.parts.end as usize
    }
}

pub struct Spellings {
    cells: Vec<Symbol>,
    /// For each symbol, its range in `cells`.
    spans: Vec<Option<Range<usize>>>,
}

impl Spellings {
    /// The symbols that are drawn for `symbol`, in reading order. They all have glyphs.
    #[inline]
    pub fn of(&self, symbol: Symbol) -> &[Symbol] {
        match &self.spans[usize::from(symbol)] {
            Some(span) => &self.cells[span.clone()],
            None => &[],
        }
    }
}

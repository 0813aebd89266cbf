//! The visual order of a text with right-to-left letters, by the Unicode Bidirectional Algorithm.

use std::ops::Range;

use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

use super::{
    clean::is_direction_mark,
    spelling::Spellings,
    symbols::{Symbol, Symbols},
};

pub fn is_right_to_left(c: char) -> bool {
    // The comparison avoids a table search for the scripts before Hebrew.
    c >= '\u{590}' && matches!(bidi_class(c), BidiClass::R | BidiClass::AL)
}

/// Adjacent characters that read in the same direction.
#[derive(Clone, Debug)]
pub struct BidiRun {
    pub characters: Range<usize>,
    pub right_to_left: bool,
}

/// How a text with letters of a right-to-left script is ordered.
#[derive(Clone, Debug)]
pub struct Direction {
    /// For each symbol, its mirror image in right-to-left runs: `)` for `(`.
    mirrors: Vec<Symbol>,
    classes: Vec<BidiClass>,
    /// Pairs each symbol of a right-to-left script with the first symbol drawn for it, which sets
    /// its direction. A romanised letter therefore counts as Latin.
    drawn_as: Vec<(Symbol, Symbol)>,
    /// The runs from left to right. Empty while no right-to-left letter is drawn.
    runs: Vec<BidiRun>,
    right_to_left: bool,
}

impl Direction {
    pub fn new(symbols: &Symbols, mirrors: Vec<Symbol>) -> Direction {
        Direction {
            mirrors,
            classes: symbols.all().map(|s| bidi_class(symbols.base(s))).collect(),
            drawn_as: Vec::new(),
            runs: Vec::new(),
            right_to_left: false,
        }
    }

    pub fn runs(&self) -> &[BidiRun] {
        &self.runs
    }

    /// Whether the text as a whole begins at the right.
    pub fn is_right_to_left(&self) -> bool {
        self.right_to_left
    }

    pub fn mirror(&self, symbol: Symbol) -> Symbol {
        self.mirrors[usize::from(symbol)]
    }

    pub fn reads_from_the_right(&self, symbol: Symbol) -> bool {
        matches!(self.class(symbol), BidiClass::R | BidiClass::AL)
    }

    fn class(&self, symbol: Symbol) -> BidiClass {
        self.classes[usize::from(symbol)]
    }

    /// Recomputes the runs for the current spellings. That is slow, so it is skipped if nothing
    /// that affects them has changed.
    pub fn update(&mut self, text: &[Symbol], symbols: &Symbols, spellings: &Spellings) {
        let drawn_as: Vec<(Symbol, Symbol)> = symbols
            .all()
            .filter(|&s| self.reads_from_the_right(s) || self.class(s) == BidiClass::AN)
            .filter_map(|s| Some((s, *spellings.of(s).first()?)))
            .collect();
        if drawn_as == self.drawn_as {
            return;
        }
        self.drawn_as = drawn_as;
        let mut models: Vec<Symbol> = symbols.all().collect();
        for &(symbol, model) in &self.drawn_as {
            models[usize::from(symbol)] = model;
        }
        let is_drawn = |&symbol: &Symbol| !spellings.of(symbol).is_empty();
        let model = |&symbol: &Symbol| models[usize::from(symbol)];
        let mut drawn = text.iter().filter(|s| is_drawn(s)).map(model);
        if !drawn.any(|symbol| self.reads_from_the_right(symbol)) {
            (self.runs, self.right_to_left) = (Vec::new(), false);
            return;
        }

        // Letters of one direction stay together, with any single spaces between them, so the
        // algorithm needs only the first letter of each such group.
        let (mut sample, mut starts) = (String::new(), Vec::new());
        let mut last_two = [BidiClass::ON; 2];
        for (index, symbol) in text.iter().enumerate() {
            let class = self.class(model(symbol));
            let is_letter = matches!(class, BidiClass::L | BidiClass::R | BidiClass::AL);
            if is_letter && last_two[1] == class {
                continue;
            }
            let base = symbols.base(model(symbol));
            // A letter that romanisation omits has no direction, but a direction mark does.
            if is_letter && !is_drawn(symbol) && !is_direction_mark(base) {
                continue;
            }
            if is_letter && last_two == [class, BidiClass::WS] {
                sample.pop();
                starts.pop();
                last_two[1] = class;
            } else {
                sample.push(base);
                starts.push(index);
                last_two = [last_two[1], class];
            }
        }
        starts.push(text.len());
        let paragraph = ParagraphBidiInfo::new(&sample, None);
        let levels = paragraph.reordered_levels_per_char(0..sample.len());
        let run = |index: usize| BidiRun {
            characters: starts[index]..starts[index + 1],
            right_to_left: levels[index].is_rtl(),
        };
        self.runs = ParagraphBidiInfo::reorder_visual(&levels)
            .into_iter()
            .map(run)
            .collect();
        self.runs.dedup_by(|next, run| run.absorb(next));
        self.runs.shrink_to_fit();
        self.right_to_left = paragraph.paragraph_level.is_rtl();
    }
}

impl BidiRun {
    /// Merges `next`, the run to the right, if it continues this one. Returns whether it did.
    fn absorb(&mut self, next: &BidiRun) -> bool {
        let (ours, theirs) = (&mut self.characters, &next.characters);
        match (self.right_to_left, next.right_to_left) {
            (false, false) if ours.end == theirs.start => ours.end = theirs.end,
            (true, true) if theirs.end == ours.start => ours.start = theirs.start,
            _ => return false,
        }
        true
    }
}

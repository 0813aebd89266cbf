//! The built-in fonts, read from the pictures in `fonts/`.

use std::sync::OnceLock;

use crate::daemon::frame::{Glyph, parse_row};

/// Each font's file begins with printable ASCII and the replacement glyph.
const BASIC_GLYPHS: usize = 96;

#[derive(Clone, Copy)]
pub struct BuiltinGlyph {
    pub glyph: Glyph,
    /// The characters that share this picture, the plainest first.
    pub twins: &'static str,
}

/// A font whose basic and other glyphs are parsed separately, so ASCII text never loads the rest.
pub struct Builtin {
    source: &'static str,
    rows: usize,
    basic: OnceLock<Vec<(char, BuiltinGlyph)>>,
    others: OnceLock<Vec<(char, BuiltinGlyph)>>,
}

/// The font for cells of this height.
pub fn font(rows: usize) -> &'static Builtin {
    static SMALL: Builtin = Builtin::new(include_str!("fonts/5x5.txt"), 5);
    static TALL: Builtin = Builtin::new(include_str!("fonts/5x7.txt"), 7);
    if rows == 5 { &SMALL } else { &TALL }
}

impl Builtin {
    const fn new(source: &'static str, rows: usize) -> Builtin {
        Builtin {
            source,
            rows,
            basic: OnceLock::new(),
            others: OnceLock::new(),
        }
    }

    pub fn get(&self, character: char) -> Option<BuiltinGlyph> {
        let is_basic = |c: char| c.is_ascii() || c == char::REPLACEMENT_CHARACTER;
        let (part, size) = if is_basic(character) {
            (&self.basic, BASIC_GLYPHS)
        } else {
            (&self.others, usize::MAX)
        };
        let entries = part.get_or_init(|| {
            let mut entries: Vec<(char, BuiltinGlyph)> = Vec::new();
            let in_part = |&(c, _): &(char, BuiltinGlyph)| is_basic(c) == is_basic(character);
            for (c, entry) in self.entries().filter(in_part).take(size) {
                entries.insert(entries.partition_point(|other| other.0 < c), (c, entry));
            }
            entries
        });
        let found = entries.binary_search_by_key(&character, |&(c, _)| c);
        found.ok().map(|index| entries[index].1)
    }

    pub fn replacement(&self) -> Glyph {
        self.get(char::REPLACEMENT_CHARACTER)
            .map_or(Glyph::BLANK, |entry| entry.glyph)
    }

    /// Parses the font's file. Each block is a line of labels, then one line of dots for each row.
    pub(super) fn entries(&self) -> impl Iterator<Item = (char, BuiltinGlyph)> {
        let mut lines = self
            .source
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with("//"))
            .map(str::split_ascii_whitespace);
        let blocks = std::iter::from_fn(move || {
            let labels = lines.next()?;
            let mut rows: Vec<_> = lines.by_ref().take(self.rows).collect();
            Some(labels.flat_map(move |label| {
                let picture = rows
                    .iter_mut()
                    .map(|row| row.next().and_then(parse_row).unwrap_or(0));
                labelled(label, Glyph::from_rows(picture))
            }))
        });
        blocks.flatten()
    }
}

/// An entry for each character that `label` names.
fn labelled(label: &'static str, glyph: Glyph) -> impl Iterator<Item = (char, BuiltinGlyph)> {
    let code = label
        .strip_prefix("U+")
        .and_then(|hex| u32::from_str_radix(hex, 16).ok());
    let twins = if code.is_some() { "" } else { label };
    code.and_then(char::from_u32)
        .into_iter()
        .chain(twins.chars())
        .map(move |c| (c, BuiltinGlyph { glyph, twins }))
}

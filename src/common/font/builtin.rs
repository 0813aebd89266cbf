//! The built-in fonts, read from the pictures in the text files beside this one.

use std::sync::OnceLock;

use super::Glyph;

/// A complete font's file begins with printable ASCII and the replacement glyph.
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
    /// A font whose glyphs this one uses, trimmed to their dots, unless it has redrawn them.
    base: Option<&'static Builtin>,
    basic: OnceLock<Vec<(char, BuiltinGlyph)>>,
    others: OnceLock<Vec<(char, BuiltinGlyph)>>,
}

static SMALL: Builtin = Builtin::new(include_str!("5x5.txt"), 5, None);
static TALL: Builtin = Builtin::new(include_str!("5x7.txt"), 7, None);
static PROPORTIONAL: Builtin = Builtin::new(include_str!("proportional.txt"), 8, Some(&TALL));
/// For a text that does not fit a continuous matrix with the usual digits.
pub static NARROW_DIGITS: Builtin = Builtin::new(include_str!("narrow-digits.txt"), 7, None);

/// The font for cells of this height.
pub fn font(rows: usize) -> &'static Builtin {
    match rows {
        5 => &SMALL,
        7 => &TALL,
        _ => &PROPORTIONAL,
    }
}

impl Builtin {
    const fn new(source: &'static str, rows: usize, base: Option<&'static Builtin>) -> Builtin {
        Builtin {
            source,
            rows,
            base,
            basic: OnceLock::new(),
            others: OnceLock::new(),
        }
    }

    pub fn get(&self, character: char) -> Option<BuiltinGlyph> {
        let Some(base) = self.base else {
            return self.own(character);
        };
        let BuiltinGlyph { glyph, twins } = base.get(character)?;
        let redrawn = self.own(twins.chars().next().unwrap_or(character));
        let glyph = redrawn.map_or(glyph.trimmed(), |entry| entry.glyph);
        Some(BuiltinGlyph { glyph, twins })
    }

    /// Looks only at this font's own file.
    fn own(&self, character: char) -> Option<BuiltinGlyph> {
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
            .map_or(Glyph::from_columns([]), |entry| entry.glyph)
    }

    /// Parses the font's file. Each block is a line of labels, then one line of dots for each row.
    pub fn entries(&self) -> impl Iterator<Item = (char, BuiltinGlyph)> {
        let mut lines = self
            .source
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with("//"))
            .map(str::split_ascii_whitespace);
        let blocks = std::iter::from_fn(move || {
            let labels = lines.next()?;
            let mut rows: Vec<_> = lines.by_ref().take(self.rows).collect();
            Some(labels.flat_map(move |label| {
                labelled(
                    label,
                    parse_picture(rows.iter_mut().filter_map(Iterator::next)),
                )
            }))
        });
        blocks.flatten()
    }
}

fn parse_picture<'a>(rows: impl Iterator<Item = &'a str>) -> Glyph {
    let (mut columns, mut width) = ([0; 8], 0);
    for (y, row) in rows.enumerate() {
        width = row.len();
        for (column, dot) in columns.iter_mut().zip(row.bytes()) {
            *column |= u8::from(dot == b'#') << y;
        }
    }
    Glyph::from_columns(columns.into_iter().take(width))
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

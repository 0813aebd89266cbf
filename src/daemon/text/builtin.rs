//! The built-in fonts, read from the pictures in `fonts/`.

use std::{collections::BTreeMap, sync::LazyLock};

use crate::common::frame::Glyph;

#[derive(Clone, Copy)]
pub struct Entry {
    pub glyph: Glyph,
    /// The characters that share this picture, the plainest first.
    pub twins: &'static str,
}

pub struct Builtin(pub(super) BTreeMap<char, Entry>);

/// The font for cells of this height.
pub fn font(rows: usize) -> &'static Builtin {
    static SMALL: LazyLock<Builtin> = LazyLock::new(|| read(include_str!("fonts/5x5.txt"), 5));
    static TALL: LazyLock<Builtin> = LazyLock::new(|| read(include_str!("fonts/5x7.txt"), 7));
    if rows == 5 { &SMALL } else { &TALL }
}

impl Builtin {
    pub fn get(&self, character: char) -> Option<Entry> {
        self.0.get(&character).copied()
    }

    pub fn replacement(&self) -> Glyph {
        self.get(char::REPLACEMENT_CHARACTER)
            .map_or(Glyph::BLANK, |entry| entry.glyph)
    }
}

/// Reads blocks of a line of labels over `rows` lines of pictures.
fn read(source: &'static str, rows: usize) -> Builtin {
    let lines = source
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with("//"));
    let mut lines: Vec<_> = lines.map(str::split_whitespace).collect();
    let bits = |picture: &str| {
        picture
            .chars()
            .fold(0, |bits, dot| bits << 1 | u8::from(dot == '#'))
    };
    let mut font = BTreeMap::new();
    for block in lines.chunks_mut(1 + rows) {
        let [labels, pictures @ ..] = block else {
            continue;
        };
        for label in labels {
            let glyph = Glyph::from_rows(pictures.iter_mut().map(|row| row.next().map_or(0, bits)));
            let code = label
                .strip_prefix("U+")
                .and_then(|hex| u32::from_str_radix(hex, 16).ok());
            let twins = if code.is_some() { "" } else { label };
            let characters = code
                .and_then(char::from_u32)
                .into_iter()
                .chain(twins.chars());
            font.extend(characters.map(|c| (c, Entry { glyph, twins })));
        }
    }
    Builtin(font)
}

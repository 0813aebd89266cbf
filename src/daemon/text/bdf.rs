//! Fonts in the Glyph Bitmap Distribution Format.
//!
//! Headers often give a wrong box, descent or count, so only the glyphs' own ink is trusted.

use std::{collections::BTreeMap, ops::Range};

use encoding_rs::Encoding;

use crate::common::frame::{COLUMNS, Glyph};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("it is not a BDF font, which begins with STARTFONT")]
    NotBdf,
    #[error("its line {line} should be {expected}")]
    Malformed { line: usize, expected: &'static str },
    #[error("it has no glyph with any dots")]
    Empty,
    #[error("its {character:?} is {width}x{height} dots, and a cell has 5x{rows}")]
    TooLarge {
        character: char,
        width: i64,
        height: i64,
        rows: usize,
    },
}

/// Reads a font for cells of `rows` rows. Glyphs without dots count as missing.
pub fn parse(source: &str, rows: usize) -> Result<BTreeMap<char, Glyph>, Error> {
    let glyphs = read(source)?;
    let is_essential = |c: &char| c.is_ascii_uppercase() || c.is_ascii_digit();
    let mut models: Vec<&Ink> = Vec::new();
    for (&character, ink) in glyphs.iter().filter(|(c, _)| is_essential(c)) {
        let (width, height) = (length(&ink.x), length(&ink.y));
        if width > COLUMNS as i64 || height > rows as i64 {
            return Err(Error::TooLarge {
                character,
                width,
                height,
                rows,
            });
        }
        models.push(ink);
    }
    if models.is_empty() {
        models.extend(glyphs.values());
    }
    // The cell lies where the usual capital is at its left edge and, if lower, in its middle.
    let left = commonest(models.iter().map(|ink| ink.x.start)).ok_or(Error::Empty)?;
    let usual = commonest(models.iter().map(|ink| (ink.y.start, length(&ink.y))));
    let (top, height) = usual.ok_or(Error::Empty)?;
    let top = top - (rows as i64 - height).max(0) / 2;
    Ok(glyphs
        .iter()
        .map(|(&c, ink)| (c, ink.in_cell(left, top, rows)))
        .collect())
}

/// A glyph's dots. `x` grows to the right and `y` downwards, from the glyph's origin.
struct Ink {
    /// Rows from the top, with the left dot in the highest bit.
    bitmap: Vec<u64>,
    corner: (i64, i64),
    /// The bounds of the lit dots.
    x: Range<i64>,
    y: Range<i64>,
}

impl Ink {
    fn new(mut bitmap: Vec<u64>, [width, height, left, bottom]: [i64; 4]) -> Option<Ink> {
        let mask = !u64::MAX.checked_shr(width.clamp(0, 64) as u32).unwrap_or(0);
        bitmap.iter_mut().for_each(|row| *row &= mask);
        let first = bitmap.iter().position(|&row| row != 0)? as i64;
        let last = bitmap.iter().rposition(|&row| row != 0)? as i64;
        let columns = bitmap.iter().fold(0, |all, row| all | row);
        let top = -(bottom + height);
        let x = left + i64::from(columns.leading_zeros())
            ..left + 64 - i64::from(columns.trailing_zeros());
        Some(Ink {
            bitmap,
            corner: (left, top),
            x,
            y: top + first..top + last + 1,
        })
    }

    fn dot(&self, x: i64, y: i64) -> bool {
        let row = usize::try_from(y - self.corner.1)
            .ok()
            .and_then(|y| self.bitmap.get(y));
        let column = x - self.corner.0;
        row.is_some_and(|row| (0..64).contains(&column) && row << column >> 63 == 1)
    }

    /// The dots in a cell at `left` and `top`, moved as little as lets it hold all that it can.
    fn in_cell(&self, left: i64, top: i64, rows: usize) -> Glyph {
        let place = |start: i64, size: usize, ink: &Range<i64>| {
            let (a, b) = (ink.start, ink.end - size as i64);
            let start = start.clamp(a.min(b), a.max(b));
            start..start + size as i64
        };
        let row = |y| {
            place(left, COLUMNS, &self.x).fold(0, |bits, x| bits << 1 | u8::from(self.dot(x, y)))
        };
        Glyph::from_rows(place(top, rows, &self.y).map(row))
    }
}

fn length(range: &Range<i64>) -> i64 {
    range.end - range.start
}

fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts
        .into_iter()
        .rev()
        .max_by_key(|&(_, count)| count)
        .map(|(value, _)| value)
}

fn read(source: &str) -> Result<BTreeMap<char, Ink>, Error> {
    let mut lines = (1..)
        .zip(source.lines().map(str::trim))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with("COMMENT"));
    lines
        .next()
        .filter(|(_, text)| text.starts_with("STARTFONT"))
        .ok_or(Error::NotBdf)?;

    let mut glyphs = BTreeMap::new();
    let (mut registry, mut variant) = ("ISO10646", "1");
    let (mut font_box, mut glyph_box, mut code) = (None, None, None);
    while let Some((line, text)) = lines.next() {
        let malformed = |expected| Error::Malformed { line, expected };
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match keyword {
            "CHARSET_REGISTRY" => registry = rest.trim_matches([' ', '"']),
            "CHARSET_ENCODING" => variant = rest.trim_matches([' ', '"']),
            "FONTBOUNDINGBOX" => font_box = numbers(rest),
            "STARTCHAR" => (glyph_box, code) = (font_box, None),
            "ENCODING" => {
                code = Some(numbers::<1>(rest).ok_or(malformed("ENCODING and a number"))?)
            }
            "BBX" => glyph_box = Some(numbers(rest).ok_or(malformed("BBX and four numbers"))?),
            "BITMAP" => {
                let bounds = glyph_box.ok_or(malformed("preceded by a BBX line"))?;
                let ink = Ink::new(bitmap(&mut lines, line)?, bounds);
                let character = code.and_then(|[code]| decode(code, registry, variant));
                glyphs.extend(character.zip(ink));
            }
            _ => {}
        }
    }
    Ok(glyphs)
}

fn numbers<const N: usize>(text: &str) -> Option<[i64; N]> {
    let numbers = text
        .split_whitespace()
        .take(N)
        .map(|word| word.parse::<i32>().ok().map(i64::from));
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn bitmap<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    start: usize,
) -> Result<Vec<u64>, Error> {
    let mut rows = Vec::new();
    for (line, text) in lines {
        if text == "ENDCHAR" {
            return Ok(rows);
        }
        let digits: Option<Vec<u32>> = text.chars().map(|c| c.to_digit(16)).collect();
        let digits = digits.ok_or(Error::Malformed {
            line,
            expected: "hexadecimal or ENDCHAR",
        })?;
        let shifts = (0..64).step_by(4).rev();
        rows.push(
            digits
                .iter()
                .zip(shifts)
                .map(|(&digit, shift)| u64::from(digit) << shift)
                .sum(),
        );
    }
    Err(Error::Malformed {
        line: start,
        expected: "followed by ENDCHAR",
    })
}

/// The character that `code` means in a font's character set.
fn decode(code: i64, registry: &str, variant: &str) -> Option<char> {
    let legacy = Encoding::for_label(format!("{registry}-{variant}").as_bytes())
        .or_else(|| Encoding::for_label(variant.as_bytes()));
    match (legacy, u8::try_from(code)) {
        (Some(encoding), Ok(byte)) => encoding
            .decode_without_bom_handling_and_without_replacement(&[byte])?
            .chars()
            .next(),
        _ => char::from_u32(u32::try_from(code).ok()?),
    }
}

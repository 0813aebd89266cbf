//! Fonts in the Glyph Bitmap Distribution Format, which is text.

use std::collections::BTreeMap;

use super::{
    charset::FontCharset,
    error::{Error, MAX_GLYPHS},
    ink::{Bitmap, Ink, MAX_SIDE},
};

/// A width, a height, and where the bottom left corner is from the origin.
type Bounds = [i16; 4];

pub fn read(file: Vec<u8>) -> Result<BTreeMap<char, Ink>, Error> {
    let source = as_ascii(file);
    let mut lines = (1..)
        .zip(source.lines().map(str::trim_ascii))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with("COMMENT"));
    lines
        .next()
        .filter(|(_, text)| text.starts_with("STARTFONT"))
        .ok_or(Error::UnknownFormat)?;
    match glyphs(&mut lines) {
        Err(Error::Malformed { .. }) if lines.next().is_none() => Err(Error::Truncated),
        result => result,
    }
}

/// Converts the file to ASCII with `\n` line ends. Only names and comments may contain other bytes,
/// so those bytes are dropped, which also removes byte-order marks and UTF-16's zeros.
fn as_ascii(mut file: Vec<u8>) -> String {
    let mut previous = 0;
    file.retain_mut(|byte| {
        if !matches!(byte, 1..=0x7F) {
            return false;
        }
        let pair = [std::mem::replace(&mut previous, *byte), *byte];
        if *byte == b'\r' {
            *byte = b'\n';
        }
        pair != *b"\r\n"
    });
    String::from_utf8(file).unwrap_or_default()
}

fn glyphs<'a>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<BTreeMap<char, Ink>, Error> {
    let mut glyphs = BTreeMap::new();
    let (mut registry, mut variant, mut charset) = ("ISO10646", "1", None);
    let (mut font_box, mut glyph_box, mut code) = (None, None, None);
    let (mut announced, mut count, mut advance) = (1, 0, 0);
    let (mut in_glyph, mut ended) = (false, false);
    while let Some((line, text)) = lines.next() {
        let malformed = |expected| Error::Malformed { line, expected };
        let (keyword, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        match keyword {
            "CHARSET_REGISTRY" => registry = rest.trim_matches([' ', '\t', '"']),
            "CHARSET_ENCODING" => variant = rest.trim_matches([' ', '\t', '"']),
            "FONTBOUNDINGBOX" => font_box = numbers(rest),
            "CHARS" => announced = rest.trim_ascii().parse().unwrap_or(announced),
            "STARTCHAR" => (glyph_box, code, advance, in_glyph) = (font_box, None, 0, true),
            "DWIDTH" => advance = numbers(rest).map_or(0, |[x]| x),
            "ENCODING" => {
                let number = rest.split_ascii_whitespace().next().unwrap_or_default();
                let number = number.parse::<i64>();
                // A glyph that stands for no character has -1.
                code = u32::try_from(number.map_err(|_| malformed("ENCODING and a number"))?).ok();
            }
            "BBX" => glyph_box = Some(numbers(rest).ok_or(malformed("BBX and four numbers"))?),
            "BITMAP" => {
                let bounds = glyph_box.ok_or(malformed("preceded by a BBX line"))?;
                let ink = ink(lines, bounds, advance)?;
                let charset = charset.get_or_insert_with(|| FontCharset::new(registry, variant));
                glyphs.extend(code.and_then(|code| charset.decode(code)).zip(ink));
                (count, in_glyph) = (count + 1, false);
                if count > MAX_GLYPHS {
                    return Err(Error::TooManyGlyphs);
                }
            }
            "ENDFONT" => ended = true,
            _ => {}
        }
    }
    // Edited fonts often have a wrong count or no ENDFONT, but both together mean truncation.
    if !ended && (in_glyph || count < announced) {
        return Err(Error::Truncated);
    }
    Ok(glyphs)
}

/// Reads the numbers at the start of `text`.
fn numbers<const N: usize>(text: &str) -> Option<[i16; N]> {
    let (mut words, mut numbers) = (text.split_ascii_whitespace(), [0; N]);
    for number in &mut numbers {
        *number = words.next()?.parse().ok()?;
    }
    Some(numbers)
}

/// Reads rows of hexadecimal digits, up to the end of the glyph.
fn ink<'a>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
    [width, height, left, bottom]: Bounds,
    advance: i16,
) -> Result<Option<Ink>, Error> {
    let width = usize::try_from(width).unwrap_or(0);
    let stride = width.div_ceil(8);
    let mut bytes = Vec::new();
    for (rows, (line, text)) in lines.enumerate() {
        let is_too_large = width.max(rows) > MAX_SIDE;
        if text == "ENDCHAR" {
            let bitmap = Bitmap {
                bytes: &bytes,
                stride,
                width,
                x: left.into(),
                y: -(i32::from(bottom) + i32::from(height)),
                advance: advance.into(),
            };
            return Ok((!is_too_large).then(|| bitmap.ink()));
        }
        if !text.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            let expected = "hexadecimal or ENDCHAR";
            return Err(Error::Malformed { line, expected });
        }
        if !is_too_large {
            let mut digits = text.chars().filter_map(|digit| digit.to_digit(16));
            let mut digit = || digits.next().unwrap_or(0) as u8;
            bytes.extend((0..stride).map(|_| digit() << 4 | digit()));
        }
    }
    Err(Error::Truncated)
}

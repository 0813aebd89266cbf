//! Whether a font suits a display, and which rows and columns of each glyph are used.

use std::{collections::BTreeMap, ops::Range};

use super::{error::Error, ink::Ink};
use crate::common::dots::Geometry;
use crate::common::font::{Glyph, SPACING};

/// How many capitals and digits may stick out, as `Q`, `J`, `M` and `W` often do.
const MAX_MISFITS: usize = 4;

pub fn to_display(
    mut glyphs: BTreeMap<char, Ink>,
    geometry: Geometry,
) -> Result<BTreeMap<char, Glyph>, Error> {
    let space = glyphs.get(&' ').map(|ink| ink.advance);
    glyphs.retain(|_, ink| ink.width() > 0);
    let references = reference_glyphs(&glyphs, geometry)?;
    // Place the cell so that the typical capital is at its left edge and, if shorter, centred.
    let left = commonest(references.iter().map(|ink| (ink.x.start, 0)));
    let usual = commonest(references.iter().map(|ink| (ink.y.start, ink.height())));
    let ((left, _), (top, height)) = left.zip(usual).ok_or(Error::NoDots)?;
    let top = top - (geometry.rows as i32 - height).max(0) / 2;
    let mut fitted = BTreeMap::new();
    if let Some(advance) = space.filter(|&advance| advance > 0 && geometry.is_continuous) {
        fitted.insert(
            ' ',
            Glyph::from_columns((SPACING as i32..advance).map(|_| 0)),
        );
    }
    for (&character, ink) in glyphs.iter().filter(|(_, ink)| is_narrow(ink, geometry)) {
        let rows = place(top, geometry.rows, &ink.y);
        let column = |x| {
            let from_bottom = rows.clone().rev();
            from_bottom.fold(0, |column, y| column << 1 | u8::from(ink.dot(x, y)))
        };
        let columns = place(left, width(ink, geometry), &ink.x);
        fitted.insert(character, Glyph::from_columns(columns.map(column)));
    }
    Ok(fitted)
}

/// On a continuous matrix a glyph keeps its advance, unless its dots and the spacing need more.
fn width(ink: &Ink, geometry: Geometry) -> usize {
    let widest = geometry.widest_glyph();
    match geometry.is_continuous {
        true => widest.min((ink.advance - SPACING as i32).max(ink.width()) as usize),
        false => widest,
    }
}

fn is_narrow(ink: &Ink, geometry: Geometry) -> bool {
    ink.width() <= geometry.widest_glyph() as i32
}

/// Returns the glyphs that decide the cell's position: the capitals and digits that fit. Fails if
/// too few fit. In a font with no capitals or digits, at least half the glyphs must be narrow
/// enough.
fn reference_glyphs(glyphs: &BTreeMap<char, Ink>, geometry: Geometry) -> Result<Vec<&Ink>, Error> {
    let is_essential = |c: &char| c.is_ascii_uppercase() || c.is_ascii_digit();
    let has_essentials = glyphs.keys().any(is_essential);
    let (judged, max_rows, max_misfits) = if has_essentials {
        ("capitals and digits", geometry.rows as i32, MAX_MISFITS)
    } else {
        ("glyphs", i32::MAX, usize::MAX)
    };
    let (mut fitting, mut misfits) = (Vec::new(), Vec::new());
    for (character, ink) in glyphs {
        if has_essentials && !is_essential(character) {
            continue;
        }
        if is_narrow(ink, geometry) && ink.height() <= max_rows {
            fitting.push(ink);
        } else {
            misfits.push((*character, ink));
        }
    }
    match misfits.first() {
        Some(&(example, ink)) if misfits.len() > max_misfits.min(fitting.len()) => {
            Err(Error::TooLarge {
                misfits: misfits.len(),
                total: misfits.len() + fitting.len(),
                judged,
                example,
                width: ink.width(),
                height: ink.height(),
                columns: geometry.widest_glyph(),
                rows: geometry.rows,
            })
        }
        _ => Ok(fitting),
    }
}

/// Returns `size` rows or columns from `start`, shifted just enough to cover the most of `ink`.
fn place(start: i32, size: usize, ink: &Range<i32>) -> Range<i32> {
    let (a, b) = (ink.start, ink.end - size as i32);
    let start = start.clamp(a.min(b), a.max(b));
    start..start + size as i32
}

/// Returns the most frequent value, or the smallest of them in a tie.
fn commonest(values: impl Iterator<Item = (i32, i32)>) -> Option<(i32, i32)> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts
        .into_iter()
        .rev()
        .max_by_key(|&(_, count)| count)
        .map(|(value, _)| value)
}

mod builtin;
mod direction;
mod files;
mod lookup;
mod same;
mod update;
mod x11;

use std::collections::BTreeMap;

use super::{Font, OwnGlyphs, Strip, Typesetter};
use crate::common::dots::{Geometry, rows_of};
use crate::common::font::Glyph;
use crate::daemon::frame::picture;

fn geometry(rows: usize) -> Geometry {
    match rows {
        8 => Geometry::MATRIX,
        _ => Geometry::characters(rows),
    }
}

fn set_with(font: &Font, rows: usize, text: &str) -> Strip {
    let defined = &BTreeMap::new();
    Typesetter {
        geometry: geometry(rows),
        font,
        defined,
    }
    .set(text)
}

fn set(rows: usize, text: &str) -> Strip {
    set_with(&Font::Dots(OwnGlyphs::default()), rows, text)
}

fn glyphs(strip: &Strip) -> Vec<Glyph> {
    (0..strip.len())
        .map(|at| strip.glyph(at).unwrap())
        .collect()
}

/// The characters in the cells, from the left.
fn shown(strip: &Strip) -> String {
    (0..strip.len()).map(|at| strip.shown(at)).collect()
}

fn drawn(strip: &Strip, rows: usize) -> Vec<String> {
    let glyphs = glyphs(strip).into_iter();
    let dots = glyphs.flat_map(|glyph| rows_of(glyph.columns()).into_iter().take(rows));
    picture(&dots.collect::<Vec<_>>(), geometry(rows))
}

mod builtin;
mod direction;
mod files;
mod lookup;
mod same;
mod update;
mod x11;

use std::collections::BTreeMap;

use super::{Font, OwnGlyphs, Strip, Typesetter};
use crate::daemon::frame::{Cell, picture};

fn set_with(font: &Font, rows: usize, text: &str) -> Strip {
    let defined = &BTreeMap::new();
    Typesetter {
        rows,
        font,
        defined,
    }
    .set(text)
}

fn set(rows: usize, text: &str) -> Strip {
    set_with(&Font::Dots(OwnGlyphs::default()), rows, text)
}

fn cells(strip: &Strip) -> Vec<Cell> {
    (0..strip.len()).map(|at| strip.cell(at).unwrap()).collect()
}

/// The characters in the cells, from the left.
fn shown(strip: &Strip) -> String {
    (0..strip.len()).map(|at| strip.shown(at)).collect()
}

fn drawn(strip: &Strip, rows: usize) -> Vec<String> {
    let dots = cells(strip)
        .into_iter()
        .flat_map(|cell| cell.dots.rows().into_iter().take(rows));
    picture(&dots.collect::<Vec<_>>(), rows)
}

//! The progress bar beside a message's text.
//!
//! A bar is made of segments: whole cells, or single columns on a continuous matrix.

use crate::common::dots::Geometry;
use crate::common::font::Glyph;
use crate::daemon::text::{Strip, Typesetter};

/// An empty, a half-full and a full cell, for parts that can show only ROM characters.
const CHARACTERS: &str = "_=#";

pub struct Bar {
    percent: f64,
    /// What one segment shows at each step from empty to full.
    pub steps: Strip,
}

impl Bar {
    /// A bar that grows one dot column at a time. Its empty columns light only their bottom dot.
    pub fn of_dots(percent: f64, geometry: Geometry) -> Bar {
        let columns = geometry.grid() - geometry.gap();
        let (full, empty) = (geometry.full_column(), 1 << (geometry.rows - 1));
        let segment = |filled| {
            Glyph::from_columns((0..columns).map(|x| if x < filled { full } else { empty }))
        };
        let shape = Geometry {
            columns,
            ..geometry
        };
        let steps = Strip::of_cells((0..=columns).map(segment), shape);
        Bar { percent, steps }
    }

    pub fn of_characters(percent: f64, typesetter: &Typesetter<'_>) -> Bar {
        let steps = typesetter.set(CHARACTERS);
        Bar { percent, steps }
    }

    /// Returns the bar's length in a window with room for this many segments, of which the text
    /// would take `text`.
    pub fn length(room: usize, text: usize) -> usize {
        room.saturating_sub(text).max(room.div_ceil(2))
    }

    /// Returns which of the steps the segment at `index` shows, in a bar of `length` segments.
    pub fn step(&self, index: usize, length: usize) -> usize {
        let per_segment = self.steps.len() - 1;
        let all = per_segment * length;
        let nearest = (self.percent * all as f64 / 100.0 + 0.5) as usize;
        let least = usize::from(self.percent > 0.0);
        let most = all - usize::from(self.percent < 100.0);
        let filled = nearest.clamp(least, most);
        filled.saturating_sub(index * per_segment).min(per_segment)
    }
}

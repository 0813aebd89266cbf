//! From a scene to its frame and brightness.

use std::ops::Range;

use super::{Scene, layer::Layer};
use crate::common::frame::{Cell, FULL_ROW, Frame, Glyph};
use crate::common::part::Level;

impl Scene {
    /// What shows now, upright.
    pub fn frame(&self) -> Frame {
        let testing = self.settings.lamp_test;
        let lamp_test = testing && self.panel.has_lamp_test();
        let cells = if testing && !lamp_test {
            let full = Glyph::from_rows(std::iter::repeat_n(FULL_ROW, self.panel.chain.rows()));
            vec![Cell::of(full); self.owners.len()]
        } else {
            let dark = self.blink_phase().is_some_and(|(dark, _)| dark);
            self.each_cell(|layer, position, offset| layer.cell(position, offset, dark))
                .collect()
        };
        Frame {
            cells,
            level: self.level(),
            lamp_test,
        }
    }

    /// The characters that show now, one for each cell.
    pub fn shown_text(&self) -> String {
        self.each_cell(Layer::shown).collect()
    }

    /// The level in force; `None` is dark.
    pub fn level(&self) -> Option<Level> {
        let nearest = |percent, cap: f64| {
            self.panel
                .chain
                .nearest_level(percent, cap.min(self.panel.max_brightness))
        };
        let safe = self.panel.chain.safe_percent();
        if !self.settings.powered {
            return None;
        }
        if self.settings.lamp_test {
            return nearest(safe, safe);
        }
        let showing = self
            .owners
            .iter()
            .flatten()
            .map(|&index| &self.board.messages()[index]);
        let highest = showing.max_by_key(|message| (message.post.options.priority, message.serial));
        let asked = highest.and_then(|message| message.post.options.brightness);
        let asked = asked.unwrap_or(self.settings.brightness);
        let level = nearest(asked, 100.0)?;
        if level.percent > safe && *self.overloaded.get_or_init(|| self.passes_led_limit()) {
            return nearest(asked, safe);
        }
        Some(level)
    }

    /// Whether any module could pass its limit as the visible layers scroll.
    fn passes_led_limit(&self) -> bool {
        let characters = self.owners.len();
        self.panel.chain.led_limits().any(|(mut cells, limit)| {
            if self.panel.upside_down {
                cells = characters - cells.end..characters - cells.start;
            }
            let lit = self.runs(cells).map(|(layer, run)| layer.most_lit(run));
            lit.sum::<u32>() > limit
        })
    }

    /// Splits `cells` into runs that show one layer each.
    fn runs(&self, cells: Range<usize>) -> impl Iterator<Item = (&Layer, Range<usize>)> {
        self.owners[cells.clone()]
            .chunk_by(|a, b| a == b)
            .scan(cells.start, |end, run| {
                let start = std::mem::replace(end, *end + run.len());
                Some((self.layer(run[0]), start..*end))
            })
    }

    /// Calls `read` with each cell's layer, its position and the layer's offset.
    fn each_cell<'a, T>(
        &'a self,
        read: impl Fn(&'a Layer, usize, usize) -> T + Copy,
    ) -> impl Iterator<Item = T> {
        self.runs(0..self.owners.len())
            .flat_map(move |(layer, run)| {
                let offset = layer.offset(self.now);
                run.map(move |position| read(layer, position, offset))
            })
    }
}

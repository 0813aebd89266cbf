//! Renders a scene as a frame.

use super::{Scene, layer::Layer};
use crate::daemon::frame::{Cell, FULL_ROW, Frame, Glyph};

impl Scene {
    /// Returns the current frame, not yet rotated for an upside-down display.
    pub fn frame(&self) -> Frame {
        let testing = self.is_testing_lamps();
        let lamp_test = testing && self.panel.has_lamp_test(self.cap());
        let cells = if testing && !lamp_test {
            let full = Glyph::from_rows(std::iter::repeat_n(FULL_ROW, self.panel.chain.rows()));
            vec![Cell::of(full); self.owners.len()]
        } else {
            self.moving_cells()
        };
        Frame {
            cells,
            level: self.level(),
            lamp_test,
        }
    }

    /// Returns the character in each cell. During a transition, that is the incoming one.
    pub fn shown_text(&self) -> String {
        self.each_cell(Layer::shown).collect()
    }

    /// Returns the cells as if every transition had finished.
    pub(super) fn target_cells(&self) -> Vec<Cell> {
        let dark = self.blink_phase().is_some_and(|(dark, _)| dark);
        self.each_cell(|layer, position, offset| layer.cell(position, offset, dark))
            .collect()
    }

    pub(super) fn moving_cells(&self) -> Vec<Cell> {
        let mut cells = self.target_cells();
        self.transitions.draw(&mut cells, self.now);
        cells
    }

    /// Calls `read` with each cell's layer, its position and the layer's offset.
    fn each_cell<'a, T>(
        &'a self,
        read: impl Fn(&'a Layer, usize, usize) -> T + Copy,
    ) -> impl Iterator<Item = T> {
        self.layers_in(0..self.owners.len())
            .flat_map(move |(layer, run)| {
                let offset = layer.offset(self.now);
                run.map(move |position| read(layer, position, offset))
            })
    }
}

//! Renders a scene as a frame.

use std::ops::Range;

use super::{Scene, Time, layout::Layout};
use crate::common::dots::Column;
use crate::daemon::frame::Frame;

impl Scene {
    /// Returns the current frame, not yet rotated for an upside-down display.
    pub fn frame(&self) -> Frame {
        let geometry = self.panel.chain.geometry();
        let testing = self.is_testing_lamps();
        let lamp_test = testing && self.panel.has_lamp_test(self.cap());
        let columns = if testing && !lamp_test {
            self.without_gaps(vec![geometry.full_column(); self.width()])
        } else {
            self.moving_picture()
        };
        let rom_cells = match self.panel.chain.has_rom() {
            true => self.each_cell(Layout::rom_cell).collect(),
            false => Vec::new(),
        };
        Frame {
            geometry,
            columns,
            rom_cells,
            level: self.level(),
            lamp_test,
        }
    }

    /// Returns the frames that scrolling and blinking will produce up to `end`, with their times, if
    /// no change is applied. It stops at `most` frames, and before [`Scene::next_event`]. During a
    /// transition there are none, because `Flush` must know when its frames have been written.
    pub fn upcoming_frames(&mut self, end: Time, most: usize) -> Vec<(Time, Frame)> {
        let (now, event) = (self.now, self.next_event());
        let is_in_reach = |time: &Time| *time <= end && event.is_none_or(|event| *time < event);
        let mut frames = Vec::new();
        while frames.len() < most
            && self.transitions.began().is_none()
            && let Some(time) = self.next_motion().filter(is_in_reach)
        {
            self.now = time;
            frames.push((time, self.frame()));
        }
        self.now = now;
        frames
    }

    /// Returns the characters in view. During a transition, those are the incoming ones.
    pub fn shown_text(&self) -> String {
        if !self.panel.chain.geometry().is_continuous {
            return self.each_cell(Layout::character_in).collect();
        }
        let texts = self
            .layouts()
            .map(|(layout, cells)| layout.characters_from(self.columns_of(cells)));
        Vec::from_iter(texts.filter(|text| !text.is_empty())).join(" ")
    }

    /// Returns the picture as if every transition had finished.
    pub(super) fn target_picture(&self) -> Vec<Column> {
        let unlit = self.blink_phase().is_some_and(|(unlit, _)| unlit);
        let mut picture = vec![0; self.width()];
        for (layout, cells) in self.layouts() {
            let columns = self.columns_of(cells);
            layout.draw(columns.start, &mut picture[columns], unlit);
        }
        self.without_gaps(picture)
    }

    pub(super) fn moving_picture(&self) -> Vec<Column> {
        let mut picture = self.target_picture();
        if self.transitions.began().is_none() {
            return picture;
        }
        self.transitions.draw(&mut picture, self.now);
        self.without_gaps(picture)
    }

    /// The picture's columns that these cells and their gaps have.
    pub(super) fn columns_of(&self, cells: Range<usize>) -> Range<usize> {
        let pitch = self.panel.chain.geometry().pitch();
        cells.start * pitch..cells.end * pitch
    }

    /// The number of columns in the picture.
    pub(super) fn width(&self) -> usize {
        self.columns_of(0..self.owners.len()).end
    }

    /// Darkens the columns between the cells.
    fn without_gaps(&self, mut picture: Vec<Column>) -> Vec<Column> {
        let geometry = self.panel.chain.geometry();
        for cell in picture.chunks_mut(geometry.pitch()) {
            if let Some(gap) = cell.get_mut(geometry.columns) {
                *gap = 0;
            }
        }
        picture
    }

    /// Each run of cells that shows one layer, with that layer's layout.
    fn layouts(&self) -> impl Iterator<Item = (Layout<'_>, Range<usize>)> {
        let layers = self.layers_in(0..self.owners.len());
        layers.map(|(layer, cells)| (layer.layout(self.now), cells))
    }

    /// Calls `read` with each cell and the layout of its layer.
    fn each_cell<'a, T>(
        &'a self,
        read: impl Fn(&Layout<'a>, usize) -> T + Copy,
    ) -> impl Iterator<Item = T> {
        self.layouts()
            .flat_map(move |(layout, cells)| cells.map(move |cell| read(&layout, cell)))
    }
}

//! Where a layer's text and bar lie at one instant, and what that puts in the display's columns.

use std::ops::Range;

use super::{
    bar::Bar,
    scroll::{CHARACTER, Motion},
    style::Style,
};
use crate::common::dots::{Column, Geometry};
use crate::common::font::SPACING;
use crate::common::setting::{Align, ScrollStep};
use crate::daemon::frame::RomCell;
use crate::daemon::text::Strip;

pub struct Content {
    pub strip: Strip,
    /// Whether the strip is a client's frame rather than a text.
    pub is_raw: bool,
    pub bar: Option<Box<Bar>>,
}

impl Content {
    /// The most columns of the strip that can show at once in a `window` of cells.
    pub fn text_room(&self, window: &Range<usize>, geometry: Geometry) -> usize {
        self.text_columns(window, geometry, usize::MAX).len()
    }

    /// The display's columns that the bar leaves to a text with this `advance`.
    fn text_columns(
        &self,
        window: &Range<usize>,
        geometry: Geometry,
        advance: usize,
    ) -> Range<usize> {
        let start = window.start * geometry.pitch();
        let end = self.bar_columns(window, geometry, advance).start;
        let margin = self.bar.as_ref().map_or(geometry.gap(), |_| SPACING);
        start..end.saturating_sub(margin).max(start)
    }

    /// The display's columns that the bar has, beside a text with this `advance`.
    fn bar_columns(
        &self,
        window: &Range<usize>,
        geometry: Geometry,
        advance: usize,
    ) -> Range<usize> {
        let (pitch, grid) = (geometry.pitch(), geometry.grid());
        let segments = |_| Bar::length(window.len() * pitch / grid, advance / grid);
        let end = window.end * pitch;
        end - self.bar.as_ref().map_or(0, segments) * grid..end
    }
}

pub struct Layout<'a> {
    content: &'a Content,
    style: &'a Style,
    geometry: Geometry,
    /// The display's columns in which the strip shows.
    text: Range<usize>,
    /// The strip's column that shows at the start of `text`.
    offset: usize,
    /// After how many columns the strip repeats; `usize::MAX` if it never does.
    lap: usize,
    /// The display's columns that the bar has. Without a bar, it is empty.
    pub bar: Range<usize>,
}

impl<'a> Layout<'a> {
    /// The layout once the text has `moved` this many columns from its beginning.
    pub fn new(
        content: &'a Content,
        style: &'a Style,
        geometry: Geometry,
        motion: Option<Motion>,
        moved: usize,
    ) -> Layout<'a> {
        let strip = &content.strip;
        let mut text = content.text_columns(&style.window, geometry, strip.advance());
        let spare = text.len().saturating_sub(strip.width());
        let overflow = strip.width().saturating_sub(text.len());
        text.start += match style.align {
            Align::Left => 0,
            Align::Center => spare / geometry.grid() / 2 * geometry.grid(),
            Align::Right => spare,
        };
        let lap = motion.and_then(Motion::wrap).unwrap_or(usize::MAX);
        // A right-to-left text starts at its right end and moves the other way. Once its left end is
        // in view, it continues from the end of the lap.
        let mut offset = match (strip.is_right_to_left(), overflow.checked_sub(moved)) {
            (false, _) => moved,
            (true, Some(offset)) => offset,
            (true, None) => lap - (moved - overflow),
        };
        // Proportional characters differ in width, so their motion counts columns. To move by
        // characters, the text waits until the next one is due at the left edge.
        let is_under_way = moved > 0 && motion.is_some_and(|it| moved < it.reach());
        if style.step == ScrollStep::Character && is_under_way {
            offset = character_edge(strip, offset, text.len());
        }
        Layout {
            content,
            style,
            geometry,
            text,
            offset,
            lap,
            bar: content.bar_columns(&style.window, geometry, strip.advance()),
        }
    }

    /// Draws the display's columns from `first` onwards into `picture`, which must be dark. With
    /// `unlit`, whatever blinks is left out.
    pub fn draw(&self, first: usize, picture: &mut [Column], unlit: bool) {
        if unlit && self.style.blink {
            return;
        }
        let wanted = first..first + picture.len();
        let text = overlap(&wanted, &self.text);
        if !text.is_empty() {
            let part = &mut picture[text.start - first..text.end - first];
            self.draw_strip(self.strip_column(text.start), part, unlit);
        }
        let grid = self.geometry.grid();
        for column in overlap(&wanted, &self.bar).step_by(grid) {
            if let Some((steps, step)) = self.glyph_at(column) {
                steps.draw(step * grid, &mut picture[column - first..][..grid], false);
            }
        }
    }

    /// Draws the strip from its column `first` onwards, lap after lap.
    pub fn draw_strip(&self, first: usize, picture: &mut [Column], unlit: bool) {
        let (this_lap, rest) = picture.split_at_mut(picture.len().min(self.lap - first));
        self.content.strip.draw(first, this_lap, unlit);
        for lap in rest.chunks_mut(self.lap) {
            self.content.strip.draw(0, lap, unlit);
        }
    }

    /// The strip's columns that are in view, if it does not scroll.
    pub fn strip_in_view(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    /// Whether the strip is in any of these columns of the display, now or as it scrolls.
    pub fn reaches(&self, columns: Range<usize>) -> bool {
        let end = self
            .text
            .end
            .min(self.text.start + self.content.strip.width());
        !overlap(&columns, &(self.text.start..end)).is_empty()
    }

    pub fn rom_cell(&self, cell: usize) -> RomCell {
        let glyph = self.glyph_at(cell * self.geometry.pitch());
        let mut cell = glyph.map_or(RomCell::BLANK, |(strip, index)| strip.rom_cell(index));
        cell.flash |= self.style.blink;
        cell
    }

    /// The character at the left edge of a cell of the display.
    pub fn character_in(&self, cell: usize) -> &'a str {
        let glyph = self.glyph_at(cell * self.geometry.pitch());
        glyph.map_or(" ", |(strip, index)| strip.shown(index))
    }

    /// The characters whose left edge is in these columns of the display, with a space between the
    /// end of a looping text and its start.
    pub fn characters_from(&self, columns: Range<usize>) -> String {
        let mut characters = String::new();
        for (index, _) in self.glyphs_from(columns) {
            if index == 0 && !characters.is_empty() {
                characters.push(' ');
            }
            characters += self.content.strip.shown(index);
        }
        characters
    }

    /// The columns of the display at which `columns` divide into the pieces that `roll` moves as
    /// one: the characters of a continuous matrix, and otherwise the cells.
    pub fn roll_boundaries(&self, columns: Range<usize>) -> Vec<usize> {
        if !self.geometry.is_continuous {
            return columns.step_by(self.geometry.pitch()).collect();
        }
        let strip = &self.content.strip;
        let edges = |(index, start)| [start, start + strip.start(index + 1) - strip.start(index)];
        self.glyphs_from(columns).flat_map(edges).collect()
    }

    /// Yields the index of each of the text's glyphs whose left edge is in these columns of the
    /// display, and that column.
    fn glyphs_from(&self, columns: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let strip = &self.content.strip;
        let columns = overlap(&columns, &self.text).filter(|_| !self.content.is_raw);
        columns.filter_map(move |column| {
            let in_strip = self.strip_column(column);
            let index = strip.starting_in(in_strip..in_strip + 1).next()?;
            Some((index, column))
        })
    }

    /// The text's or the bar's strip, and the index of its glyph in this column of the display.
    fn glyph_at(&self, column: usize) -> Option<(&'a Strip, usize)> {
        let (strip, grid) = (&self.content.strip, self.geometry.grid());
        match &self.content.bar {
            Some(bar) if self.bar.contains(&column) => {
                let segment = (column - self.bar.start) / grid;
                Some((&bar.steps, bar.step(segment, self.bar.len() / grid)))
            }
            _ if self.text.contains(&column) => {
                Some((strip, strip.index_at(self.strip_column(column))))
            }
            _ => None,
        }
    }

    /// The strip's column that shows in this column of the text's part of the display.
    fn strip_column(&self, column: usize) -> usize {
        (self.offset + column - self.text.start) % self.lap
    }
}

/// The last column up to `column` at which a character step may stop. A loop's gap counts as
/// characters of the usual width. A glyph wider than the `room` for it stops at every column, or its
/// right part would never show.
fn character_edge(strip: &Strip, column: usize, room: usize) -> usize {
    if let Some(into_gap) = column.checked_sub(strip.advance()) {
        return column - into_gap % CHARACTER;
    }
    let index = strip.index_at(column);
    let (start, end) = (strip.start(index), strip.start(index + 1));
    if end - start > room + SPACING {
        column
    } else {
        start
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

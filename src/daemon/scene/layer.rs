//! A layer shows the resting content or one message. Its strip is the whole content as a row of
//! cells, and its window is the range of display cells through which the strip is seen.

use std::{cell::OnceCell, ops::Range, time::Duration};

use super::{Time, bar::Bar, scroll::Motion, stopwatch::Stopwatch, style::Style};
use crate::common::setting::{Align, Transition};
use crate::daemon::frame::{Cell, PITCH};
use crate::daemon::text::{Strip, Typesetter, is_same_text};

#[derive(Default)]
pub struct Content {
    pub strip: Strip,
    /// Whether the strip is a client's frame rather than a text.
    pub is_raw: bool,
    pub bar: Option<Box<Bar>>,
}

pub struct Layer {
    content: Content,
    style: Style,
    /// Incremented when the text or frame is replaced.
    version: u64,
    /// Incremented for each new blinking text, unless [`is_same_text`] finds the wording unchanged.
    blinking_version: u64,
    /// Derived from the content and the style. `None` if the layer does not scroll.
    motion: Option<Motion>,
    scrolled: Stopwatch,
    /// How many dots the window's first cell lights at each scroll step. Computed on demand.
    lit_by_step: OnceCell<Vec<u8>>,
}

impl Layer {
    pub fn new(content: Content, style: Style) -> Layer {
        let mut layer = Layer {
            content,
            style,
            version: 0,
            blinking_version: 0,
            motion: None,
            scrolled: Stopwatch::default(),
            lit_by_step: OnceCell::new(),
        };
        layer.update_motion(false, Time::ZERO);
        layer
    }

    pub fn window(&self) -> &Range<usize> {
        &self.style.window
    }

    /// The transition that introduces the content. Frames have none.
    pub fn transition(&self) -> Transition {
        if self.content.is_raw {
            return Transition::None;
        }
        self.style.transition
    }

    /// Returns the version of the text at a display position, or `None` within the progress bar.
    pub fn version_at(&self, position: usize) -> Option<u64> {
        self.text_window()
            .contains(&position)
            .then_some(self.version)
    }

    /// Adopts the content and style of `new`. The texts decide whether the scroll restarts.
    pub fn replace(&mut self, new: Layer, (old_text, new_text): (&str, &str), now: Time) {
        let keep_place = self.motion.is_some() && new.style.keeps_place(old_text, new_text);
        self.version +=
            u64::from(old_text != new_text || self.content.is_raw || new.content.is_raw);
        (self.content, self.style) = (new.content, new.style);
        self.update_motion(keep_place, now);
        self.blinking_version += u64::from(self.blinks() && !is_same_text(old_text, new_text));
    }

    /// Returns the text's version if the text blinks.
    pub fn blinking_text(&self) -> Option<u64> {
        self.blinks().then_some(self.blinking_version)
    }

    pub fn set_style(&mut self, style: Style, now: Time) {
        if style != self.style {
            self.style = style;
            self.update_motion(true, now);
        }
    }

    pub fn set_flashing(&mut self, positions: &[u32]) {
        self.content.strip.set_flashing(positions);
    }

    /// Updates the strip after the glyph of `character` has changed.
    pub fn redraw(&mut self, typesetter: &Typesetter<'_>, character: &str, now: Time) {
        if typesetter.update(&mut self.content.strip, character) {
            self.update_motion(true, now);
        }
    }

    fn update_motion(&mut self, keep_place: bool, now: Time) {
        let (length, width) = (self.content.strip.len(), self.text_window().len());
        let new = Motion::new(length, width, &self.style);
        let elapsed = match (std::mem::replace(&mut self.motion, new), new) {
            (Some(old), Some(new)) if keep_place => new.resume_from(old, self.scrolled.read(now)),
            _ => Duration::ZERO,
        };
        self.scrolled.set(elapsed, now);
        self.lit_by_step.take();
    }

    pub fn run(&mut self, running: bool, now: Time) {
        self.scrolled.run(running, now);
        if !running {
            self.lit_by_step.take();
        }
    }

    pub fn rewind(&mut self, now: Time) {
        self.scrolled.set(Duration::ZERO, now);
    }

    /// How long one whole scroll takes.
    pub fn cycle(&self) -> Duration {
        self.motion.map_or(Duration::ZERO, Motion::cycle)
    }

    /// The steps from one end of the scroll to the other.
    pub fn steps(&self) -> usize {
        self.motion.map_or(0, Motion::steps)
    }

    pub fn next_step(&self, now: Time) -> Option<Time> {
        Some(now + self.motion?.until_next_step(self.scrolled.read(now)))
    }

    fn blinks(&self) -> bool {
        let first = self.offset_after(0) / PITCH;
        let reached = match self.motion {
            Some(_) => 0..usize::MAX,
            None => first..first + self.text_window().len(),
        };
        self.style.blink || self.content.strip.flashes_within(reached)
    }

    /// How many columns of the strip have scrolled out of the window's left edge at `now`.
    pub fn offset(&self, now: Time) -> usize {
        let moved = |motion: Motion| motion.offset(self.scrolled.read(now));
        self.offset_after(self.motion.map_or(0, moved))
    }

    /// The offset once the text has moved this many columns from its beginning.
    fn offset_after(&self, moved: usize) -> usize {
        let strip = &self.content.strip;
        if !strip.is_right_to_left() {
            return moved;
        }
        let overflow = strip.len().saturating_sub(self.text_window().len());
        let lap = self.motion.and_then(Motion::wrap).unwrap_or(0);
        (overflow + lap) * PITCH - moved
    }

    /// Returns the cell at a display position and scroll `offset`. If `dark`, blinking dots are
    /// off.
    pub fn cell(&self, position: usize, offset: usize, dark: bool) -> Cell {
        let blinking = |cell: Option<Cell>| {
            let mut cell = cell.unwrap_or(Cell::BLANK);
            cell.flash |= self.style.blink;
            if cell.flash && dark {
                cell.dots = Cell::BLANK.dots;
            }
            cell
        };
        if let Some((bar, index, width)) = self.bar_at(position) {
            return blinking(bar.cell(index, width));
        }
        let at = |position| {
            let index = self.index(position, offset);
            blinking(index.and_then(|index| self.content.strip.cell(index)))
        };
        let (left, shift) = (at(position), offset % PITCH);
        if shift == 0 {
            return left;
        }
        let dots = left.dots.shifted_left(shift, at(position + 1).dots);
        Cell { dots, ..left }
    }

    /// The character at the left edge of a cell of the display.
    pub fn shown(&self, position: usize, offset: usize) -> &str {
        if let Some((bar, index, width)) = self.bar_at(position) {
            return bar.shown(index, width);
        }
        self.index(position, offset)
            .map_or(" ", |index| self.content.strip.shown(index))
    }

    /// The highest number of dots lit at once in these display positions, over the whole scroll.
    pub fn most_lit(&self, positions: Range<usize>) -> u32 {
        let lit = |position| self.cell(position, self.offset_after(0), false).dots.lit();
        let Some(motion) = self.motion else {
            return positions.map(lit).sum();
        };
        let text = self.text_window();
        let bar_start = text.end.clamp(positions.start, positions.end);
        let in_bar: u32 = (bar_start..positions.end).map(lit).sum();
        if bar_start == positions.start {
            return in_bar;
        }
        let by_step = self.lit_by_step.get_or_init(|| {
            let lit = |offset| self.cell(text.start, offset, false).dots.lit() as u8;
            motion.offsets(text.len()).map(lit).collect()
        });
        in_bar
            + motion.greatest_sum(
                by_step,
                positions.start - text.start..bar_start - text.start,
            )
    }

    /// The part of the window that the progress bar does not occupy.
    fn text_window(&self) -> Range<usize> {
        let window = self.window();
        let bar = match self.content.bar {
            Some(_) => Bar::width(window.len(), self.content.strip.len()),
            None => 0,
        };
        window.start..window.end - bar
    }

    /// If `position` is in the progress bar, returns the bar, the index within it, and its width.
    fn bar_at(&self, position: usize) -> Option<(&Bar, usize, usize)> {
        let bar = self.content.bar.as_deref()?;
        let start = self.text_window().end;
        Some((bar, position.checked_sub(start)?, self.window().end - start))
    }

    /// Returns the index of the strip cell at the left edge of a display position.
    fn index(&self, position: usize, offset: usize) -> Option<usize> {
        let window = self.text_window();
        let spare = window.len().saturating_sub(self.content.strip.len());
        let indent = match self.style.align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        let index = (position + offset / PITCH).checked_sub(window.start + indent)?;
        let wrap = self.motion.and_then(Motion::wrap);
        Some(wrap.map_or(index, |wrap| index % wrap))
    }
}

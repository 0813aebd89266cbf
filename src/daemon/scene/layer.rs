//! A layer shows the resting content or one message. Its strip is the whole content, and its window
//! is the range of display cells through which the strip is seen.

use std::{cell::OnceCell, ops::Range, time::Duration};

use super::{
    Time,
    layout::{Content, Layout},
    scroll::Motion,
    stopwatch::Stopwatch,
    style::Style,
};
use crate::common::dots::{Geometry, lit};
use crate::common::setting::Transition;
use crate::daemon::text::{Typesetter, is_same_text};

pub struct Layer {
    content: Content,
    style: Style,
    geometry: Geometry,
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
    pub fn new(content: Content, style: Style, typesetter: &Typesetter<'_>) -> Layer {
        let mut layer = Layer {
            content,
            style,
            geometry: typesetter.geometry,
            version: 0,
            blinking_version: 0,
            motion: None,
            scrolled: Stopwatch::default(),
            lit_by_step: OnceCell::new(),
        };
        layer.fit_digits(typesetter);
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

    /// Changes whenever the text or frame is replaced by another.
    pub fn version(&self) -> u64 {
        self.version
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
            self.fit_digits(typesetter);
            self.update_motion(true, now);
        }
    }

    fn fit_digits(&mut self, typesetter: &Typesetter<'_>) {
        let room = self.content.text_room(self.window(), self.geometry);
        typesetter.fit_digits(&mut self.content.strip, room);
    }

    fn update_motion(&mut self, keep_place: bool, now: Time) {
        let room = self.content.text_room(self.window(), self.geometry);
        let new = Motion::new(&self.content.strip, room, &self.style, self.geometry);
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
        let strip = &self.content.strip;
        let reached = match self.motion {
            Some(_) => 0..strip.advance(),
            None => self.at_rest().strip_in_view(),
        };
        self.style.blink || strip.flashes_within(reached)
    }

    /// Whether any of the text is ever in these columns of the display.
    pub fn has_text_in(&self, columns: Range<usize>) -> bool {
        !self.content.is_raw && self.at_rest().reaches(columns)
    }

    /// Where the text and the bar lie at `now`.
    pub fn layout(&self, now: Time) -> Layout<'_> {
        let moved = |motion: Motion| motion.offset(self.scrolled.read(now));
        self.layout_after(self.motion.map_or(0, moved))
    }

    /// The layout before the text has begun to scroll.
    fn at_rest(&self) -> Layout<'_> {
        self.layout_after(0)
    }

    fn layout_after(&self, moved: usize) -> Layout<'_> {
        Layout::new(
            &self.content,
            &self.style,
            self.geometry,
            self.motion,
            moved,
        )
    }

    /// The highest number of dots lit at once in these cells of the display, over the whole scroll.
    pub fn most_lit(&self, cells: Range<usize>) -> u32 {
        let (layout, pitch) = (self.at_rest(), self.geometry.pitch());
        let lit_at_rest = |cells: Range<usize>| {
            let mut picture = vec![0; cells.len() * pitch];
            layout.draw(cells.start * pitch, &mut picture, false);
            lit(&picture)
        };
        let Some(motion) = self.motion else {
            return lit_at_rest(cells);
        };
        let bar_start = (layout.bar.start / pitch).clamp(cells.start, cells.end);
        let in_bar = lit_at_rest(bar_start..cells.end);
        if bar_start == cells.start {
            return in_bar;
        }
        let by_step = self.lit_by_step.get_or_init(|| {
            let mut unrolled = vec![0; motion.reach() + (self.window().len() + 1) * pitch];
            layout.draw_strip(0, &mut unrolled, false);
            for column in &mut unrolled {
                *column = column.count_ones() as u8;
            }
            let steps = unrolled.windows(self.geometry.columns);
            let steps = steps.step_by(motion.stride());
            steps.map(|cell| cell.iter().sum()).collect()
        });
        let first = self.window().start;
        in_bar + motion.greatest_sum(by_step, cells.start - first..bar_start - first, pitch)
    }
}

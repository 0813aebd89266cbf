//! A strip of text behind a window of cells: the resting content, or one message.

use std::{cell::OnceCell, ops::Range, time::Duration};

use super::{
    Time,
    scroll::{Motion, PITCH},
    stopwatch::Stopwatch,
};
use crate::common::frame::Cell;
use crate::common::setting::{Align, Options, Scroll, ScrollStep, Settings};
use crate::daemon::text::Strip;

/// Where and how a strip is shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub window: Range<usize>,
    align: Align,
    scroll: Scroll,
    step: ScrollStep,
    speed: f64,
    blink: bool,
}

impl Style {
    pub fn resting(settings: &Settings, characters: usize) -> Style {
        Style {
            blink: settings.blink,
            ..Style::message(settings, &Options::default(), characters)
        }
    }

    pub fn message(settings: &Settings, options: &Options, characters: usize) -> Style {
        let start = options.start as usize;
        Style {
            window: start
                ..options
                    .width
                    .map_or(characters, |width| start + width as usize),
            align: options.align.unwrap_or(settings.align),
            scroll: options.scroll.unwrap_or(settings.scroll),
            step: options.scroll_step.unwrap_or(settings.scroll_step),
            speed: options.scroll_speed.unwrap_or(settings.scroll_speed),
            blink: options.blink,
        }
    }
}

pub struct Layer {
    strip: Strip,
    style: Style,
    /// Follows from the strip and the style.
    motion: Option<Motion>,
    scrolled: Stopwatch,
    /// The dots that the window's first cell lights at each offset, worked out on demand.
    lit_by_offset: OnceCell<Vec<u8>>,
}

impl Layer {
    pub fn new(strip: Strip, style: Style) -> Layer {
        let mut layer = Layer {
            strip,
            style,
            motion: None,
            scrolled: Stopwatch::default(),
            lit_by_offset: OnceCell::new(),
        };
        layer.update_motion(false, Time::ZERO);
        layer
    }

    pub fn window(&self) -> &Range<usize> {
        &self.style.window
    }

    pub fn set_strip(&mut self, strip: Strip, keep_place: bool, now: Time) {
        self.strip = strip;
        self.update_motion(keep_place, now);
    }

    pub fn set_style(&mut self, style: Style, now: Time) {
        if style != self.style {
            self.style = style;
            self.update_motion(true, now);
        }
    }

    pub fn set_flashing(&mut self, positions: &[u32]) {
        self.strip.set_flashing(positions);
    }

    /// Takes the strip and style of `new`.
    pub fn replace(&mut self, new: Layer, keep_place: bool, now: Time) {
        self.style = new.style;
        self.set_strip(new.strip, keep_place, now);
    }

    fn update_motion(&mut self, keep_place: bool, now: Time) {
        let Style {
            window,
            scroll,
            step,
            speed,
            ..
        } = &self.style;
        let new = Motion::new(
            self.strip.cells().len(),
            window.len(),
            *scroll,
            *step,
            *speed,
        );
        let elapsed = match (std::mem::replace(&mut self.motion, new), new) {
            (Some(old), Some(new)) if keep_place => new.take_over(old, self.scrolled.read(now)),
            _ => Duration::ZERO,
        };
        self.scrolled.set(elapsed, now);
        self.lit_by_offset.take();
    }

    pub fn run(&mut self, running: bool, now: Time) {
        self.scrolled.run(running, now);
    }

    pub fn rewind(&mut self, now: Time) {
        self.scrolled.set(Duration::ZERO, now);
    }

    /// How long one whole scroll takes.
    pub fn cycle(&self) -> Duration {
        self.motion.map_or(Duration::ZERO, Motion::cycle)
    }

    pub fn next_step(&self, now: Time) -> Option<Time> {
        Some(now + self.motion?.until_next_step(self.scrolled.read(now)))
    }

    pub fn blinks(&self) -> bool {
        let reach = if self.motion.is_some() {
            usize::MAX
        } else {
            self.window().len()
        };
        self.style.blink || self.strip.cells().iter().take(reach).any(|cell| cell.flash)
    }

    /// How many columns the strip has moved by `now`.
    pub fn offset(&self, now: Time) -> usize {
        self.motion
            .map_or(0, |motion| motion.offset(self.scrolled.read(now)))
    }

    /// What a cell of the display shows at `offset`. If `dark`, blinking dots are out.
    pub fn cell(&self, position: usize, offset: usize, dark: bool) -> Cell {
        let at = |position| {
            let cell = self
                .index(position, offset)
                .and_then(|index| self.strip.cells().get(index));
            let mut cell = cell.copied().unwrap_or(Cell::BLANK);
            cell.flash |= self.style.blink;
            if cell.flash && dark {
                cell.dots = Cell::BLANK.dots;
            }
            cell
        };
        let (left, shift) = (at(position), offset % PITCH);
        if shift == 0 {
            return left;
        }
        let dots = left.dots.zip(at(position + 1).dots, |a, b| {
            a << shift | b >> (PITCH - shift)
        });
        Cell { dots, ..left }
    }

    /// The character at the left edge of a cell of the display.
    pub fn shown(&self, position: usize, offset: usize) -> &str {
        self.index(position, offset)
            .map_or(" ", |index| self.strip.shown(index))
    }

    /// The most dots that these cells of the display light together, at any point of the scroll.
    pub fn most_lit(&self, positions: Range<usize>) -> u32 {
        let Some(motion) = self.motion else {
            return positions.map(|at| self.cell(at, 0, false).dots.lit()).sum();
        };
        let window = self.window();
        let by_offset = self.lit_by_offset.get_or_init(|| {
            let offsets = 0..motion.reach() + window.len() * PITCH;
            offsets
                .map(|offset| self.cell(window.start, offset, false).dots.lit() as u8)
                .collect()
        });
        let ahead =
            (positions.start - window.start) * PITCH..(positions.end - window.start) * PITCH;
        let lit = |offset: usize| {
            let cells = by_offset[offset..][ahead.clone()].iter().step_by(PITCH);
            cells.map(|&lit| u32::from(lit)).sum()
        };
        motion.offsets().map(lit).max().unwrap_or(0)
    }

    /// The cell of the strip that lies at the left edge of a cell of the display.
    fn index(&self, position: usize, offset: usize) -> Option<usize> {
        let spare = self.window().len().saturating_sub(self.strip.cells().len());
        let indent = match self.style.align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        let index = (position + offset / PITCH).checked_sub(self.window().start + indent)?;
        Some(
            self.motion
                .and_then(Motion::wrap)
                .map_or(index, |wrap| index % wrap),
        )
    }
}

//! Where a scrolling text is, as a function of the time that it has been showing.
//!
//! Positions follow from the elapsed time alone, so a late step never delays the next one.

use std::{ops::Range, time::Duration};

use super::style::Style;
use crate::common::setting::{Scroll, ScrollStep};
use crate::daemon::frame::PITCH;

/// Blank cells between the end of a looping text and its start.
const GAP: usize = 3;
/// The rest before each leg.
const PAUSE: Duration = Duration::from_secs(1);

/// A movement made of legs: each a lap of a loop, or one direction of a bounce.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    bounces: bool,
    /// Steps in a leg; at least one.
    steps: u32,
    /// Columns in a step.
    stride: usize,
    interval: Duration,
}

/// A moment within a motion.
struct Place {
    backwards: bool,
    /// Steps taken on this leg.
    step: u32,
    /// Time since the last of them.
    waited: Duration,
}

/// The whole number of `unit`s in `time`, and what is left.
pub fn divide(time: Duration, unit: Duration) -> (u128, Duration) {
    let (time, unit) = (time.as_nanos(), unit.as_nanos());
    (time / unit, Duration::from_nanos((time % unit) as u64))
}

impl Motion {
    /// How `length` cells move through a window of `width`, if they do.
    pub fn new(length: usize, width: usize, style: &Style) -> Option<Motion> {
        let Style {
            scroll,
            step,
            speed,
            ..
        } = *style;
        let cells = match scroll {
            _ if width == 0 || length <= width => return None,
            Scroll::Loop => length + GAP,
            Scroll::Bounce => length - width,
            Scroll::Off => return None,
        };
        let stride = if step == ScrollStep::Column { 1 } else { PITCH };
        Some(Motion {
            bounces: scroll == Scroll::Bounce,
            steps: (cells * PITCH / stride) as u32,
            stride,
            interval: Duration::from_secs_f64(stride as f64 / PITCH as f64 / speed),
        })
    }

    /// The time until the text is back at its start.
    pub fn cycle(self) -> Duration {
        self.leg() * if self.bounces { 2 } else { 1 }
    }

    /// After how many cells a looping text repeats.
    pub fn wrap(self) -> Option<usize> {
        (!self.bounces).then(|| self.reach() / PITCH)
    }

    /// The steps in a leg.
    pub fn steps(self) -> usize {
        self.steps as usize
    }

    /// The length of a leg, in columns.
    fn reach(self) -> usize {
        self.steps() * self.stride
    }

    /// The offset after each step of a leg, and on for as many cells as the window is wide.
    pub fn offsets(self, width: usize) -> impl Iterator<Item = usize> {
        (0..self.reach() + width * PITCH).step_by(self.stride)
    }

    /// The most that these cells of the window add up to at any step. `values` has the first cell's
    /// value at each of [`Motion::offsets`].
    pub fn greatest_sum(self, values: &[u8], cells: Range<usize>) -> u32 {
        // A cell has now what its left neighbour will have this many steps later.
        let apart = PITCH / self.stride;
        let values = &values[cells.start * apart..=(cells.end - 1) * apart + self.steps()];
        let (mut sums, mut greatest) = ([0; PITCH], 0);
        for ((step, &entering), phase) in values.iter().enumerate().zip((0..apart).cycle()) {
            let leaving = step.checked_sub(cells.len() * apart);
            sums[phase] += u32::from(entering);
            sums[phase] -= leaving.map_or(0, |step| u32::from(values[step]));
            greatest = greatest.max(sums[phase]);
        }
        greatest
    }

    /// How many columns the text has moved from its beginning.
    pub fn offset(self, elapsed: Duration) -> usize {
        let place = self.place(elapsed);
        (if place.backwards {
            self.steps - place.step
        } else {
            place.step
        }) as usize
            * self.stride
    }

    pub fn until_next_step(self, elapsed: Duration) -> Duration {
        let place = self.place(elapsed);
        self.wait(place.step) - place.waited
    }

    /// The elapsed time at which this motion is where `old` is at `elapsed`.
    pub fn take_over(self, old: Motion, elapsed: Duration) -> Duration {
        let place = old.place(elapsed);
        let position = u32::try_from(old.offset(elapsed) / self.stride).unwrap_or(u32::MAX);
        // A text that shrank beneath the window rests at its end, or is back at its start.
        let (backwards, step) = if self.bounces && (place.backwards || position >= self.steps) {
            (
                position > 0,
                if position > 0 {
                    self.steps.saturating_sub(position)
                } else {
                    0
                },
            )
        } else {
            (false, if position < self.steps { position } else { 0 })
        };
        let leg = if backwards {
            self.leg()
        } else {
            Duration::ZERO
        };
        let steps = step
            .checked_sub(1)
            .map_or(Duration::ZERO, |after| PAUSE + self.interval * after);
        leg + steps + place.waited.min(self.wait(step))
    }

    fn leg(self) -> Duration {
        PAUSE + self.interval * (self.steps - 1)
    }

    /// How long the text stays after this step of a leg.
    fn wait(self, step: u32) -> Duration {
        if step == 0 { PAUSE } else { self.interval }
    }

    fn place(self, elapsed: Duration) -> Place {
        let (legs, into_leg) = divide(elapsed, self.leg());
        let (step, waited) = into_leg.checked_sub(PAUSE).map_or((0, into_leg), |moving| {
            let (steps, waited) = divide(moving, self.interval);
            (steps as u32 + 1, waited)
        });
        Place {
            backwards: self.bounces && legs % 2 == 1,
            step,
            waited,
        }
    }
}

//! The position of a scrolling text, as a function of how long it has been visible.
//!
//! Positions follow from the elapsed time alone, so a late step never delays the next one.

use std::{ops::Range, time::Duration};

use super::style::Style;
use crate::common::setting::{Scroll, ScrollStep};
use crate::daemon::frame::PITCH;

/// Blank cells between the end of a looping text and its start.
const GAP: usize = 3;
/// The pause before each leg.
const PAUSE: Duration = Duration::from_secs(1);

/// A scroll, made of legs. A leg is one lap of a loop, or one direction of a bounce.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    bounces: bool,
    /// Steps in a leg; at least one.
    steps: u32,
    /// Columns in a step.
    stride: usize,
    interval: Duration,
}

/// How far a [`Motion`] has got.
struct ScrollPhase {
    backwards: bool,
    /// Steps taken on this leg.
    step: u32,
    /// Time since the last step.
    waited: Duration,
}

/// Returns the number of whole `unit`s in `time`, and the remainder.
pub fn divide(time: Duration, unit: Duration) -> (u128, Duration) {
    let (time, unit) = (time.as_nanos(), unit.as_nanos());
    (time / unit, Duration::from_nanos((time % unit) as u64))
}

impl Motion {
    /// Returns the scroll of `length` cells through a window of `width`, or `None` if they stay
    /// still.
    pub fn new(length: usize, width: usize, style: &Style) -> Option<Motion> {
        let (scroll, step, speed) = (style.scroll, style.step, style.speed);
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

    /// Yields the offset at each step of a leg, continuing for another `width` cells.
    pub fn offsets(self, width: usize) -> impl Iterator<Item = usize> {
        (0..self.reach() + width * PITCH).step_by(self.stride)
    }

    /// Returns the highest sum of a per-cell value over `cells` of the window, at any step.
    /// `values` holds the value of the window's first cell at each of [`Motion::offsets`].
    pub fn greatest_sum(self, values: &[u8], cells: Range<usize>) -> u32 {
        // A cell shows now what its left neighbour will show this many steps later.
        let apart = PITCH / self.stride;
        let values = &values[cells.start * apart..=(cells.end - 1) * apart + self.steps()];
        let (mut sums, mut greatest) = ([0; PITCH], 0);
        for ((step, &entering), lane) in values.iter().enumerate().zip((0..apart).cycle()) {
            let leaving = step.checked_sub(cells.len() * apart);
            sums[lane] += u32::from(entering);
            sums[lane] -= leaving.map_or(0, |step| u32::from(values[step]));
            greatest = greatest.max(sums[lane]);
        }
        greatest
    }

    /// How many columns the text has moved from its beginning.
    pub fn offset(self, elapsed: Duration) -> usize {
        let phase = self.phase(elapsed);
        let steps = match phase.backwards {
            true => self.steps - phase.step,
            false => phase.step,
        };
        steps as usize * self.stride
    }

    pub fn until_next_step(self, elapsed: Duration) -> Duration {
        let phase = self.phase(elapsed);
        self.wait(phase.step) - phase.waited
    }

    /// Returns the elapsed time at which this motion reaches the position of `old` at `elapsed`.
    pub fn resume_from(self, old: Motion, elapsed: Duration) -> Duration {
        let phase = old.phase(elapsed);
        let position = u32::try_from(old.offset(elapsed) / self.stride).unwrap_or(u32::MAX);
        // If the position is beyond the new text, a bounce waits at its end and a loop restarts.
        let returning = self.bounces && (phase.backwards || position >= self.steps);
        let (leg, step) = match position {
            1.. if returning => (self.leg(), self.steps.saturating_sub(position)),
            _ if position < self.steps => (Duration::ZERO, position),
            _ => (Duration::ZERO, 0),
        };
        let steps = step
            .checked_sub(1)
            .map_or(Duration::ZERO, |after| PAUSE + self.interval * after);
        leg + steps + phase.waited.min(self.wait(step))
    }

    fn leg(self) -> Duration {
        PAUSE + self.interval * (self.steps - 1)
    }

    /// How long the text stays after this step of a leg.
    fn wait(self, step: u32) -> Duration {
        if step == 0 { PAUSE } else { self.interval }
    }

    fn phase(self, elapsed: Duration) -> ScrollPhase {
        let (legs, into_leg) = divide(elapsed, self.leg());
        let (step, waited) = into_leg.checked_sub(PAUSE).map_or((0, into_leg), |moving| {
            let (steps, waited) = divide(moving, self.interval);
            (steps as u32 + 1, waited)
        });
        ScrollPhase {
            backwards: self.bounces && legs % 2 == 1,
            step,
            waited,
        }
    }
}

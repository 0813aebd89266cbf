//! The position of a scrolling text, as a function of how long it has been visible.
//!
//! Positions follow from the elapsed time alone, so a late step never delays the next one.

use std::{ops::Range, time::Duration};

use super::style::Style;
use crate::common::dots::Geometry;
use crate::common::setting::{Scroll, ScrollStep};
use crate::daemon::text::Strip;

/// The columns that `scroll-speed` counts as one character.
pub const CHARACTER: usize = 6;
/// Dark columns between the end of a looping text and its start, besides the usual spacing.
const LOOP_GAP: usize = 3 * CHARACTER;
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
    /// Returns the scroll of `strip` through a window of `width` columns, or `None` if it stays
    /// still.
    pub fn new(strip: &Strip, width: usize, style: &Style, geometry: Geometry) -> Option<Motion> {
        let reach = match style.scroll {
            _ if width == 0 || strip.width() <= width => return None,
            Scroll::Loop => strip.advance() + LOOP_GAP,
            Scroll::Bounce => strip.width() - width,
            Scroll::Off => return None,
        };
        let stride = match style.step {
            ScrollStep::Column => 1,
            ScrollStep::Character => geometry.grid(),
        };
        Some(Motion {
            bounces: style.scroll == Scroll::Bounce,
            steps: (reach / stride) as u32,
            stride,
            interval: Duration::from_secs_f64(stride as f64 / CHARACTER as f64 / style.speed),
        })
    }

    /// The time until the text is back at its start.
    pub fn cycle(self) -> Duration {
        self.leg() * if self.bounces { 2 } else { 1 }
    }

    /// After how many columns a looping text repeats.
    pub fn wrap(self) -> Option<usize> {
        (!self.bounces).then(|| self.reach())
    }

    /// The steps in a leg.
    pub fn steps(self) -> usize {
        self.steps as usize
    }

    /// The length of a leg, in columns.
    pub fn reach(self) -> usize {
        self.steps() * self.stride
    }

    /// Columns in a step.
    pub fn stride(self) -> usize {
        self.stride
    }

    /// Returns the highest sum of a per-cell value over `cells` of the window, at any step.
    /// `values` holds the value of the window's first cell at each step of a leg, and onwards for
    /// the width of the window. The cells are `pitch` columns apart.
    pub fn greatest_sum(self, values: &[u8], cells: Range<usize>, pitch: usize) -> u32 {
        // A cell shows now what its left neighbour will show this many steps later.
        let apart = pitch / self.stride;
        let values = &values[cells.start * apart..=(cells.end - 1) * apart + self.steps()];
        let (mut sums, mut greatest) = (vec![0; apart], 0);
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

//! A stopwatch that can be paused, to measure how long something has been visible.

use std::time::Duration;

use super::Time;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch {
    accumulated: Duration,
    running_since: Option<Time>,
}

impl Stopwatch {
    pub fn read(self, now: Time) -> Duration {
        self.accumulated
            + self
                .running_since
                .map_or(Duration::ZERO, |since| now.saturating_sub(since))
    }

    pub fn set(&mut self, reading: Duration, now: Time) {
        *self = Stopwatch {
            accumulated: reading,
            running_since: self.running_since.map(|_| now),
        };
    }

    pub fn run(&mut self, running: bool, now: Time) {
        *self = Stopwatch {
            accumulated: self.read(now),
            running_since: running.then_some(now),
        };
    }

    /// Returns when the stopwatch will reach `reading`, or `None` if it is paused.
    pub fn reaches(self, reading: Duration, now: Time) -> Option<Time> {
        self.running_since
            .map(|_| now + reading.saturating_sub(self.read(now)))
    }
}

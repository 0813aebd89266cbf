//! Time that passes only while something is showing.

use std::time::Duration;

use super::Time;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch {
    banked: Duration,
    running_since: Option<Time>,
}

impl Stopwatch {
    pub fn read(self, now: Time) -> Duration {
        self.banked
            + self
                .running_since
                .map_or(Duration::ZERO, |since| now.saturating_sub(since))
    }

    pub fn set(&mut self, reading: Duration, now: Time) {
        *self = Stopwatch {
            banked: reading,
            running_since: self.running_since.map(|_| now),
        };
    }

    pub fn run(&mut self, running: bool, now: Time) {
        *self = Stopwatch {
            banked: self.read(now),
            running_since: running.then_some(now),
        };
    }

    /// When it will have reached `reading`, if it is running.
    pub fn reaches(self, reading: Duration, now: Time) -> Option<Time> {
        self.running_since
            .map(|_| now + reading.saturating_sub(self.read(now)))
    }
}

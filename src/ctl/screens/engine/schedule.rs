//! When a source is next read.

use std::time::Duration;

use super::super::screen::Source;

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

/// At most one read of a source is under way at a time.
pub struct Schedule {
    /// Regular reads fall on multiples of their interval from here, so that they share wake-ups.
    origin: Duration,
    /// `None` while a read is under way, and for a source that the engine reads itself.
    due: Option<Duration>,
    began: Duration,
    /// The reads in a row that have failed, or for a `follow`, ended early.
    setbacks: u32,
}

impl Schedule {
    pub fn new(source: &Source, now: Duration) -> Self {
        let is_external = matches!(source, Source::Polled { .. } | Source::Follow { .. });
        Self {
            origin: now,
            due: is_external.then_some(now),
            began: now,
            setbacks: 0,
        }
    }

    pub fn due(&self) -> Option<Duration> {
        self.due
    }

    /// Tells whether a read is due. If so, it counts as begun.
    pub fn begin(&mut self, now: Duration) -> bool {
        let is_due = self.due.take_if(|due| *due <= now).is_some();
        if is_due {
            self.began = now;
        }
        is_due
    }

    /// The read has ended.
    pub fn end(&mut self, source: &Source, has_failed: bool, now: Duration) {
        self.due = Some(match *source {
            Source::Polled { every, .. } => {
                let into = (now - self.origin).as_nanos() % every.as_nanos();
                let regular = now + every - Duration::from_nanos(into as u64);
                if has_failed {
                    // An hourly command that ran before the network was up need not wait an hour.
                    regular.min(now + self.growing_pause(MINUTE))
                } else {
                    self.setbacks = 0;
                    regular
                }
            }
            _ => {
                if now - self.began >= MINUTE {
                    self.setbacks = 0;
                }
                now + self.growing_pause(SECOND).min(MINUTE)
            }
        });
    }

    /// Doubles with each setback.
    fn growing_pause(&mut self, first: Duration) -> Duration {
        let pause = first * 2_u32.saturating_pow(self.setbacks);
        self.setbacks = self.setbacks.saturating_add(1);
        pause
    }
}

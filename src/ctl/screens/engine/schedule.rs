use std::time::Duration;

use super::super::screen::Source;

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

/// When a source is next read. At most one read of a source is in progress at a time.
pub struct ReadSchedule {
    /// Regular reads fall on multiples of their interval from here, so that they share wake-ups.
    origin: Duration,
    /// `None` while a read is under way, and for a source that the engine reads itself.
    due: Option<Duration>,
    began: Duration,
    /// The number of consecutive reads that have failed or, for a `follow`, ended early.
    failures: u32,
}

impl ReadSchedule {
    pub fn new(source: &Source, now: Duration) -> Self {
        let is_external = matches!(source, Source::Polled { .. } | Source::Follow { .. });
        Self {
            origin: now,
            due: is_external.then_some(now),
            began: now,
            failures: 0,
        }
    }

    pub fn due(&self) -> Option<Duration> {
        self.due
    }

    /// Returns whether a read is due, and if so marks it as started.
    pub fn begin(&mut self, now: Duration) -> bool {
        let is_due = self.due.take_if(|due| *due <= now).is_some();
        if is_due {
            self.began = now;
        }
        is_due
    }

    /// Schedules the next read, now that one has ended.
    pub fn end(&mut self, source: &Source, has_failed: bool, now: Duration) {
        self.due = Some(match *source {
            Source::Polled { every, .. } => {
                let into = (now - self.origin).as_nanos() % every.as_nanos();
                let regular = now + every - Duration::from_nanos(into as u64);
                if has_failed {
                    // An hourly command that ran before the network was up need not wait an hour.
                    regular.min(now + self.backoff(MINUTE))
                } else {
                    self.failures = 0;
                    regular
                }
            }
            _ => {
                if now - self.began >= MINUTE {
                    self.failures = 0;
                }
                now + self.backoff(SECOND).min(MINUTE)
            }
        });
    }

    /// Returns `first`, doubled for each earlier failure in a row.
    fn backoff(&mut self, first: Duration) -> Duration {
        let pause = first * 2_u32.saturating_pow(self.failures);
        self.failures = self.failures.saturating_add(1);
        pause
    }
}

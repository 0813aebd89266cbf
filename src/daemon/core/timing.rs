//! When to poll a device, and how to detect that it has hung.

use std::time::Duration;

use crate::daemon::scene::{Time, divide};

/// A device that makes no progress for this long has failed.
pub const HANG_TIMEOUT: Duration = Duration::from_secs(3);

/// Measures how long a device has made no progress while the daemon was running. Time during which
/// the whole process was stopped, or the machine paused, does not count against the device.
pub struct HangDetector {
    /// The longest time between two checks. Of a longer gap, only this much counts.
    interval: Duration,
    checked_at: Time,
    waited: Duration,
}

impl HangDetector {
    pub fn new(interval: Duration, now: Time) -> HangDetector {
        HangDetector {
            interval,
            checked_at: now,
            waited: Duration::ZERO,
        }
    }

    /// Returns whether the device has hung. `stalled` is the real time since its last progress.
    pub fn has_hung(&mut self, stalled: Duration, now: Time) -> bool {
        let gap = now - std::mem::replace(&mut self.checked_at, now);
        self.waited = stalled.min(self.waited + gap.min(self.interval));
        self.waited >= HANG_TIMEOUT
    }

    pub fn next_check(&self) -> Time {
        let left = HANG_TIMEOUT
            .checked_sub(self.waited)
            .filter(|left| !left.is_zero());
        self.checked_at + left.map_or(self.interval, |left| left.min(self.interval))
    }
}

/// Returns the next multiple of `period`. Periodic work uses it so that displays share a wake-up.
pub fn next_multiple(period: Duration, now: Time) -> Time {
    now + period - divide(now, period).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hang_is_detected_after_3_s_but_a_paused_process_is_not() {
        let mut hang = HangDetector::new(Duration::from_secs(2), Time::ZERO);
        assert!(!hang.has_hung(Duration::from_secs(60), Time::from_secs(60)));
        assert!(!hang.has_hung(Duration::ZERO, Time::from_secs(61)));
        let checks = [(); 3].map(|()| {
            let now = hang.next_check();
            (now.as_secs(), hang.has_hung(now - Time::from_secs(61), now))
        });
        assert_eq!(checks, [(63, false), (64, true), (66, true)]);
    }
}

//! When to look at a device, and when to decide that it hangs.

use std::time::Duration;

use crate::daemon::scene::{Time, divide};

/// A device that gets nowhere for this long has failed.
pub const HUNG: Duration = Duration::from_secs(3);

/// Counts how long a device has made no progress while the daemon was running. If the whole process
/// is stopped, or the machine is paused, the device is not to blame.
pub struct Patience {
    /// The longest time between two checks. Of a longer gap, only this much counts.
    interval: Duration,
    checked_at: Time,
    waited: Duration,
}

impl Patience {
    pub fn new(interval: Duration, now: Time) -> Patience {
        Patience {
            interval,
            checked_at: now,
            waited: Duration::ZERO,
        }
    }

    /// `stalled` is how long the device has made no progress, by the clock.
    pub fn has_run_out(&mut self, stalled: Duration, now: Time) -> bool {
        let gap = now - std::mem::replace(&mut self.checked_at, now);
        self.waited = stalled.min(self.waited + gap.min(self.interval));
        self.waited >= HUNG
    }

    /// When to check again.
    pub fn next_check(&self) -> Time {
        let left = HUNG.checked_sub(self.waited).filter(|left| !left.is_zero());
        self.checked_at + left.map_or(self.interval, |left| left.min(self.interval))
    }
}

/// What recurs falls on multiples of its period, so that all displays share one wake-up.
pub fn next_multiple(period: Duration, now: Time) -> Time {
    now + period - divide(now, period).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hang_is_found_after_3_s_but_a_pause_is_no_hang() {
        let mut patience = Patience::new(Duration::from_secs(2), Time::ZERO);
        assert!(!patience.has_run_out(Duration::from_secs(60), Time::from_secs(60)));
        assert!(!patience.has_run_out(Duration::ZERO, Time::from_secs(61)));
        let checks = [(); 3].map(|()| {
            let now = patience.next_check();
            (
                now.as_secs(),
                patience.has_run_out(now - Time::from_secs(61), now),
            )
        });
        assert_eq!(checks, [(63, false), (64, true), (66, true)]);
    }
}

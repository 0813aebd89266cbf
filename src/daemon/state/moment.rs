//! A time that still means something to the next process.

use std::{
    fs,
    time::{Duration, SystemTime},
};

use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Moment {
    /// A sandbox may hide it.
    boot_id: Option<String>,
    uptime_ms: u64,
    unix_ms: u64,
}

impl Moment {
    pub fn now() -> Moment {
        let uptime = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
        let unix = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let boot_id = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok();
        Moment {
            boot_id: boot_id.map(|id| id.trim().to_owned()),
            uptime_ms: uptime.as_millis() as u64,
            unix_ms: unix.as_millis() as u64,
        }
    }

    /// The wall clock of a board without a clock chip jumps, so it is used only where there may
    /// have been a reboot.
    pub fn since(&self, earlier: &Moment) -> Duration {
        let same_boot = self.boot_id.is_some() && self.boot_id == earlier.boot_id;
        let by_uptime = self
            .uptime_ms
            .checked_sub(earlier.uptime_ms)
            .filter(|_| same_boot);
        Duration::from_millis(by_uptime.unwrap_or(self.unix_ms.saturating_sub(earlier.unix_ms)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wall_clock_counts_only_across_a_reboot() {
        let at = |boot: &str, uptime_ms, unix_ms| Moment {
            boot_id: Some(boot.into()),
            uptime_ms,
            unix_ms,
        };
        let saved = at("a", 1000, 50_000);
        assert_eq!(
            at("a", 3000, 9_000_000).since(&saved),
            Duration::from_secs(2)
        );
        assert_eq!(at("b", 3000, 57_000).since(&saved), Duration::from_secs(7));
        assert_eq!(at("b", 10, 0).since(&saved), Duration::ZERO);
    }

    #[test]
    fn two_hidden_boot_ids_may_be_two_boots() {
        let at = |uptime_ms, unix_ms| Moment {
            boot_id: None,
            uptime_ms,
            unix_ms,
        };
        assert_eq!(
            at(3000, 650_000).since(&at(1000, 50_000)),
            Duration::from_secs(600)
        );
    }
}

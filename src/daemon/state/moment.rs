//! A timestamp that a later run of the daemon can compare with its own.

use std::{
    fs,
    time::{Duration, SystemTime},
};

use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Moment {
    /// `None` if a sandbox hides it.
    boot_id: Option<String>,
    /// No bus outlives a reboot, so this stands in for a hidden `boot_id`.
    bus_id: Option<String>,
    uptime_ms: u64,
    unix_ms: u64,
}

impl Moment {
    pub fn now(bus_id: &str) -> Moment {
        let uptime = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
        let unix = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let boot_id = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok();
        Moment {
            boot_id: boot_id.map(|id| id.trim().to_owned()),
            bus_id: Some(bus_id.to_owned()),
            uptime_ms: uptime.as_millis() as u64,
            unix_ms: unix.as_millis() as u64,
        }
    }

    /// Returns the time since `earlier`. The wall clock jumps on a board with no real-time clock,
    /// so it is used only if there may have been a reboot.
    pub fn since(&self, earlier: &Moment) -> Duration {
        let same_boot = match (&self.boot_id, &earlier.boot_id) {
            (Some(now), Some(then)) => now == then,
            _ => self.bus_id.is_some() && self.bus_id == earlier.bus_id,
        };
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
            bus_id: None,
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
    fn with_hidden_boot_ids_only_the_same_bus_is_the_same_boot() {
        let at = |bus: Option<&str>, uptime_ms, unix_ms| Moment {
            boot_id: None,
            bus_id: bus.map(String::from),
            uptime_ms,
            unix_ms,
        };
        for (then, seconds) in [(Some("a"), 2), (Some("b"), 600), (None, 600)] {
            let since = at(Some("a"), 3000, 650_000).since(&at(then, 1000, 50_000));
            assert_eq!(since, Duration::from_secs(seconds));
        }
    }
}

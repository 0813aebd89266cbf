//! Readiness and the watchdog. Outside systemd none of this does anything.

use std::time::Duration;

use sd_notify::NotifyState;
use tracing::debug;

use crate::daemon::scene::Time;

pub struct Systemd {
    /// How often the watchdog is fed, if there is one.
    interval: Option<Duration>,
    next_feed: Time,
}

impl Systemd {
    pub fn ready() -> Systemd {
        notify(&[NotifyState::Ready]);
        let interval = sd_notify::watchdog_enabled().filter(|limit| !limit.is_zero());
        Systemd {
            interval: interval.map(|limit| limit / 2),
            next_feed: Time::ZERO,
        }
    }

    /// Feeds the watchdog if that is due, and returns when it is next due.
    pub fn feed_watchdog(&mut self, now: Time) -> Option<Time> {
        let interval = self.interval?;
        if now >= self.next_feed {
            notify(&[NotifyState::Watchdog]);
            self.next_feed = now + interval;
        }
        Some(self.next_feed)
    }

    pub fn reloading<T>(&self, reload: impl FnOnce() -> T) {
        let began = NotifyState::monotonic_usec_now();
        notify(&Vec::from_iter(
            [NotifyState::Reloading].into_iter().chain(began),
        ));
        reload();
        notify(&[NotifyState::Ready]);
    }

    pub fn stopping(&self) {
        notify(&[NotifyState::Stopping]);
    }
}

fn notify(states: &[NotifyState<'_>]) {
    if let Err(error) = sd_notify::notify(states) {
        debug!("cannot notify systemd: {error}");
    }
}

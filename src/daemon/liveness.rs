//! Detects whether the bus still reads what the daemon sends.
//!
//! dbus-daemon counts undelivered signals against their sender, and stops reading from a sender
//! with 127 MiB outstanding. One suspended subscriber can cause that. Writes still seem to succeed
//! until the socket is full, so only a reply to a probe call proves that the bus is reading.

use std::num::NonZeroU32;
use std::time::Duration;

use zbus::Message;

use crate::daemon::dbus::{BUS, bus_call};
use crate::daemon::scene::Time;

/// Messages sent within this time share one probe. An idle daemon sends no probes.
const PROBE_DELAY: Duration = Duration::from_secs(2);
/// How long a probe or a write may take before the connection counts as stalled.
const STALLED: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Liveness {
    /// When the first message after the last probe was sent.
    unconfirmed_since: Option<Time>,
    /// The serial of the probe that is under way, and since when its answer has been awaited.
    probe: Option<(NonZeroU32, Time)>,
    /// When the write that is under way began.
    writing_since: Option<Time>,
}

impl Liveness {
    /// Call this before writing `outgoing`. It appends a probe if one is due.
    pub fn begin_write(&mut self, outgoing: &mut Vec<Message>, now: Time) {
        if !outgoing.is_empty() {
            self.unconfirmed_since.get_or_insert(now);
        }
        if self.probe_due().is_some_and(|due| due <= now)
            && let Ok(probe) = bus_call("GetId", &())
        {
            self.probe = Some((probe.primary_header().serial_num(), now));
            self.unconfirmed_since = None;
            outgoing.push(probe);
        }
        self.writing_since = (!outgoing.is_empty()).then_some(now);
    }

    pub fn end_write(&mut self) {
        self.writing_since = None;
    }

    /// Call this with each message that arrives.
    pub fn receive(&mut self, message: &Message) {
        self.probe.take_if(|&mut (serial, _)| {
            let header = message.header();
            header.reply_serial() == Some(serial) && header.sender().is_some_and(|it| it == BUS)
        });
    }

    /// Restarts the probe's timeout. Call this while calls queue up: the reply may be behind them.
    pub fn extend_probe(&mut self, now: Time) {
        if let Some((_, since)) = &mut self.probe {
            *since = now;
        }
    }

    pub fn is_stalled(&self, now: Time) -> bool {
        self.stalls_at().is_some_and(|time| time <= now)
    }

    /// When a probe is to be sent, or the connection will count as stalled.
    pub fn next_due(&self, now: Time) -> Option<Time> {
        let times = [self.probe_due(), self.stalls_at()];
        times.into_iter().flatten().filter(|&it| it > now).min()
    }

    fn probe_due(&self) -> Option<Time> {
        let since = self.unconfirmed_since.filter(|_| self.probe.is_none())?;
        Some(since + PROBE_DELAY)
    }

    fn stalls_at(&self) -> Option<Time> {
        let waits = [self.probe.map(|(_, since)| since), self.writing_since];
        Some(waits.into_iter().flatten().min()? + STALLED)
    }
}

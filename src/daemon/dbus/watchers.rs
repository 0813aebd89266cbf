//! Sending `FrameChanged` only as fast as each watcher reads.
//!
//! dbus-daemon counts undelivered messages against their sender's quota, and stops reading from a
//! sender that exceeds it. A watcher that stops reading would eventually stall the daemon, so each
//! watcher is pinged after every MiB of frames, and one that does not answer is paused.

use std::collections::BTreeMap;

use zbus::Message;

use super::names::{self, display_path};
use super::outbox::Outbox;
use crate::daemon::core::ShownFrame;

const PING_EVERY_BYTES: usize = 1 << 20;
const PAUSE_AT_BYTES: usize = 4 << 20;

/// Keyed by the client's bus name.
#[derive(Default)]
pub struct Watchers(BTreeMap<String, Watcher>);

#[derive(Default)]
struct Watcher {
    /// Bytes sent since the watcher last showed that it is reading.
    unanswered: usize,
    /// The newest picture of each display that changed during a pause.
    missed: BTreeMap<String, ShownFrame>,
}

impl Watchers {
    pub fn show(
        &mut self,
        client: String,
        display: &str,
        picture: &ShownFrame,
        outbox: &mut Outbox,
    ) {
        let watcher = self.0.entry(client.clone()).or_default();
        if watcher.unanswered >= PAUSE_AT_BYTES {
            watcher.missed.insert(display.to_owned(), picture.clone());
        } else {
            watcher.missed.remove(display);
            watcher.send(&client, display, picture, outbox);
        }
    }

    pub fn mark_reading(&mut self, client: &str) {
        if let Some(watcher) = self.0.get_mut(client) {
            watcher.unanswered = 0;
        }
    }

    /// Sends the missed pictures to each watcher whose pause has ended.
    pub fn resume(&mut self, outbox: &mut Outbox) {
        for (client, watcher) in &mut self.0 {
            while watcher.unanswered < PAUSE_AT_BYTES
                && let Some((display, picture)) = watcher.missed.pop_first()
            {
                watcher.send(client, &display, &picture, outbox);
            }
        }
    }

    pub fn forget_missed(&mut self, client: &str, display: &str) {
        if let Some(watcher) = self.0.get_mut(client) {
            watcher.missed.remove(display);
        }
    }

    pub fn remove(&mut self, client: &str) {
        self.0.remove(client);
    }
}

impl Watcher {
    fn send(&mut self, client: &str, display: &str, picture: &ShownFrame, outbox: &mut Outbox) {
        let signal = Message::signal(display_path(display), names::DISPLAY, "FrameChanged");
        let signal = signal.destination(client).build(picture);
        let before = self.unanswered;
        self.unanswered += signal.as_ref().map_or(0, |signal| signal.data().len());
        outbox.push(signal);
        if before / PING_EVERY_BYTES != self.unanswered / PING_EVERY_BYTES {
            let ping = Message::method_call("/", "Ping").interface(names::PEER);
            outbox.push(ping.destination(client).build(&()));
        }
    }
}

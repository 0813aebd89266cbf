//! Sending `FrameChanged` only as fast as each watcher reads.
//!
//! dbus-daemon charges an undelivered message to its sender, and stops reading from a sender that
//! owes too much. A watcher that stops reading would in time stall the daemon, so watchers are
//! pinged as their frames add up, and one that stays silent is paused.

use std::collections::BTreeMap;

use zbus::Message;

use super::names::{self, display_path};
use super::outbox::Outbox;
use crate::daemon::core::Picture;

const PING_EVERY_BYTES: usize = 1 << 20;
const PAUSE_AT_BYTES: usize = 4 << 20;

/// By the client's name.
#[derive(Default)]
pub struct Watchers(BTreeMap<String, Watcher>);

#[derive(Default)]
struct Watcher {
    /// Bytes sent since it last showed that it is reading.
    unanswered: usize,
    /// The newest picture of each display that changed during a pause.
    missed: BTreeMap<String, Picture>,
}

impl Watchers {
    pub fn show(&mut self, client: String, display: &str, picture: &Picture, outbox: &mut Outbox) {
        let watcher = self.0.entry(client.clone()).or_default();
        if watcher.unanswered >= PAUSE_AT_BYTES {
            watcher.missed.insert(display.to_owned(), picture.clone());
        } else {
            watcher.missed.remove(display);
            watcher.send(&client, display, picture, outbox);
        }
    }

    pub fn heard_from(&mut self, client: &str) {
        if let Some(watcher) = self.0.get_mut(client) {
            watcher.unanswered = 0;
        }
    }

    /// Sends what they missed to those whose pause has ended.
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
    fn send(&mut self, client: &str, display: &str, picture: &Picture, outbox: &mut Outbox) {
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

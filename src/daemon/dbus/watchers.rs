//! The clients that are sent `FrameChanged`.
//!
//! dbus-daemon charges an undelivered message to its sender, and stops reading from a sender that
//! owes too much. A watcher that stops reading would in time stall the daemon, so watchers are
//! pinged as their frames add up, and one that stays silent is paused.

use std::collections::BTreeMap;

use zbus::Message;

use super::{call::Outbox, display::INTERFACE, standard::PEER};

const PING_EVERY_BYTES: usize = 1 << 20;
const PAUSE_AT_BYTES: usize = 4 << 20;

/// The dots, and their brightness.
pub type Picture = (Vec<u8>, f64);

#[derive(Default)]
pub struct Watchers {
    by_name: BTreeMap<String, Watcher>,
    latest: Picture,
}

#[derive(Default)]
struct Watcher {
    /// Bytes sent since it last showed that it is reading.
    unanswered: usize,
    /// Whether it has yet to see the latest picture.
    behind: bool,
}

impl Watchers {
    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// The client is told of changes from `current` on.
    pub fn add(&mut self, client: &str, current: Picture) {
        self.note(current);
        self.by_name
            .entry(client.to_owned())
            .or_default()
            .unanswered = 0;
    }

    pub fn remove(&mut self, client: &str) {
        self.by_name.remove(client);
    }

    pub fn heard_from(&mut self, client: &str) {
        if let Some(watcher) = self.by_name.get_mut(client) {
            watcher.unanswered = 0;
        }
    }

    pub fn show(&mut self, current: Picture, path: &str, outbox: &mut Outbox) {
        self.note(current);
        for (client, watcher) in &mut self.by_name {
            if !watcher.behind || watcher.unanswered >= PAUSE_AT_BYTES {
                continue;
            }
            let signal = Message::signal(path, INTERFACE.name, "FrameChanged");
            let signal = signal.destination(client.as_str()).build(&self.latest);
            let before = watcher.unanswered;
            watcher.unanswered += signal.as_ref().map_or(0, |signal| signal.data().len());
            watcher.behind = false;
            outbox.push(signal);
            if before / PING_EVERY_BYTES != watcher.unanswered / PING_EVERY_BYTES {
                let ping = Message::method_call("/", "Ping").interface(PEER.name);
                outbox.push(ping.destination(client.as_str()).build(&()));
            }
        }
    }

    fn note(&mut self, current: Picture) {
        if current != self.latest {
            self.latest = current;
            self.by_name
                .values_mut()
                .for_each(|watcher| watcher.behind = true);
        }
    }
}

//! The updates waiting to be sent. An update is dropped when a later one supersedes it.

use std::time::{Duration, Instant};

use super::update::{Address, Update};
use crate::ctl::flags;

/// If the daemon rejects an update's settings, the previous update should apply. So up to this many
/// are kept for each address, if their settings differ.
const MAX_PER_ADDRESS: usize = 4;
/// Enough for four displays full of messages.
const MAX_ADDRESSES: usize = 1024;

#[derive(Clone)]
pub struct QueuedUpdate {
    pub update: Update,
    pub created: Instant,
    /// Whether it has been sent before, to a daemon that has lost it.
    pub is_replay: bool,
    /// When the message's timeout expires. Set by the first call of `time_left`.
    deadline: Option<Instant>,
}

impl QueuedUpdate {
    pub fn new(update: Update) -> Self {
        Self {
            update,
            created: Instant::now(),
            is_replay: false,
            deadline: None,
        }
    }

    /// Returns the rest of the message's timeout, if it has one. The first call starts the timeout.
    pub fn time_left(&mut self, now: Instant) -> Option<Duration> {
        let timeout = flags::message_options(&self.update.settings).timeout;
        let timeout = timeout.filter(|timeout| !timeout.is_zero())?;
        let deadline = self.deadline.get_or_insert(now + timeout);
        Some(deadline.saturating_duration_since(now))
    }
}

/// A queue for each address, in order of first arrival, which becomes the order of the rotation.
#[derive(Default)]
pub struct Backlog(Vec<Vec<QueuedUpdate>>);

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MAX_ADDRESSES
    }

    pub fn has(&self, address: &Address) -> bool {
        self.0
            .iter()
            .any(|queue| queue[0].update.address == *address)
    }

    pub fn push(&mut self, entry: QueuedUpdate) {
        let new = &entry.update;
        let mut queues = self.0.iter_mut();
        let Some(queue) = queues.find(|queue| queue[0].update.address == new.address) else {
            return self.0.push(vec![entry]);
        };
        // Keep a withdrawal that precedes a text, so that the text starts as a new message.
        queue.retain(|QueuedUpdate { update: old, .. }| {
            !new.is_withdrawal && (old.is_withdrawal || old.settings != new.settings)
        });
        if queue.len() == MAX_PER_ADDRESS {
            queue.remove(0);
        }
        queue.push(entry);
    }

    /// Removes and returns the oldest queues beyond [`MAX_ADDRESSES`].
    pub fn take_excess(&mut self) -> Self {
        let excess = self.0.len().saturating_sub(MAX_ADDRESSES);
        Self(self.0.drain(..excess).collect())
    }

    pub fn into_entries(self) -> impl Iterator<Item = QueuedUpdate> {
        self.0.into_iter().flatten()
    }
}

impl Extend<QueuedUpdate> for Backlog {
    fn extend<T: IntoIterator<Item = QueuedUpdate>>(&mut self, entries: T) {
        entries.into_iter().for_each(|entry| self.push(entry));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::setting::Value;

    /// Each update is a key, a text and a first cell.
    fn backlog(updates: &[(&str, &str, u32)]) -> Backlog {
        let mut backlog = Backlog::default();
        for &(key, text, start) in updates {
            let mut update = Update {
                text: text.into(),
                is_withdrawal: text.is_empty(),
                ..Update::default()
            };
            update.address = Address::message("main", key);
            update.settings.push(("start", Value::Unsigned(start)));
            backlog.push(QueuedUpdate::new(update));
        }
        backlog
    }

    fn texts(backlog: Backlog) -> Vec<String> {
        backlog
            .into_entries()
            .map(|entry| entry.update.text)
            .collect()
    }

    #[test]
    fn a_newer_update_keeps_the_queue_position_of_its_key() {
        let updates = [("a", "a1", 0), ("b", "b1", 0), ("a", "a2", 0)];
        assert_eq!(texts(backlog(&updates)), ["a2", "b1"]);
        let updates = [("a", "a1", 1), ("a", "", 0), ("a", "a2", 0)];
        assert_eq!(texts(backlog(&updates)), ["", "a2"]);
    }

    #[test]
    fn a_few_updates_with_different_settings_are_kept() {
        let updates = [("a", "good", 0), ("a", "bad", 99), ("a", "worse", 99)];
        assert_eq!(texts(backlog(&updates)), ["good", "worse"]);
        let updates = Vec::from_iter((0..100).map(|start| ("a", "x", start)));
        assert_eq!(texts(backlog(&updates)).len(), MAX_PER_ADDRESS);
    }

    #[test]
    fn the_excess_is_the_oldest() {
        let keys = Vec::from_iter((0..MAX_ADDRESSES + 2).map(|key| key.to_string()));
        let mut all = backlog(&Vec::from_iter(keys.iter().map(|key| (&**key, &**key, 0))));
        assert_eq!(texts(all.take_excess()), ["0", "1"]);
        assert!(all.is_full() && texts(all.take_excess()).is_empty());
    }
}

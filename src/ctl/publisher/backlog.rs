//! The updates that wait for the daemon, less those that later ones make pointless.

use std::time::{Duration, Instant};

use super::update::{Address, Update};
use crate::ctl::flags;

/// The daemon may refuse an update for its settings, and then the one before should stand. So a
/// few are kept for each address, if their settings differ.
const MOST_FOR_AN_ADDRESS: usize = 4;
/// Four displays full of messages.
const MOST_ADDRESSES: usize = 1024;

#[derive(Clone)]
pub struct Entry {
    pub update: Update,
    pub created: Instant,
    /// Whether it has been sent before, to a daemon that has lost it.
    pub is_replay: bool,
    /// When its timeout ends, once that has begun.
    deadline: Option<Instant>,
}

impl Entry {
    pub fn new(update: Update) -> Self {
        Self {
            update,
            created: Instant::now(),
            is_replay: false,
            deadline: None,
        }
    }

    /// What is left of its timeout, if it has one. That begins with the first call.
    pub fn time_left(&mut self, now: Instant) -> Option<Duration> {
        let timeout = flags::message_options(&self.update.settings).timeout;
        let timeout = timeout.filter(|timeout| !timeout.is_zero())?;
        let deadline = self.deadline.get_or_insert(now + timeout);
        Some(deadline.saturating_duration_since(now))
    }
}

/// A queue for each address. They stay in order of first arrival, which becomes the order in
/// which the messages take turns.
#[derive(Default)]
pub struct Backlog(Vec<Vec<Entry>>);

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_ADDRESSES
    }

    pub fn has(&self, address: &Address) -> bool {
        self.0
            .iter()
            .any(|queue| queue[0].update.address == *address)
    }

    pub fn push(&mut self, entry: Entry) {
        let new = &entry.update;
        let mut queues = self.0.iter_mut();
        let Some(queue) = queues.find(|queue| queue[0].update.address == new.address) else {
            return self.0.push(vec![entry]);
        };
        // A withdrawal before a text stays, so that the text begins as a new message.
        queue.retain(|Entry { update: old, .. }| {
            !new.is_withdrawal && (old.is_withdrawal || old.settings != new.settings)
        });
        if queue.len() == MOST_FOR_AN_ADDRESS {
            queue.remove(0);
        }
        queue.push(entry);
    }

    /// Takes out the oldest addresses until it is no more than full.
    pub fn take_excess(&mut self) -> Self {
        let excess = self.0.len().saturating_sub(MOST_ADDRESSES);
        Self(self.0.drain(..excess).collect())
    }

    pub fn into_entries(self) -> impl Iterator<Item = Entry> {
        self.0.into_iter().flatten()
    }
}

impl Extend<Entry> for Backlog {
    fn extend<T: IntoIterator<Item = Entry>>(&mut self, entries: T) {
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
            backlog.push(Entry::new(update));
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
    fn the_last_for_each_key_keeps_the_place_of_the_first() {
        let updates = [("a", "a1", 0), ("b", "b1", 0), ("a", "a2", 0)];
        assert_eq!(texts(backlog(&updates)), ["a2", "b1"]);
        let updates = [("a", "a1", 1), ("a", "", 0), ("a", "a2", 0)];
        assert_eq!(texts(backlog(&updates)), ["", "a2"]);
    }

    #[test]
    fn a_few_with_other_settings_are_kept() {
        let updates = [("a", "good", 0), ("a", "bad", 99), ("a", "worse", 99)];
        assert_eq!(texts(backlog(&updates)), ["good", "worse"]);
        let updates = Vec::from_iter((0..100).map(|start| ("a", "x", start)));
        assert_eq!(texts(backlog(&updates)).len(), MOST_FOR_AN_ADDRESS);
    }

    #[test]
    fn the_excess_is_the_oldest() {
        let keys = Vec::from_iter((0..MOST_ADDRESSES + 2).map(|key| key.to_string()));
        let mut all = backlog(&Vec::from_iter(keys.iter().map(|key| (&**key, &**key, 0))));
        assert_eq!(texts(all.take_excess()), ["0", "1"]);
        assert!(all.is_full() && texts(all.take_excess()).is_empty());
    }
}

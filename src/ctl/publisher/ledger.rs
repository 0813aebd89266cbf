//! What this program has put on the displays, and which of it is still its own.
//!
//! Any client may replace a text, a setting or a message. What another client has replaced is
//! never sent again after a restart, and never withdrawn when this program ends.

use std::collections::HashMap;

use super::backlog::QueuedUpdate;
use super::update::{Address, Subject, Update};
use crate::common::setting::Value;
use crate::ctl::flags::NamedValue;

#[derive(Default)]
pub struct Ledger {
    /// In order of first sending, which is the order in which the messages take turns.
    records: Vec<(QueuedUpdate, Status)>,
    /// For each display, the latest value that the running daemon has announced for each setting.
    announced: HashMap<String, HashMap<&'static str, Value>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Ours,
    /// Another client has posted over this message.
    Replaced,
    /// The daemon no longer has it, because of a restart or a reload.
    Lost,
}

impl Ledger {
    /// Records an update that the daemon has accepted.
    pub fn record(&mut self, entry: QueuedUpdate) {
        match self.position(&entry.update.address) {
            _ if entry.update.is_withdrawal => self.forget(&entry.update.address),
            Some(index) => self.records[index] = (entry, Status::Ours),
            None => self.records.push((entry, Status::Ours)),
        }
    }

    pub fn forget(&mut self, address: &Address) {
        self.records
            .retain(|(entry, _)| entry.update.address != *address);
    }

    /// The update that was last sent to this address, unless its message has ended.
    pub fn last_sent(&self, address: &Address) -> Option<&Update> {
        Some(&self.records[self.position(address)?].0.update)
    }

    pub fn owns(&self, address: &Address) -> bool {
        let index = self.position(address);
        index.is_some_and(|index| self.records[index].1 != Status::Replaced)
    }

    /// The updates from this program that the daemon still has.
    pub fn ours(&self) -> impl Iterator<Item = &QueuedUpdate> {
        self.with_status(Status::Ours)
    }

    /// The messages on this display that other clients have posted over.
    pub fn replaced(&self, display: &str) -> impl Iterator<Item = &Address> {
        let entries = self.with_status(Status::Replaced);
        let addresses = entries.map(|entry| &entry.update.address);
        addresses.filter(move |address| address.display == display)
    }

    /// The updates that the daemon has lost and must be sent again, in their original order.
    pub fn replays(&self) -> impl Iterator<Item = QueuedUpdate> {
        self.with_status(Status::Lost).cloned().map(|mut entry| {
            entry.is_replay = true;
            entry
        })
    }

    pub fn message_replaced(&mut self, address: &Address, by_us: bool) {
        if let Some(index) = self.position(address) {
            self.records[index].1 = if by_us {
                Status::Ours
            } else {
                Status::Replaced
            };
        }
    }

    /// Records that a reload has removed this message.
    pub fn message_removed(&mut self, address: &Address) {
        match self.position(address) {
            Some(index) if self.owns(address) => self.records[index].1 = Status::Lost,
            _ => self.forget(address),
        }
    }

    pub fn settings_announced(&mut self, display: &str, settings: Vec<NamedValue>) {
        let announced = self.announced.entry(display.to_owned()).or_default();
        announced.extend(settings);
    }

    /// Records that the display is new after a restart or a reload, and so has lost our updates.
    pub fn display_started(&mut self, display: &str) {
        let announced = self.announced.remove(display).unwrap_or_default();
        let still_held =
            |(name, value): &NamedValue| announced.get(name).is_none_or(|it| it == value);
        self.records.retain_mut(|(entry, status)| {
            let update = &mut entry.update;
            if update.address.display != display || *status == Status::Replaced {
                return true;
            }
            *status = Status::Lost;
            match update.address.subject {
                Subject::Message(_) => true,
                Subject::Property(_) => update.settings.iter().all(still_held),
                Subject::RestingText => {
                    update.settings.retain(still_held);
                    still_held(&("text", Value::Text(update.text.clone())))
                }
            }
        });
    }

    fn with_status(&self, wanted: Status) -> impl Iterator<Item = &QueuedUpdate> {
        let records = self.records.iter();
        records.filter_map(move |(entry, status)| (*status == wanted).then_some(entry))
    }

    fn position(&self, address: &Address) -> Option<usize> {
        let mut records = self.records.iter();
        records.position(|(entry, _)| entry.update.address == *address)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(key: &str) -> Address {
        Address::message("main", key)
    }

    fn ledger(
        updates: impl IntoIterator<Item = (Subject, &'static str, Vec<NamedValue>)>,
    ) -> Ledger {
        let mut ledger = Ledger::default();
        for (subject, text, settings) in updates {
            let display = "main".into();
            ledger.record(QueuedUpdate::new(Update {
                address: Address { display, subject },
                text: text.into(),
                settings,
                ..Update::default()
            }));
        }
        ledger
    }

    fn three_messages() -> Ledger {
        ledger(["a", "b", "c"].map(|key| (message(key).subject, key, vec![])))
    }

    fn replayed(ledger: &Ledger) -> Vec<String> {
        ledger.replays().map(|entry| entry.update.text).collect()
    }

    #[test]
    fn removed_messages_return_in_their_first_order() {
        let mut ledger = three_messages();
        for key in ["c", "a", "b"] {
            ledger.message_removed(&message(key));
        }
        assert_eq!(replayed(&ledger), ["a", "b", "c"]);
    }

    #[test]
    fn a_replaced_message_is_not_replayed_unless_we_took_it_back() {
        let mut ledger = three_messages();
        for (key, by_us) in [("a", false), ("b", false), ("a", true)] {
            ledger.message_replaced(&message(key), by_us);
        }
        ledger.display_started("hall");
        assert!(replayed(&ledger).is_empty());
        ledger.display_started("main");
        assert_eq!(replayed(&ledger), ["a", "c"]);
    }

    #[test]
    fn a_setting_that_another_client_changed_is_not_replayed() {
        let word = |name, word: &str| (name, Value::Text(word.into()));
        let percent = |percent| ("brightness", Value::Number(percent));
        let layout = vec![word("align", "right"), word("scroll", "off")];
        let mut ledger = ledger([
            (Subject::RestingText, "A", layout),
            (Subject::Property("brightness"), "", vec![percent(20.0)]),
        ]);
        let announced = vec![word("text", "A"), word("align", "left"), percent(40.0)];
        ledger.settings_announced("main", announced);
        ledger.display_started("main");
        let settings = Vec::from_iter(ledger.replays().map(|entry| entry.update.settings));
        assert_eq!(settings, [[word("scroll", "off")]]);

        ledger.settings_announced("main", vec![word("text", "B")]);
        ledger.display_started("main");
        assert!(replayed(&ledger).is_empty());
    }
}

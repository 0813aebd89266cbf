//! Getting updates onto the displays, and keeping them there when the daemon restarts.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::backlog::{Backlog, Entry};
use crate::client::{self, Client, Display, EndReason, ErrorKind, Event};
use crate::common::setting::Value;
use crate::ctl::lines::{Address, Update};
use crate::ctl::outage::{Outage, passes};
use crate::ctl::{Outcome, flags, output};

/// An event, and the name of its display.
pub type News = (String, client::Result<Event>);

pub struct Feed {
    client: Client,
    /// Those that have been used.
    displays: BTreeMap<String, (Display, Outage)>,
    /// An outage that keeps us from finding a display that has not been used yet.
    lookups: Outage,
    news: mpsc::UnboundedSender<News>,
    waiting: Backlog,
    /// What the daemon has from us, in order of first posting.
    shown: Vec<Entry>,
}

impl Feed {
    pub fn new(client: Client, news: mpsc::UnboundedSender<News>) -> Self {
        Self {
            client,
            displays: BTreeMap::new(),
            lookups: Outage::default(),
            news,
            waiting: Backlog::default(),
            shown: Vec::new(),
        }
    }

    /// Passes this display's events on as [`News`] from now on.
    pub async fn follow(&mut self, display: Display) -> client::Result<()> {
        let mut events = display.events().await?;
        let (name, news) = (display.name().to_owned(), self.news.clone());
        self.displays
            .insert(name.clone(), (display, Outage::default()));
        tokio::spawn(async move {
            loop {
                let event = events.next().await;
                let is_last = event.is_err();
                let matters = !matches!(event, Ok(Event::PropertiesChanged { .. }));
                if matters && news.send((name.clone(), event)).is_err() || is_last {
                    break;
                }
            }
        });
        Ok(())
    }

    pub fn add(&mut self, updates: Backlog) {
        self.waiting.extend(updates.into_entries());
    }

    /// Plans to send again what the daemon has lost, and forgets what has ended.
    pub async fn hear(&mut self, news: Vec<News>) -> Outcome {
        let mut ended: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        let mut restarted = BTreeSet::new();
        for (display, event) in news {
            match event? {
                Event::DaemonStarted | Event::Added => {
                    restarted.insert(display);
                }
                Event::MessageEnded {
                    key,
                    reason: EndReason::Removed,
                } => {
                    let removed = Address {
                        display,
                        key: Some(key),
                    };
                    self.send_again(|address| *address == removed);
                }
                Event::MessageEnded { key, .. } => {
                    ended.entry(display).or_default().insert(key);
                }
                _ => {}
            }
        }
        for (display, keys) in ended {
            self.forget(&display, keys).await;
        }
        self.send_again(|address| restarted.contains(&address.display));
        Ok(())
    }

    async fn forget(&mut self, display: &str, mut keys: BTreeSet<String>) {
        let has_ended = |Entry { update, .. }: &Entry, keys: &BTreeSet<String>| {
            let Address { display: name, key } = &update.address;
            name == display && key.as_ref().is_some_and(|key| keys.contains(key))
        };
        if self.shown.iter().any(|entry| has_ended(entry, &keys)) {
            // The news may be of an earlier message under a key that we have since posted again.
            for message in self.displays[display]
                .0
                .messages()
                .await
                .unwrap_or_default()
            {
                keys.remove(&message.key);
            }
            self.shown.retain(|entry| !has_ended(entry, &keys));
        }
    }

    fn send_again(&mut self, which: impl Fn(&Address) -> bool) {
        let lost = self
            .shown
            .extract_if(.., |entry| which(&entry.update.address));
        let newer = take(&mut self.waiting);
        self.waiting.extend(lost.chain(newer.into_entries()));
    }

    /// Sends all that waits. What an outage keeps from the daemon goes on waiting.
    pub async fn deliver(&mut self) -> Outcome {
        for (name, sent) in self.send_all().await? {
            let Some((display, outage)) = self.displays.get_mut(&name) else {
                self.lookups.tolerate(&sent)?;
                continue;
            };
            let shown = match sent {
                Ok(()) => display.flush().await,
                failure => failure,
            };
            outage.tolerate(&shown)?;
        }
        for Entry { update, .. } in self.waiting.take_excess().into_entries() {
            report(&update, "too many keys are waiting for the daemon");
        }
        Ok(())
    }

    /// Ends the messages that end with the pipe, and fails unless all is on the wire.
    pub async fn finish(mut self) -> Outcome {
        for sent in self.send_all().await?.into_values() {
            sent?;
        }
        for Entry { update, .. } in &self.shown {
            if let Some(key) = &update.address.key
                && flags::message_options(&update.settings).until_disconnect == Some(true)
            {
                self.displays[&update.address.display]
                    .0
                    .withdraw(key)
                    .await?;
            }
        }
        for (display, _) in self.displays.values() {
            display.flush().await?;
        }
        Ok(())
    }

    /// Tells how it went on each display. After an outage on one, the rest for it are not tried.
    async fn send_all(&mut self) -> Outcome<BTreeMap<String, client::Result<()>>> {
        let mut results = BTreeMap::new();
        for mut entry in take(&mut self.waiting).into_entries() {
            // A doorbell must not ring for longer, or an hour late, because the daemon was away.
            let time_left = entry.time_left(Instant::now());
            entry.update.is_withdrawal |= time_left == Some(Duration::ZERO);
            let name = entry.update.address.display.clone();
            if let Some(Err(_)) = results.get(&name) {
                self.waiting.push(entry);
                continue;
            }
            let sent = self.send(&entry.update, time_left).await;
            match &sent {
                Ok(()) => self.remember(entry),
                Err(error) if entry.update.line.is_some() && self.is_refusal(&name, error) => {
                    report(&entry.update, &error.to_string());
                    continue;
                }
                Err(error) if passes(error) => self.waiting.push(entry),
                Err(error) => return Err(error.clone().into()),
            }
            results.insert(name, sent);
        }
        Ok(results)
    }

    /// Whether the fault is the line's. A display that was there before may come back.
    fn is_refusal(&self, display: &str, error: &client::Error) -> bool {
        match error.kind() {
            ErrorKind::InvalidArgs | ErrorKind::LimitsExceeded | ErrorKind::NotSupported => true,
            ErrorKind::UnknownDisplay => !self.displays.contains_key(display),
            _ => false,
        }
    }

    async fn send(&mut self, update: &Update, timeout: Option<Duration>) -> client::Result<()> {
        let mut options = flags::message_options(&update.settings);
        options.timeout = timeout;
        let Address { display: name, key } = &update.address;
        if !self.displays.contains_key(name) {
            let display = self.client.display(name).await?;
            self.follow(display).await?;
        }
        let (display, _) = &self.displays[name];
        match key {
            Some(key) if update.is_withdrawal => display.withdraw(key).await,
            Some(key) => display.post(key, &update.text, &options).await,
            None if update.settings.is_empty() => display.set_text(&update.text).await,
            None => {
                let text = vec![("text", Value::Text(update.text.clone()))];
                flags::set_properties(display, &[update.settings.clone(), text].concat()).await
            }
        }
    }

    fn remember(&mut self, entry: Entry) {
        let mut shown = self.shown.iter();
        let place = shown.position(|old| old.update.address == entry.update.address);
        match (place, entry.update.is_withdrawal) {
            (Some(place), true) => drop(self.shown.remove(place)),
            (Some(place), false) => self.shown[place] = entry,
            (None, true) => {}
            (None, false) => self.shown.push(entry),
        }
    }
}

fn report(update: &Update, cause: &str) {
    let number = update.line.unwrap_or_default();
    output::note(&format!("skipping line {number}: {cause}"));
}

//! Sends updates to the displays, and sends them again when the daemon restarts. Every long-running
//! command posts through a [`Publisher`].

mod backlog;
mod ledger;
mod notice;
mod update;

use std::collections::{BTreeMap, HashSet};
use std::mem::take;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

pub use self::backlog::{Backlog, QueuedUpdate};
use self::ledger::Ledger;
pub use self::notice::Notice;
pub use self::update::{Address, Subject, Update};
use super::outage::{Outage, RETRY, is_transient};
use super::{Outcome, flags};
use crate::client::{self, Client, Display, EndReason, ErrorKind, Event};
use crate::common::setting::Value;

pub struct Publisher {
    client: Client,
    /// The displays whose events are followed.
    displays: BTreeMap<String, Display>,
    /// One for each display that has been sent anything.
    outages: BTreeMap<String, Outage>,
    notices: (
        mpsc::UnboundedSender<Notice>,
        mpsc::UnboundedReceiver<Notice>,
    ),
    waiting: Backlog,
    ledger: Ledger,
    /// What was sent while notices were waiting to be handled. Those may be about what it replaced.
    newer_than_notices: HashSet<Address>,
    rejections: Vec<Rejection>,
}

/// An update that was rejected. If it has a fallback, the fallback was sent instead.
pub struct Rejection {
    pub update: Update,
    pub cause: String,
}

impl Publisher {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            displays: BTreeMap::new(),
            outages: BTreeMap::new(),
            notices: mpsc::unbounded_channel(),
            waiting: Backlog::default(),
            ledger: Ledger::default(),
            newer_than_notices: HashSet::new(),
            rejections: Vec::new(),
        }
    }

    /// Subscribes to this display's events. While the display is missing, its updates are queued.
    pub async fn follow(&mut self, display: &Display) -> client::Result<()> {
        if !self.displays.contains_key(display.name()) {
            notice::forward(display, self.notices.0.clone()).await?;
            let name = display.name().to_owned();
            self.displays.insert(name, display.clone());
        }
        Ok(())
    }

    /// Queues these updates for the next [`send`](Self::send).
    pub fn add(&mut self, updates: Backlog) {
        self.waiting.extend(updates.into_entries());
    }

    /// Queues an update, unless it repeats the last one sent or withdraws a message that is not
    /// ours.
    pub fn queue_if_changed(&mut self, update: Update) {
        let is_needed = self.waiting.has(&update.address)
            || match update.is_withdrawal {
                true => self.ledger.owns(&update.address),
                false => self.ledger.last_sent(&update.address) != Some(&update),
            };
        if is_needed {
            self.waiting.push(QueuedUpdate::new(update));
        }
    }

    /// False once the message has ended, or another client has posted over it.
    pub fn owns(&self, address: &Address) -> bool {
        self.ledger.owns(address) || self.waiting.has(address)
    }

    /// Waits for events to pass to [`handle`](Self::handle). Returns an empty list when it is time
    /// to retry calls that got no reply. Cancel safe.
    pub async fn notices(&mut self) -> Vec<Notice> {
        let is_unsent = !self.waiting.is_empty() || self.ledger.replays().next().is_some();
        let retries = is_unsent && self.outages.values().any(Outage::is_no_reply);
        let mut notices = Vec::new();
        tokio::select! {
            _ = self.notices.1.recv_many(&mut notices, usize::MAX) => {}
            () = tokio::time::sleep(RETRY), if retries => {}
        }
        notices
    }

    /// Records what the daemon has lost, what has ended, and what other clients have replaced.
    pub async fn handle(&mut self, notices: Vec<Notice>) -> Outcome {
        let mut maybe_ended = HashSet::new();
        for notice in notices {
            let address = |key: &str| Address::message(&notice.display, key);
            match notice.event? {
                Event::DaemonStarted | Event::Added => {
                    self.ledger.display_started(&notice.display);
                    maybe_ended.extend(self.ledger.replaced(&notice.display).cloned());
                }
                Event::MessageEnded {
                    key,
                    reason: EndReason::Removed,
                } => self.ledger.message_removed(&address(&key)),
                Event::MessageEnded { key, .. } => drop(maybe_ended.insert(address(&key))),
                Event::MessageReplaced {
                    key,
                    by_this_client,
                } => self.ledger.message_replaced(&address(&key), by_this_client),
                _ => self
                    .ledger
                    .settings_announced(&notice.display, notice.settings),
            }
        }
        self.forget_ended(maybe_ended).await;
        Ok(())
    }

    /// Sends the queued updates. Those that an outage blocks stay queued.
    pub async fn send(&mut self) -> Outcome {
        for (name, sent) in self.send_waiting().await? {
            self.outages.entry(name).or_default().tolerate(&sent)?;
        }
        Ok(())
    }

    /// Like [`send`](Self::send), but also waits until the updates have reached the hardware.
    pub async fn send_and_flush(&mut self) -> Outcome {
        for (name, sent) in self.send_waiting().await? {
            let shown = match sent {
                Ok(()) => self.displays[&name].flush().await,
                failure => failure,
            };
            self.outages.entry(name).or_default().tolerate(&shown)?;
        }
        Ok(())
    }

    pub fn take_rejections(&mut self) -> Vec<Rejection> {
        take(&mut self.rejections)
    }

    /// Sends the queued updates, then withdraws and returns the messages that end with this
    /// program. Fails if a display that was used cannot be flushed.
    pub async fn finish(&mut self) -> Outcome<Vec<QueuedUpdate>> {
        // A round trip ensures that events already in flight have arrived.
        self.client.version().await.ok();
        tokio::task::yield_now().await;
        let notices = Vec::from_iter(std::iter::from_fn(|| self.notices.1.try_recv().ok()));
        self.handle(notices).await?;

        for (name, sent) in self.send_waiting().await? {
            sent?;
            self.outages.entry(name).or_default();
        }
        let ours = self.ledger.ours();
        let ending = Vec::from_iter(ours.filter(|it| it.update.is_until_disconnect()).cloned());
        for QueuedUpdate { update, .. } in &ending {
            self.call(&Update::withdrawal(update.address.clone()), None)
                .await?;
        }
        for (name, display) in &self.displays {
            if self.outages.contains_key(name) {
                display.flush().await?;
            }
        }
        Ok(ending)
    }

    /// Forgets the messages that have ended. Checks the daemon's list, because an event may be
    /// about an earlier message under a key that has since been posted again. If the daemon has
    /// stopped meanwhile, the order of the event and the post decides.
    async fn forget_ended(&mut self, mut addresses: HashSet<Address>) {
        let newer = take(&mut self.newer_than_notices);
        addresses.retain(|address| self.ledger.last_sent(address).is_some());
        for (name, display) in &self.displays {
            if addresses.iter().any(|address| address.display == *name) {
                let Ok(messages) = display.messages().await else {
                    addresses.retain(|it| it.display != *name || !newer.contains(it));
                    continue;
                };
                for message in messages {
                    addresses.remove(&Address::message(name, &message.key));
                }
            }
        }
        for address in addresses {
            self.ledger.forget(&address);
        }
    }

    /// Returns the result for each display. After an outage, its other updates stay queued.
    async fn send_waiting(&mut self) -> Outcome<BTreeMap<String, client::Result<()>>> {
        let mut queue = Backlog::default();
        queue.extend(self.ledger.replays());
        queue.extend(take(&mut self.waiting).into_entries());
        let mut results: BTreeMap<String, client::Result<()>> = BTreeMap::new();
        for mut entry in queue.into_entries() {
            // An outage must not make a message such as a doorbell last longer or show late.
            let time_left = entry.time_left(Instant::now());
            entry.update.is_withdrawal |= time_left == Some(Duration::ZERO);
            if entry.is_replay && entry.update.is_withdrawal {
                self.ledger.forget(&entry.update.address);
                continue;
            }
            let name = entry.update.address.display.clone();
            let sent = match results.get(&name) {
                Some(outage @ Err(_)) => outage.clone(),
                _ => self.call_with_fallback(&mut entry.update, time_left).await,
            };
            match &sent {
                Ok(()) => {
                    if !self.notices.1.is_empty() {
                        self.newer_than_notices.insert(entry.update.address.clone());
                    }
                    self.ledger.record(entry);
                }
                Err(error) if self.is_refusal(&name, error) => {
                    self.reject(entry, error.to_string());
                    continue;
                }
                Err(error) if !is_transient(error) => return Err(error.clone().into()),
                // A replay need not be queued, because the ledger still has it.
                Err(_) => self.waiting.extend((!entry.is_replay).then_some(entry)),
            }
            results.insert(name, sent);
        }
        for entry in self.waiting.take_excess().into_entries() {
            self.reject(entry, "too many keys are waiting for the daemon".into());
        }
        Ok(results)
    }

    /// Whether the update itself caused the error. It did not if a display that we subscribe to is
    /// missing, because that display may return.
    fn is_refusal(&self, display: &str, error: &client::Error) -> bool {
        match error.kind() {
            ErrorKind::InvalidArgs | ErrorKind::LimitsExceeded | ErrorKind::NotSupported => true,
            ErrorKind::UnknownDisplay => !self.displays.contains_key(display),
            _ => false,
        }
    }

    fn reject(&mut self, entry: QueuedUpdate, cause: String) {
        let mut update = entry.update;
        if entry.is_replay {
            self.ledger.forget(&update.address);
        }
        update.fallback = None;
        self.rejections.push(Rejection { update, cause });
    }

    async fn call_with_fallback(
        &mut self,
        update: &mut Update,
        timeout: Option<Duration>,
    ) -> client::Result<()> {
        let name = &update.address.display;
        if !self.displays.contains_key(name) {
            let display = self.client.display(name).await?;
            self.follow(&display).await?;
        }
        match self.call(update, timeout).await {
            Err(error) if update.fallback.is_some() && self.is_refusal(name, &error) => {
                let rejection = Rejection {
                    update: update.clone(),
                    cause: error.to_string(),
                };
                update.settings = update.fallback.take().unwrap_or_default();
                self.call(update, timeout).await?;
                self.rejections.push(rejection);
                Ok(())
            }
            sent => sent,
        }
    }

    /// Sends one update. Its display must already be followed.
    async fn call(&self, update: &Update, timeout: Option<Duration>) -> client::Result<()> {
        let display = &self.displays[&update.address.display];
        match &update.address.subject {
            Subject::Message(key) if update.is_withdrawal => display.withdraw(key).await,
            Subject::Message(key) => {
                let mut options = flags::message_options(&update.settings);
                options.timeout = timeout;
                display.post(key, &update.text, &options).await
            }
            Subject::RestingText if update.settings.is_empty() => {
                display.set_text(&update.text).await
            }
            Subject::RestingText => {
                let text = vec![("text", Value::Text(update.text.clone()))];
                flags::set_properties(display, &[update.settings.clone(), text].concat()).await
            }
            Subject::Property(_) => flags::set_properties(display, &update.settings).await,
        }
    }
}

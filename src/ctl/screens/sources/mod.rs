//! Reading the sources. Each read is a task of its own, so that no screen waits for another.

mod command;
mod local;
mod shell;
mod supervisor;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

pub use self::local::unknown_name;
use self::shell::Process;
pub use self::supervisor::supervise_if_asked;
use super::engine::ReadEvent;
use super::reading::SourceReading;
use super::screen::{Probe, ShellCommand, Source};
use crate::common::mutex::lock;
use crate::common::stats::{Item, Machine, Selection};
use crate::common::{duration, file};

/// Long enough to measure a rate, short enough to seem immediate.
const FIRST_INTERVAL: Duration = Duration::from_millis(250);
/// How long to wait for killed commands to exit.
const EXIT_WAIT: Duration = Duration::from_secs(1);
/// Reads block while this many events are queued.
const QUEUED_EVENTS: usize = 256;

/// Runs the reads for one list of screens, which are identified by index.
pub struct Readers {
    tasks: JoinSet<()>,
    sender: mpsc::Sender<(usize, ReadEvent)>,
    receiver: mpsc::Receiver<(usize, ReadEvent)>,
    /// Dropping it ends every read.
    running: watch::Sender<()>,
    /// One for each `stat` screen, holding its previous sample.
    machines: HashMap<usize, Arc<Mutex<Machine>>>,
}

/// Where one read sends its events.
struct EventSender {
    screen: usize,
    sender: mpsc::Sender<(usize, ReadEvent)>,
    running: watch::Receiver<()>,
}

impl Readers {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel(QUEUED_EVENTS);
        Self {
            tasks: JoinSet::new(),
            sender,
            receiver,
            running: watch::Sender::new(()),
            machines: HashMap::new(),
        }
    }

    /// Starts to read a screen's source. The engine reads the clock itself.
    pub fn start(&mut self, screen: usize, source: &Source) {
        while self.tasks.try_join_next().is_some() {}
        let events = EventSender {
            screen,
            sender: self.sender.clone(),
            running: self.running.subscribe(),
        };
        match source.clone() {
            Source::None | Source::Clock(_) => {}
            Source::Follow { command, .. } => drop(self.tasks.spawn(events.run(command, None))),
            Source::Polled {
                probe, time_limit, ..
            } => self.start_probe(probe, time_limit, events),
        }
    }

    /// Waits for events, and returns each with its screen's index. Cancel safe.
    pub async fn events(&mut self) -> Vec<(usize, ReadEvent)> {
        let mut events = Vec::new();
        self.receiver.recv_many(&mut events, QUEUED_EVENTS).await;
        events
    }

    /// Cancels every read, and waits for the commands and their children to exit.
    pub async fn stop(self) {
        drop((self.running, self.receiver));
        let _ = timeout(EXIT_WAIT, self.tasks.join_all()).await;
    }

    fn start_probe(&mut self, probe: Probe, time_limit: Duration, events: EventSender) {
        match probe {
            Probe::Command(command) => self.tasks.spawn(events.run(command, Some(time_limit))),
            Probe::File { path, folder } => {
                let read = move || local::read_file(&path, &folder);
                self.tasks.spawn(events.read_on_thread(read, time_limit))
            }
            Probe::Stat(item, selection) => {
                let is_first = !self.machines.contains_key(&events.screen);
                let machine = self.machine(events.screen, &selection);
                let read = move || local::read_stat(&mut lock(&machine), item, &selection);
                self.tasks.spawn(async move {
                    if is_first && item.is_rate() {
                        sleep(FIRST_INTERVAL).await;
                    }
                    // A network disk may hang, and some sensors take most of a second.
                    if matches!(item, Item::Disk | Item::Temperature) {
                        return events.read_on_thread(read, time_limit).await;
                    }
                    events.send_result(read()).await;
                    events.send(ReadEvent::Ended).await;
                })
            }
        };
    }

    fn machine(&mut self, screen: usize, selection: &Selection) -> Arc<Mutex<Machine>> {
        let new = || Arc::new(Mutex::new(Machine::new(selection.clone())));
        self.machines.entry(screen).or_insert_with(new).clone()
    }
}

impl EventSender {
    async fn send(&self, event: ReadEvent) {
        let _ = self.sender.send((self.screen, event)).await;
    }

    async fn send_result(&self, result: Result<SourceReading, String>) {
        self.send(result.map_or_else(ReadEvent::Failure, ReadEvent::Reading))
            .await;
    }

    /// Does `work`, unless the readers are stopped first.
    async fn while_running(&self, work: impl Future<Output = ()>) {
        let mut running = self.running.clone();
        tokio::select! {
            () = work => {}
            _ = running.changed() => {}
        }
    }

    /// Runs a `command`, or with no time limit, a `follow`.
    async fn run(self, command: ShellCommand, time_limit: Option<Duration>) {
        match Process::start(&command) {
            Ok(mut process) => {
                let read = async {
                    match time_limit {
                        Some(limit) => {
                            self.send_result(command::read_all(&mut process, limit).await)
                                .await
                        }
                        None => command::follow(&mut process, &self).await,
                    }
                };
                self.while_running(read).await;
                process.end().await;
            }
            Err(cause) => self.send(ReadEvent::Failure(cause)).await,
        }
        self.send(ReadEvent::Ended).await;
    }

    /// A thread cannot be interrupted, so a read that hangs reports a failure at its time limit,
    /// but reports `Ended` only when it returns. That way such threads do not pile up.
    async fn read_on_thread(
        self,
        read: impl FnOnce() -> Result<SourceReading, String> + Send + 'static,
        time_limit: Duration,
    ) {
        let mut thread = tokio::task::spawn_blocking(read);
        let wait = async {
            if let Ok(result) = timeout(time_limit, &mut thread).await {
                let result = result.unwrap_or_else(|error| Err(error.to_string()));
                return self.send_result(result).await;
            }
            let limit = duration::describe(time_limit);
            let cause = format!("reading it exceeded its time-limit of {limit}");
            self.send(ReadEvent::Failure(cause)).await;
            let _ = thread.await;
        };
        self.while_running(wait).await;
        self.send(ReadEvent::Ended).await;
    }
}

/// The reading for what a file holds or a command wrote.
fn output_of(bytes: &[u8]) -> SourceReading {
    // The device tree's files end with a NUL.
    let is_padding = |character: char| character.is_whitespace() || character == '\0';
    SourceReading::Output(file::decode(bytes).trim_matches(is_padding).to_owned())
}

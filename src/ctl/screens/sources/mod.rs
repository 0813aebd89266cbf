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
use self::shell::Run;
pub use self::supervisor::supervise_if_asked;
use super::engine::Answer;
use super::reading::Reading;
use super::screen::{Probe, ShellCommand, Source};
use crate::common::mutex::lock;
use crate::common::stats::{Item, Machine, Selection};
use crate::common::{duration, file};

/// Long enough to measure a rate, short enough to seem immediate.
const FIRST_INTERVAL: Duration = Duration::from_millis(250);
/// How long to wait for commands that have been told to end.
const LAST_WAIT: Duration = Duration::from_secs(1);
/// Beyond this many answers, the reads wait.
const QUEUED_ANSWERS: usize = 256;

/// The reads of one list of screens. A screen is named by its index.
pub struct Readers {
    tasks: JoinSet<()>,
    sender: mpsc::Sender<(usize, Answer)>,
    receiver: mpsc::Receiver<(usize, Answer)>,
    /// Dropping it ends every read.
    running: watch::Sender<()>,
    /// Each keeps the previous sample of one screen.
    machines: HashMap<usize, Arc<Mutex<Machine>>>,
}

/// Where one read sends its answers.
struct Answers {
    screen: usize,
    sender: mpsc::Sender<(usize, Answer)>,
    running: watch::Receiver<()>,
}

impl Readers {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel(QUEUED_ANSWERS);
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
        let answers = Answers {
            screen,
            sender: self.sender.clone(),
            running: self.running.subscribe(),
        };
        match source.clone() {
            Source::None | Source::Clock(_) => {}
            Source::Follow { command, .. } => drop(self.tasks.spawn(answers.run(command, None))),
            Source::Polled {
                probe, time_limit, ..
            } => self.start_probe(probe, time_limit, answers),
        }
    }

    /// Waits for answers, and gives each with its screen. It suits `select!`.
    pub async fn answers(&mut self) -> Vec<(usize, Answer)> {
        let mut answers = Vec::new();
        self.receiver.recv_many(&mut answers, QUEUED_ANSWERS).await;
        answers
    }

    /// Ends every read, and waits until the commands and their children have gone.
    pub async fn stop(self) {
        drop((self.running, self.receiver));
        let _ = timeout(LAST_WAIT, self.tasks.join_all()).await;
    }

    fn start_probe(&mut self, probe: Probe, time_limit: Duration, answers: Answers) {
        match probe {
            Probe::Command(command) => self.tasks.spawn(answers.run(command, Some(time_limit))),
            Probe::File { path, folder } => {
                let read = move || local::read_file(&path, &folder);
                self.tasks.spawn(answers.read_on_thread(read, time_limit))
            }
            Probe::Stat(item, sources) => {
                let is_first = !self.machines.contains_key(&answers.screen);
                let machine = self.machine(answers.screen, &sources);
                let read = move || local::read_stat(&mut lock(&machine), item, &sources);
                self.tasks.spawn(async move {
                    if is_first && item.is_rate() {
                        sleep(FIRST_INTERVAL).await;
                    }
                    // A network disk may hang, and some sensors take most of a second.
                    if matches!(item, Item::Disk | Item::Temperature) {
                        return answers.read_on_thread(read, time_limit).await;
                    }
                    answers.send_result(read()).await;
                    answers.send(Answer::Ended).await;
                })
            }
        };
    }

    fn machine(&mut self, screen: usize, sources: &Selection) -> Arc<Mutex<Machine>> {
        let new = || Arc::new(Mutex::new(Machine::new(sources.clone())));
        self.machines.entry(screen).or_insert_with(new).clone()
    }
}

impl Answers {
    async fn send(&self, answer: Answer) {
        let _ = self.sender.send((self.screen, answer)).await;
    }

    async fn send_result(&self, result: Result<Reading, String>) {
        self.send(result.map_or_else(Answer::Failure, Answer::Reading))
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
        match Run::start(&command) {
            Ok(mut run) => {
                let read = async {
                    match time_limit {
                        Some(limit) => {
                            self.send_result(command::read_all(&mut run, limit).await)
                                .await
                        }
                        None => command::follow(&mut run, &self).await,
                    }
                };
                self.while_running(read).await;
                run.end().await;
            }
            Err(cause) => self.send(Answer::Failure(cause)).await,
        }
        self.send(Answer::Ended).await;
    }

    /// A thread cannot be interrupted, so a read that hangs fails at its limit but ends only when
    /// it returns. That way such threads do not pile up.
    async fn read_on_thread(
        self,
        read: impl FnOnce() -> Result<Reading, String> + Send + 'static,
        time_limit: Duration,
    ) {
        let mut thread = tokio::task::spawn_blocking(read);
        let wait = async {
            if let Ok(result) = timeout(time_limit, &mut thread).await {
                let result = result.unwrap_or_else(|error| Err(error.to_string()));
                return self.send_result(result).await;
            }
            let limit = duration::describe(time_limit);
            let cause = format!("reading it outlasted its time-limit of {limit}");
            self.send(Answer::Failure(cause)).await;
            let _ = thread.await;
        };
        self.while_running(wait).await;
        self.send(Answer::Ended).await;
    }
}

/// The reading for what a file holds or a command wrote.
fn output_of(bytes: &[u8]) -> Reading {
    // The device tree's files end with a NUL.
    let is_padding = |character: char| character.is_whitespace() || character == '\0';
    Reading::Output(file::decode(bytes).trim_matches(is_padding).to_owned())
}

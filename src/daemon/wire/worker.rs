//! The thread that writes one display. It always takes the newest frame, so slow hardware drops
//! stale frames and delays nobody else.

use std::{
    io,
    sync::{Arc, Condvar, Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use super::{Commons, Connection, Fault, SharedEmulator, Wiring, lock};
use crate::common::frame::Frame;
use crate::daemon::chip::{Chain, Shadow};

/// How long a new worker waits for old ones to let go of their devices.
const HANDOVER: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub enum Target {
    Hardware(Box<Wiring>),
    Emulated(SharedEmulator),
}

pub struct Job {
    pub frame: Frame,
    /// Whether to write everything, not only what changed.
    pub rewrite: bool,
    /// Comes back in the report.
    pub ticket: u64,
}

/// What a worker has done since it was last asked.
#[derive(Default)]
pub struct Report {
    /// The newest job that reached the wire.
    pub done: Option<u64>,
    /// Set if the latest job failed.
    pub fault: Option<Fault>,
    pub frames: u64,
    pub bytes: u64,
    pub errors: u64,
}

impl Report {
    fn add(&mut self, ticket: u64, written: Result<u64, Fault>) {
        match &written {
            Ok(bytes) => {
                self.done = Some(ticket);
                self.frames += u64::from(*bytes > 0);
                self.bytes += bytes;
            }
            Err(_) => self.errors += 1,
        }
        self.fault = written.err();
    }
}

/// Where the event loop and the thread leave things for each other.
struct Desk {
    job: Option<Job>,
    report: Report,
    /// When the thread last got anywhere.
    progress: Instant,
    /// Whether the event loop wants to be woken by a success.
    awaited: bool,
    retiring: bool,
    ended: bool,
}

#[derive(Clone)]
pub struct Worker(Arc<(Mutex<Desk>, Condvar)>);

impl Worker {
    /// Starts the thread, which opens no device before its first job and before `predecessors`
    /// have ended. It calls `notify` after a job that fails or is awaited.
    pub fn spawn(
        chain: Chain,
        target: Target,
        commons: Arc<Commons>,
        predecessors: Vec<Worker>,
        notify: impl Fn() + Send + 'static,
    ) -> io::Result<Worker> {
        let desk = Desk {
            job: None,
            report: Report::default(),
            progress: Instant::now(),
            awaited: true,
            retiring: false,
            ended: false,
        };
        let worker = Worker(Arc::new((Mutex::new(desk), Condvar::new())));
        let own = worker.clone();
        thread::Builder::new().name("wire".into()).spawn(move || {
            Worker::join_all(&predecessors, HANDOVER);
            drop(predecessors);
            own.serve(&chain, &target, &commons, notify);
            own.update(|desk| desk.ended = true);
        })?;
        Ok(worker)
    }

    /// Replaces the job that is waiting, if any.
    pub fn submit(&self, mut job: Job) {
        self.update(|desk| {
            job.rewrite |= desk.job.as_ref().is_some_and(|stale| stale.rewrite);
            desk.job = Some(job);
        });
    }

    /// Ends the thread once its job is done.
    pub fn retire(&self) {
        self.update(|desk| desk.retiring = true);
    }

    /// Waits for retired workers to close their devices, for `patience` at most in all.
    pub fn join_all(workers: &[Worker], patience: Duration) {
        let start = Instant::now();
        for Worker(shared) in workers {
            let left = patience.saturating_sub(start.elapsed());
            drop(
                shared
                    .1
                    .wait_timeout_while(lock(&shared.0), left, |desk| !desk.ended),
            );
        }
    }

    pub fn has_ended(&self) -> bool {
        lock(&self.0.0).ended
    }

    /// `awaited` holds for the jobs that end from now on.
    pub fn take_report(&self, awaited: bool) -> Report {
        let mut desk = lock(&self.0.0);
        desk.awaited = awaited;
        std::mem::take(&mut desk.report)
    }

    /// How long ago a job began or a burst went out.
    pub fn since_progress(&self) -> Duration {
        lock(&self.0.0).progress.elapsed()
    }

    fn update(&self, change: impl FnOnce(&mut Desk)) {
        change(&mut lock(&self.0.0));
        self.0.1.notify_all();
    }

    fn next_job(&self) -> Option<Job> {
        let (desk, changed) = &*self.0;
        let desk = changed.wait_while(lock(desk), |desk| desk.job.is_none() && !desk.retiring);
        let mut desk = desk.unwrap_or_else(PoisonError::into_inner);
        desk.progress = Instant::now();
        desk.job.take()
    }

    fn serve(&self, chain: &Chain, target: &Target, commons: &Commons, notify: impl Fn()) {
        let mut shadow = Shadow::unknown(chain.clone());
        let mut open = None;
        while let Some(job) = self.next_job() {
            let connection = open.take().map(Ok).unwrap_or_else(|| match target {
                Target::Hardware(wiring) => commons.connect(wiring),
                Target::Emulated(emulator) => Ok(emulator.connect()),
            });
            // After a failure the devices are closed, to be opened afresh for the next job.
            let written = connection.and_then(|mut connection| {
                let bytes = self.write(&job, &mut shadow, &mut connection, commons)?;
                open = Some(connection);
                Ok(bytes)
            });
            let mut desk = lock(&self.0.0);
            let news = desk.awaited || written.is_err();
            desk.report.add(job.ticket, written);
            drop(desk);
            if news {
                notify();
            }
        }
    }

    /// Returns how many words were sent.
    fn write(
        &self,
        job: &Job,
        shadow: &mut Shadow,
        connection: &mut Connection,
        commons: &Commons,
    ) -> Result<u64, Fault> {
        let mut sent = 0;
        shadow.update(
            &job.frame,
            job.rewrite,
            connection.link.broadcasts(),
            |bursts| {
                // Two at a time let a link alternate them, and keep a neighbour's wait short.
                for pair in bursts.chunks(2) {
                    let _turn = commons.turns.take(&connection.shares);
                    connection.link.send_all(pair)?;
                    sent += pair
                        .iter()
                        .map(|burst| burst.words.len() as u64)
                        .sum::<u64>();
                    lock(&self.0.0).progress = Instant::now();
                }
                Ok(())
            },
        )?;
        Ok(sent)
    }
}

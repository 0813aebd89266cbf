//! The thread that writes one display. It always takes the newest frame, so slow hardware drops
//! stale frames and delays nobody else.

use std::{
    io,
    sync::{Arc, Condvar, Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use super::{
    connect::{Connection, SharedDevices},
    emulated::SharedEmulator,
    fault::Fault,
    wiring::Wiring,
};
use crate::common::mutex::lock;
use crate::daemon::chip::{Chain, Shadow};
use crate::daemon::forecast::Forecast;
use crate::daemon::frame::Frame;

/// How long a new worker waits for old ones to close their devices.
const HANDOVER: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub enum Backend {
    Hardware(Box<Wiring>),
    Emulated(SharedEmulator),
}

pub struct Job {
    pub frame: Frame,
    /// Whether to write everything, not only what changed.
    pub rewrite: bool,
    /// Identifies the job in the report.
    pub ticket: u64,
    /// What to write afterwards, until another job arrives or a write fails.
    pub forecast: Forecast,
}

impl Job {
    /// The job of writing the newest frame of the forecast that is due at `now`.
    fn follow_up(mut self, now: Duration) -> Job {
        Job {
            frame: self.forecast.take_due(now).unwrap_or(self.frame),
            rewrite: false,
            ..self
        }
    }
}

/// What a worker has done since it was last asked.
#[derive(Default)]
pub struct Report {
    /// The newest job that reached the wire.
    pub done: Option<u64>,
    /// Set if the latest job failed.
    pub fault: Option<Fault>,
    /// A side effect of the wiring. A worker reports it once.
    pub warning: Option<String>,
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
struct Mailbox {
    job: Option<Job>,
    report: Report,
    /// When the thread last began a job, or a piece of one.
    progress: Instant,
    /// Whether to wake the event loop after a successful job, and not only after a failed one.
    awaited: bool,
    retiring: bool,
    ended: bool,
}

#[derive(Clone)]
pub struct Worker(Arc<(Mutex<Mailbox>, Condvar)>);

impl Worker {
    /// Starts the thread, which opens no device before its first job and before `predecessors`
    /// have ended. The times of forecasts count from `start`. The thread calls `notify` after a job that
    /// fails or is awaited.
    pub fn spawn(
        chain: Chain,
        backend: Backend,
        shared: Arc<SharedDevices>,
        predecessors: Vec<Worker>,
        start: Instant,
        notify: impl Fn() + Send + 'static,
    ) -> io::Result<Worker> {
        let mailbox = Mailbox {
            job: None,
            report: Report::default(),
            progress: Instant::now(),
            awaited: true,
            retiring: false,
            ended: false,
        };
        let worker = Worker(Arc::new((Mutex::new(mailbox), Condvar::new())));
        let own = worker.clone();
        thread::Builder::new().name("wire".into()).spawn(move || {
            Worker::join_all(&predecessors, HANDOVER);
            drop(predecessors);
            own.serve(&chain, &backend, &shared, start, notify);
            own.update(|mailbox| mailbox.ended = true);
        })?;
        Ok(worker)
    }

    /// Replaces the job that is waiting, if any.
    pub fn submit(&self, mut job: Job) {
        self.update(|mailbox| {
            job.rewrite |= mailbox.job.as_ref().is_some_and(|stale| stale.rewrite);
            mailbox.job = Some(job);
        });
    }

    /// Ends the thread once its job is done.
    pub fn retire(&self) {
        self.update(|mailbox| mailbox.retiring = true);
    }

    /// Waits for retired workers to close their devices, for at most `timeout` in all.
    pub fn join_all(workers: &[Worker], timeout: Duration) {
        let start = Instant::now();
        for Worker(inner) in workers {
            let left = timeout.saturating_sub(start.elapsed());
            drop(
                inner
                    .1
                    .wait_timeout_while(lock(&inner.0), left, |mailbox| !mailbox.ended),
            );
        }
    }

    pub fn has_ended(&self) -> bool {
        lock(&self.0.0).ended
    }

    /// `awaited` says whether to notify when a later job succeeds.
    pub fn take_report(&self, awaited: bool) -> Report {
        let mut mailbox = lock(&self.0.0);
        mailbox.awaited = awaited;
        std::mem::take(&mut mailbox.report)
    }

    /// How long ago the thread began a job, or a piece of one.
    pub fn since_progress(&self) -> Duration {
        lock(&self.0.0).progress.elapsed()
    }

    fn update(&self, change: impl FnOnce(&mut Mailbox)) {
        change(&mut lock(&self.0.0));
        self.0.1.notify_all();
    }

    /// Waits for a job, or for the next frame in the forecast of the `previous` one. Returns
    /// `None` when the thread should end.
    fn next_job(&self, previous: Option<Job>, start: Instant) -> Option<Job> {
        let (mailbox, changed) = &*self.0;
        let due = previous.as_ref().and_then(|job| job.forecast.first_due());
        let timeout = due.map_or(Duration::MAX, |due| due.saturating_sub(start.elapsed()));
        let is_idle = |mailbox: &mut Mailbox| mailbox.job.is_none() && !mailbox.retiring;
        let woken = changed.wait_timeout_while(lock(mailbox), timeout, is_idle);
        let (mut mailbox, _) = woken.unwrap_or_else(PoisonError::into_inner);
        mailbox.progress = Instant::now();
        let previous = previous.filter(|_| !mailbox.retiring);
        let follow_up = || Some(previous?.follow_up(start.elapsed()));
        mailbox.job.take().or_else(follow_up)
    }

    fn serve(
        &self,
        chain: &Chain,
        backend: &Backend,
        shared: &SharedDevices,
        start: Instant,
        notify: impl Fn(),
    ) {
        let mut shadow = Shadow::unknown(chain.clone());
        let mut open = None;
        let mut warned = false;
        let mut previous = None;
        while let Some(job) = self.next_job(previous.take(), start) {
            let warn = |warning| {
                if !std::mem::replace(&mut warned, true) {
                    lock(&self.0.0).report.warning = Some(warning);
                }
            };
            let connection = open.take().map(Ok).unwrap_or_else(|| match backend {
                Backend::Hardware(wiring) => shared.connect(wiring, warn),
                Backend::Emulated(emulator) => Ok(Connection::unshared(emulator.clone())),
            });
            // After a failure the devices are closed, to be opened afresh for the next job.
            let written = connection.and_then(|mut connection| {
                let bytes = self.write(&job, &mut shadow, &mut connection, shared)?;
                open = Some(connection);
                Ok(bytes)
            });
            let ticket = job.ticket;
            previous = written.is_ok().then_some(job);
            let mut mailbox = lock(&self.0.0);
            let must_notify = mailbox.awaited || written.is_err();
            mailbox.report.add(ticket, written);
            drop(mailbox);
            if must_notify {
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
        shared: &SharedDevices,
    ) -> Result<u64, Fault> {
        let Connection {
            transport, shares, ..
        } = connection;
        let acquire = || {
            let grant = shared.acquire(shares);
            lock(&self.0.0).progress = Instant::now();
            grant
        };
        let mut sent = 0;
        shadow.update(&job.frame, job.rewrite, transport.broadcasts(), |bursts| {
            sent += bursts.iter().map(|burst| burst.words.len()).sum::<usize>();
            transport.send(bursts, &acquire)
        })?;
        Ok(sent as u64)
    }
}

//! The event loop's side of a display's worker thread: submits frames and tracks the device's
//! health.

use std::{io, time::Duration};

use tracing::{debug, error, info, warn};

use super::timing::{HANG_TIMEOUT, HangDetector, next_multiple};
use super::workers::Workers;
use crate::daemon::config::DisplayConfig;
use crate::daemon::forecast::Forecast;
use crate::daemon::frame::Frame;
use crate::daemon::scene::{Scene, Time};
use crate::daemon::wire::{Backend, Fault, Job, SharedEmulator, Worker};

/// How often a failed display is tried again.
const RETRY: Duration = Duration::from_secs(1);
/// How often a busy worker is checked for a hang.
const CHECK: Duration = Duration::from_secs(1);
/// The limits of a forecast. A hang during one is noticed only once it has ended.
const FORECAST_TIME: Duration = Duration::from_secs(1);
const FORECAST_FRAMES: usize = 32;

enum Health {
    Starting,
    Ok,
    Failed { cause: Fault, retry_at: Time },
}

#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub frames: u64,
    pub bytes: u64,
    pub errors: u64,
    pub recoveries: u64,
}

pub struct Output {
    name: String,
    worker: Worker,
    emulator: Option<SharedEmulator>,
    state: Health,
    /// The frame to show, rotated if the display is mounted upside down.
    frame: Option<Frame>,
    /// The frames that follow it. The worker has a copy, and shows them by itself.
    forecast: Forecast,
    rewrite: bool,
    /// Whatever the worker must be told gets the next ticket number, which makes `poll` submit a job.
    /// These are the newest ticket, the newest that was submitted, and the newest that has been
    /// written to the device.
    wanted: u64,
    submitted: u64,
    done: u64,
    /// Checked only while the worker is busy.
    hang: HangDetector,
    refresh: Option<Duration>,
    refresh_at: Option<Time>,
    pub statistics: Statistics,
}

impl Output {
    pub fn new(config: &DisplayConfig, workers: &Workers, now: Time) -> io::Result<Output> {
        let chain = config.panel.chain.clone();
        let (backend, emulator) = match &config.wiring {
            Some(wiring) => (Backend::Hardware(Box::new(wiring.clone())), None),
            None => {
                let emulator = SharedEmulator::new(&chain);
                (Backend::Emulated(emulator.clone()), Some(emulator))
            }
        };
        let reported = workers.reported.clone();
        let notify = move || reported.notify_one();
        Ok(Output {
            name: config.name.clone(),
            worker: Worker::spawn(
                chain,
                backend,
                workers.devices.clone(),
                workers.retired.clone(),
                workers.start,
                notify,
            )?,
            emulator,
            state: Health::Starting,
            frame: None,
            forecast: Forecast::default(),
            rewrite: false,
            wanted: 0,
            submitted: 0,
            done: 0,
            hang: HangDetector::new(CHECK, now),
            refresh: config.refresh,
            refresh_at: next_refresh(config.refresh, now),
            statistics: Statistics::default(),
        })
    }

    /// Starts a new worker for different hardware. Tickets and statistics carry over.
    pub fn rewire(
        &mut self,
        config: &DisplayConfig,
        workers: &Workers,
        now: Time,
    ) -> io::Result<()> {
        *self = Output {
            wanted: self.wanted,
            submitted: self.done,
            done: self.done,
            statistics: self.statistics,
            ..Output::new(config, workers, now)?
        };
        Ok(())
    }

    pub fn set_refresh(&mut self, period: Option<Duration>, now: Time) {
        (self.refresh, self.refresh_at) = (period, next_refresh(period, now));
    }

    pub fn emulator(&self) -> Option<&SharedEmulator> {
        self.emulator.as_ref()
    }

    /// The `State` property.
    pub fn state(&self) -> &'static str {
        match self.state {
            Health::Starting => "starting",
            Health::Ok => "ok",
            Health::Failed { .. } => "failed",
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &self.state {
            Health::Failed { cause, .. } => Some(cause),
            Health::Starting | Health::Ok => None,
        }
    }

    /// Returns the ticket of the latest change.
    pub fn ticket(&self) -> u64 {
        self.wanted
    }

    pub fn has_written(&self, ticket: u64) -> bool {
        self.done >= ticket
    }

    pub fn rewrite(&mut self) {
        self.rewrite = true;
        self.wanted += 1;
    }

    /// Makes the scene's frame the one to show. Returns whether that is a new frame, or the forecast
    /// has advanced.
    pub(super) fn show(&mut self, scene: &Scene, now: Time) -> bool {
        let new = mounted(scene.frame(), scene);
        let foreseen = self.forecast.take_due(now);
        let is_unforeseen = foreseen.as_ref().or(self.frame.as_ref()) != Some(&new);
        if is_unforeseen {
            self.forecast = Forecast::default();
            self.wanted += 1;
        }
        self.frame = Some(new);
        is_unforeseen || foreseen.is_some()
    }

    /// Gives a working device a forecast of the scene's motion, unless it still has one.
    pub(super) fn start_forecast(&mut self, scene: &mut Scene, now: Time) {
        if matches!(self.state, Health::Ok) && self.forecast_end().is_none() {
            let frames = scene.upcoming_frames(now + FORECAST_TIME, FORECAST_FRAMES);
            self.wanted += u64::from(!frames.is_empty());
            let mount = |(due, frame)| (due, mounted(frame, scene));
            self.forecast = frames.into_iter().map(mount).collect();
        }
    }

    /// Call this whenever the scene has been changed, even if its present frame has not.
    pub(super) fn cancel_forecast(&mut self) {
        self.wanted += u64::from(self.forecast_end().is_some());
        self.forecast = Forecast::default();
    }

    /// Until when the worker needs no new frame.
    pub(super) fn forecast_end(&self) -> Option<Time> {
        self.forecast.last_due()
    }

    /// Reads the worker's report, and submits a job if one is due.
    ///
    /// If `awaited`, the worker wakes the event loop for its next report; otherwise the report is
    /// read at the next poll. A report is always awaited if it may change the state, or if the
    /// display is emulated, since the demo draws the emulator as soon as it changes.
    pub(super) fn poll(&mut self, now: Time, awaited: bool) {
        let awaited = awaited || !matches!(self.state, Health::Ok) || self.emulator.is_some();
        self.read_report(awaited, now);
        if self.is_busy()
            && now >= self.hang.next_check()
            && self.hang.has_hung(self.worker.since_progress(), now)
        {
            self.statistics.errors += 1;
            let cause = format!(
                "the device has not answered for {} s",
                HANG_TIMEOUT.as_secs()
            );
            let remedy = "`dmesg` may say why its driver hangs.";
            self.fail(Fault::new(cause, remedy), now);
        }
        if self.refresh_at.is_some_and(|due| due <= now) {
            self.refresh_at = next_refresh(self.refresh, now);
            self.rewrite();
        }
        match &mut self.state {
            Health::Failed { retry_at, .. } if now >= *retry_at => *retry_at = now + RETRY,
            Health::Starting | Health::Ok if self.wanted > self.submitted => {}
            _ => return,
        }
        self.submit(now);
    }

    pub(super) fn next_poll(&self) -> Option<Time> {
        match self.state {
            Health::Failed { retry_at, .. } => Some(retry_at),
            _ => self
                .refresh_at
                .into_iter()
                .chain(self.is_busy().then(|| self.hang.next_check()))
                .min(),
        }
    }

    /// Shows `last`, and tells the worker to exit afterwards.
    pub(super) fn retire(&self, last: &Scene) -> Worker {
        self.worker.submit(Job {
            frame: mounted(last.frame(), last),
            rewrite: false,
            ticket: self.wanted,
            forecast: Forecast::default(),
        });
        self.worker.retire();
        self.worker.clone()
    }

    fn is_busy(&self) -> bool {
        self.fault().is_none() && self.submitted > self.done
    }

    fn submit(&mut self, now: Time) {
        let Some(frame) = self.frame.clone() else {
            return;
        };
        if !self.is_busy() {
            self.hang = HangDetector::new(CHECK, now);
        }
        self.submitted = self.wanted;
        let rewrite = std::mem::take(&mut self.rewrite);
        self.worker.submit(Job {
            frame,
            rewrite,
            ticket: self.wanted,
            forecast: self.forecast.clone(),
        });
    }

    fn read_report(&mut self, awaited: bool, now: Time) {
        let report = self.worker.take_report(awaited);
        if let Some(warning) = report.warning {
            warn!("display {:?}: {warning}", self.name);
        }
        self.statistics.frames += report.frames;
        self.statistics.bytes += report.bytes;
        self.statistics.errors += report.errors;
        self.done = report.done.unwrap_or(self.done);
        if let Some(cause) = report.fault {
            self.fail(cause, now);
        } else if report.done.is_some() {
            self.succeed();
        }
    }

    fn succeed(&mut self) {
        match std::mem::replace(&mut self.state, Health::Ok) {
            Health::Starting => info!("display {:?} is ready", self.name),
            Health::Failed { .. } => {
                self.statistics.recoveries += 1;
                info!("display {:?} has recovered", self.name);
            }
            Health::Ok => {}
        }
        if let Some(emulator) = &self.emulator {
            debug!("display {:?} shows:{}", self.name, emulator.picture());
        }
    }

    fn fail(&mut self, cause: Fault, now: Time) {
        if self.fault() != Some(&cause) {
            error!("display {:?}: {cause}", self.name);
        }
        self.cancel_forecast();
        self.state = Health::Failed {
            cause,
            retry_at: now + RETRY,
        };
    }
}

fn mounted(frame: Frame, scene: &Scene) -> Frame {
    match scene.panel().upside_down {
        true => frame.turned(),
        false => frame,
    }
}

fn next_refresh(period: Option<Duration>, now: Time) -> Option<Time> {
    period.map(|period| next_multiple(period, now))
}

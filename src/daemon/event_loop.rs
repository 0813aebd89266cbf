//! The one thread that serves the bus. It sleeps until a message, a worker or an alarm wakes it.

use std::{
    convert::Infallible,
    path::PathBuf,
    pin::{Pin, pin},
    sync::Arc,
    time::Duration,
};

use futures_util::{
    FutureExt,
    future::{Fuse, FusedFuture},
};
use tokio::{
    select,
    signal::unix::{Signal, SignalKind, signal},
    sync::Notify,
    task::yield_now,
};
use tracing::info;

use super::{
    Error,
    config::{DisplayConfig, Source},
    connection::{BusChoice, Connection, READ_AHEAD},
    core::{Core, Workers},
    dbus::{BUS_NAME, Service},
    scene::Time,
    state::StateFile,
    systemd::Systemd,
    wire::Worker,
};
use crate::common::alarm::{Alarm, Tick, WallAlarm};

/// How long the exit waits for a device that may be stuck.
const LAST_FRAME: Duration = Duration::from_millis(1500);
/// How long a write to the bus may take before the watchdog goes unfed.
const STALLED: Duration = Duration::from_secs(5);

pub struct Setup {
    pub source: Source,
    pub bus: BusChoice,
    pub state_file: Option<PathBuf>,
}

type Sending = Pin<Box<dyn Future<Output = zbus::Result<()>>>>;

struct Daemon {
    core: Core,
    service: Service,
    connection: Connection,
    /// The write to the bus that is under way, and when it began. No call is served meanwhile, but
    /// the displays go on.
    sending: Fuse<Sending>,
    sending_since: Time,
    alarm: Alarm,
    /// Only while a display has a schedule.
    minutes: Option<WallAlarm>,
    reported: Arc<Notify>,
    hangup: Signal,
    systemd: Systemd,
    state: Option<StateFile>,
}

/// Serves until SIGTERM, SIGINT or the end of `companion`, which runs from when the name is ours.
/// `observe` sees the displays after every change.
pub async fn run(
    setup: Setup,
    observe: impl FnMut(&Core),
    companion: impl Future<Output = ()>,
) -> Result<(), Error> {
    // This may wait for a pipe, so it comes while signals still have their default effect.
    let configs = setup.source.load()?;
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    // Raced against everything else, so that not even a bus that takes no data can delay it.
    let mut stop = pin!(async {
        select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
    });
    let mut daemon = select! {
        daemon = Daemon::start(setup, configs) => daemon?,
        () = &mut stop => return Ok(()),
    };
    let outcome = select! {
        biased;
        () = stop => Ok(()),
        Err(error) = daemon.serve(observe) => Err(error),
        () = companion => Ok(()),
    };
    daemon.stop();
    outcome
}

impl Daemon {
    async fn start(setup: Setup, configs: Vec<DisplayConfig>) -> Result<Daemon, Error> {
        let hangup = signal(SignalKind::hangup())?;
        let mut connection = Connection::open(&setup.bus).await?;
        // From here on we are the only daemon, and may touch devices and the state file.
        let early = connection.take_name().await?;
        info!("dotmatrixd {} serves {BUS_NAME}", env!("CARGO_PKG_VERSION"));

        let (alarm, workers) = (Alarm::new()?, Workers::default());
        let reported = workers.reported.clone();
        let mut core = Core::new(setup.source, configs, workers, alarm.now())?;
        let state = setup
            .state_file
            .map(|path| StateFile::open(path, &mut core));
        let mut service = Service::new(&core);
        service.inbox.extend(early);
        Ok(Daemon {
            state: state.transpose()?,
            core,
            service,
            connection,
            sending: Fuse::terminated(),
            sending_since: Time::ZERO,
            alarm,
            minutes: None,
            reported,
            hangup,
            systemd: Systemd::ready(),
        })
    }

    async fn serve(&mut self, mut observe: impl FnMut(&Core)) -> Result<Infallible, Error> {
        loop {
            let now = self.alarm.now();
            let idle = self.sending.is_terminated();
            if idle {
                self.service.serve(&mut self.core, now);
            }
            self.set_minute_alarm()?;
            self.core.settle(now);
            self.service.relay(&mut self.core);
            if idle {
                self.start_sending(now)?;
            }
            observe(&self.core);
            self.set_alarm(now)?;
            self.wait().await?;
        }
    }

    fn start_sending(&mut self, now: Time) -> Result<(), Error> {
        let outgoing = self.service.take_outgoing(&self.core);
        if outgoing.is_empty() {
            return Ok(());
        }
        let (send, read_first) = (
            self.connection.send(outgoing),
            self.service.counts_replies(),
        );
        let send: Sending = Box::pin(async move {
            if read_first {
                yield_now().await;
            }
            send.await
        });
        (self.sending, self.sending_since) = (send.fuse(), now);
        // Nearly always the socket has room, and that saves a pass through the loop.
        if !read_first && let Some(sent) = (&mut self.sending).now_or_never() {
            sent?;
        }
        Ok(())
    }

    fn set_minute_alarm(&mut self) -> Result<(), Error> {
        let tick = self.core.has_schedule().then_some(Tick::Minute);
        if WallAlarm::set(&mut self.minutes, tick)? {
            self.core.read_clock();
        }
        Ok(())
    }

    fn set_alarm(&mut self, now: Time) -> Result<(), Error> {
        let save = self
            .state
            .as_mut()
            .and_then(|state| state.keep_up(&self.core, now));
        // A bus that never takes our messages again is cured by a restart.
        let stalled = !self.sending.is_terminated() && now - self.sending_since > STALLED;
        let feed = (!stalled)
            .then(|| self.systemd.feed_watchdog(now))
            .flatten();
        let due = [self.core.next_settle(now), save, feed];
        Ok(self.alarm.set(due.into_iter().flatten().min())?)
    }

    async fn wait(&mut self) -> Result<(), Error> {
        let (idle, waiting) = (self.sending.is_terminated(), self.service.inbox.len());
        select! {
            message = self.connection.next(), if waiting < READ_AHEAD.get() => {
                self.service.inbox.push_back(message?);
                self.read_ahead()?;
            }
            sent = &mut self.sending, if !idle => {
                sent?;
                self.read_ahead()?;
                self.service.sent();
            }
            () = yield_now(), if idle && waiting > 0 => {}
            () = self.reported.notified() => {}
            rung = self.alarm.rings() => rung?,
            rung = WallAlarm::rings(&self.minutes) => {
                rung?;
                self.core.read_clock();
            }
            _ = self.hangup.recv() => {
                // The outcome is in the log, which is all that a signal's sender can see.
                self.systemd.reloading(|| self.core.reload(self.alarm.now()).ok());
                self.service.relay(&mut self.core);
            }
        }
        Ok(())
    }

    /// Moves the messages that have already arrived into the inbox.
    fn read_ahead(&mut self) -> Result<(), Error> {
        while self.service.inbox.len() < READ_AHEAD.get()
            && let Some(message) = self.connection.next().now_or_never()
        {
            self.service.inbox.push_back(message?);
        }
        Ok(())
    }

    fn stop(self) {
        self.systemd.stopping();
        let workers = self.core.shut_down();
        if let Some(state) = self.state {
            state.close(&self.core, self.alarm.now());
        }
        Worker::join_all(&workers, LAST_FRAME);
        info!("stopped");
    }
}

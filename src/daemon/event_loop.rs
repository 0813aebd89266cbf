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
use tracing::{info, warn};
use zbus::Message;

use super::{
    Error,
    config::{ConfigFile, DisplayConfig},
    connection::{BusChoice, BusConnection, READ_AHEAD, is_name_lost},
    core::{Core, Workers},
    dbus::{BUS_NAME, Service},
    liveness::Liveness,
    scene::Time,
    state::StateFile,
    systemd::Systemd,
    wire::Worker,
};
use crate::common::alarm::{Alarm, Tick, WallAlarm};

/// How long the exit waits for a device that may be stuck.
const LAST_FRAME: Duration = Duration::from_millis(1500);
/// How long to keep handling the calls queued on a stalled connection before closing it.
const LAST_CALLS: Duration = Duration::from_secs(1);

pub struct Setup {
    pub config_file: ConfigFile,
    pub bus: BusChoice,
    pub state_file: Option<PathBuf>,
}

type Sending = Pin<Box<dyn Future<Output = zbus::Result<()>>>>;
type Connecting = Pin<Box<dyn Future<Output = Result<BusConnection, Error>>>>;

struct Daemon {
    core: Core,
    service: Service,
    bus: BusChoice,
    connection: BusConnection,
    /// The write to the bus in progress. No call is handled meanwhile, but the displays keep
    /// running.
    sending: Fuse<Sending>,
    liveness: Liveness,
    /// The replacement connection, which is opened while the current one is stalled.
    connecting: Fuse<Connecting>,
    alarm: Alarm,
    /// Rings every minute. `None` unless a display has a dimming schedule.
    minutes: Option<WallAlarm>,
    reported: Arc<Notify>,
    hangup: Signal,
    systemd: Systemd,
    state: Option<StateFile>,
}

/// Serves until SIGTERM or SIGINT, or until `companion` finishes. `companion` starts once the bus
/// name is acquired. `observe` is called after every change.
pub async fn run(
    setup: Setup,
    observe: impl FnMut(&Core),
    companion: impl Future<Output = ()>,
) -> Result<(), Error> {
    // This may block on a pipe, so do it while signals still terminate the process.
    let configs = setup.config_file.load()?;
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    // Raced against everything else, so that even a bus that accepts no data cannot delay the exit.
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
        let mut connection = BusConnection::open(&setup.bus).await?;
        // From here on we are the only daemon, and may touch devices and the state file.
        let early = connection.take_name().await?;
        info!("dotmatrixd {} serves {BUS_NAME}", env!("CARGO_PKG_VERSION"));

        let alarm = Alarm::new()?;
        let workers = Workers::new(alarm.start());
        let reported = workers.reported.clone();
        let mut core = Core::new(setup.config_file, configs, workers, alarm.now())?;
        let state = setup
            .state_file
            .map(|path| StateFile::open(path, connection.bus_id(), &mut core));
        let mut service = Service::new(&core);
        service.inbox.extend(early);
        Ok(Daemon {
            state: state.transpose()?,
            core,
            service,
            bus: setup.bus,
            connection,
            sending: Fuse::terminated(),
            liveness: Liveness::default(),
            connecting: Fuse::terminated(),
            alarm,
            minutes: None,
            reported,
            hangup,
            systemd: Systemd::ready(),
        })
    }

    async fn serve(&mut self, mut observe: impl FnMut(&Core)) -> Result<Infallible, Error> {
        loop {
            let idle = self.sending.is_terminated();
            if idle {
                let now = self.alarm.now();
                if self.service.inbox.len() >= READ_AHEAD.get() {
                    self.liveness.extend_probe(now);
                }
                self.service.serve(&mut self.core, now);
            }
            self.set_minute_alarm()?;
            // The calls may have been slow, and the displays' threads have scrolled on meanwhile.
            let now = self.alarm.now();
            self.core.settle(now);
            self.service.relay(&mut self.core);
            if idle {
                self.start_sending(now)?;
            }
            self.check_connection(now);
            observe(&self.core);
            self.set_alarm(now)?;
            self.wait().await?;
        }
    }

    fn start_sending(&mut self, now: Time) -> Result<(), Error> {
        let mut outgoing = self.service.take_outgoing(&self.core);
        self.liveness.begin_write(&mut outgoing, now);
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
        self.sending = send.fuse();
        // The socket nearly always has room, so trying now saves a pass through the loop.
        if !read_first && let Some(sent) = (&mut self.sending).now_or_never() {
            sent?;
            self.liveness.end_write();
        }
        Ok(())
    }

    /// Opens a new connection while the present one is stalled. That succeeds only if the bus
    /// itself is working.
    fn check_connection(&mut self, now: Time) {
        if !self.liveness.is_stalled(now) {
            self.connecting = Fuse::terminated();
        } else if self.connecting.is_terminated() {
            let bus = self.bus.clone();
            let connecting: Connecting = Box::pin(async move { BusConnection::open(&bus).await });
            self.connecting = connecting.fuse();
        }
    }

    /// Switches to `new`. The displays keep their content, but to clients it looks like a restart.
    async fn replace_connection(&mut self, new: BusConnection) -> Result<(), Error> {
        let began = self.alarm.now();
        yield_now().await;
        self.read_ahead()?;
        // After a pause of the bus or of this process, the probe's answer may have just arrived.
        if !self.liveness.is_stalled(began) {
            return Ok(());
        }
        warn!(
            "connecting again, as the bus has stopped reading from dotmatrixd\n  A program that subscribes to its signals is not reading them; it may be suspended."
        );
        while !self.service.inbox.is_empty() && self.alarm.now() < began + LAST_CALLS {
            self.service.serve(&mut self.core, self.alarm.now());
            self.service.take_outgoing(&self.core);
            yield_now().await;
            self.read_ahead()?;
        }
        (self.connection, self.sending) = (new, Fuse::terminated());
        self.liveness = Liveness::default();
        let early = self.connection.take_name_over().await?;
        self.service.reconnect(&self.core);
        self.service.inbox.extend(early);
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
            .and_then(|state| state.save_if_due(&self.core, now));
        // If connecting again does not help, systemd restarts the daemon.
        let feed = (!self.liveness.is_stalled(now))
            .then(|| self.systemd.feed_watchdog(now))
            .flatten();
        let probe = self.liveness.next_due(now);
        let due = [self.core.next_settle(now), save, feed, probe];
        Ok(self.alarm.set(due.into_iter().flatten().min())?)
    }

    async fn wait(&mut self) -> Result<(), Error> {
        let (idle, waiting) = (self.sending.is_terminated(), self.service.inbox.len());
        select! {
            message = self.connection.next(), if waiting < READ_AHEAD.get() => {
                self.receive(message?)?;
                self.read_ahead()?;
            }
            new = &mut self.connecting, if !self.connecting.is_terminated() => {
                self.replace_connection(new?).await?;
            }
            sent = &mut self.sending, if !idle => {
                sent?;
                self.liveness.end_write();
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
            self.receive(message?)?;
        }
        Ok(())
    }

    fn receive(&mut self, message: Message) -> Result<(), Error> {
        if is_name_lost(&message) {
            return Err(Error::NameTaken);
        }
        self.liveness.receive(&message);
        self.service.inbox.push_back(message);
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

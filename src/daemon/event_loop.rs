//! The one thread that serves the bus. It sleeps until a message, a worker or the alarm wakes it.

use std::{convert::Infallible, io, path::PathBuf, pin::pin, sync::Arc, time::Duration};

use futures_util::FutureExt;
use tokio::{
    select,
    signal::unix::{Signal, SignalKind, signal},
    sync::Notify,
};
use tracing::info;

use super::{
    Error,
    alarm::Alarm,
    bus::{self, Bus, READ_AHEAD},
    systemd::Systemd,
};
use crate::daemon::core::{Display, Workers};
use crate::daemon::dbus::{BUS_NAME, Service, Source};
use crate::daemon::state::StateFile;
use crate::daemon::wire::Worker;

/// How long the exit waits for a device that may be stuck.
const LAST_FRAME: Duration = Duration::from_millis(1500);

pub struct Setup {
    pub source: Source,
    pub bus: bus::Choice,
    pub state_file: Option<PathBuf>,
}

struct Daemon {
    bus: Bus,
    service: Service,
    alarm: Alarm,
    reported: Arc<Notify>,
    hangup: Signal,
    systemd: Systemd,
    state: Option<StateFile>,
}

/// Serves until SIGTERM, SIGINT or the end of `companion`, which runs from when the name is ours.
/// `observe` sees the displays after every change.
pub async fn run(
    setup: Setup,
    observe: impl FnMut(&Service),
    companion: impl Future<Output = ()>,
) -> Result<(), Error> {
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    // Raced against everything else, so that not even a bus that takes no data can delay it.
    let mut stop = pin!(async {
        select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
    });
    let mut daemon = select! {
        daemon = Daemon::start(setup) => daemon?,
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
    async fn start(setup: Setup) -> Result<Daemon, Error> {
        let hangup = signal(SignalKind::hangup())?;
        let configs = setup.source.load()?;
        let mut bus = Bus::connect(&setup.bus).await?;
        // From here on we are the only daemon, and may touch devices and the state file.
        let early = bus.take_name().await?;
        info!("dotmatrixd {} serves {BUS_NAME}", env!("CARGO_PKG_VERSION"));

        let (alarm, workers) = (Alarm::new()?, Workers::default());
        let displays = configs
            .into_iter()
            .map(|config| Display::new(config, &workers, alarm.now()));
        let mut displays = displays.collect::<io::Result<Vec<_>>>()?;
        let state = setup
            .state_file
            .map(|path| StateFile::open(path, &mut displays))
            .transpose()?;
        let reported = workers.reported.clone();
        let mut service = Service::new(setup.source, workers, displays);
        early
            .iter()
            .for_each(|message| service.receive(message, alarm.now()));
        Ok(Daemon {
            bus,
            service,
            alarm,
            reported,
            hangup,
            systemd: Systemd::ready(),
            state,
        })
    }

    async fn serve(&mut self, mut observe: impl FnMut(&Service)) -> Result<Infallible, Error> {
        loop {
            let now = self.alarm.now();
            let outgoing = self.service.settle(now);
            if !outgoing.is_empty() {
                self.bus.connection.send_all(&outgoing).await?;
            }
            observe(&self.service);
            let save = self
                .state
                .as_mut()
                .and_then(|state| state.keep_up(&self.service, now));
            let due = [
                self.service.next_settle(),
                save,
                self.systemd.feed_watchdog(now),
            ];
            self.alarm.set(due.into_iter().flatten().min())?;
            self.wait().await?;
        }
    }

    async fn wait(&mut self) -> Result<(), Error> {
        select! {
            message = self.bus.next() => {
                self.service.receive(&message?, self.alarm.now());
                // What has arrived already shares one frame and one round of signals.
                for _ in 1..READ_AHEAD.get() {
                    let Some(message) = self.bus.next().now_or_never() else { break };
                    self.service.receive(&message?, self.alarm.now());
                }
            }
            () = self.reported.notified() => {}
            rung = self.alarm.rings() => rung?,
            _ = self.hangup.recv() => {
                // The outcome is in the log, which is all that a signal's sender can see.
                self.systemd.reloading(|| self.service.reload(self.alarm.now()).ok());
            }
        }
        Ok(())
    }

    fn stop(self) {
        self.systemd.stopping();
        let workers = self.service.shut_down();
        if let Some(state) = self.state {
            state.close(&self.service);
        }
        Worker::join_all(&workers, LAST_FRAME);
        info!("stopped");
    }
}

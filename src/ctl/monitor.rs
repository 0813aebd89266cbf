//! Follows the properties of a display that may come and go, on whichever bus the daemon appears.
//! It never starts the daemon, and it sleeps until a signal arrives.

use std::convert::Infallible;
use std::time::Duration;

use futures_util::future::select_all;
use futures_util::{FutureExt, StreamExt};
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::summary::Summary;
use super::{Failure, Outcome, Target};
use crate::client::{self, Bus, Client, Display, ErrorKind, Event, Events, Properties};

/// The pause before connecting again, if there is no bus or the daemon does not answer.
const RETRY: Duration = Duration::from_secs(5);

/// What the monitor last saw.
#[derive(Clone)]
pub struct Observation {
    /// The names of all the daemon's displays.
    pub names: Vec<String>,
    /// The error has the cause of the display's absence, and the remedy.
    pub display: Result<Present, String>,
}

#[derive(Clone)]
pub struct Present {
    pub bus: Bus,
    pub display: Display,
    pub properties: Properties,
}

impl Observation {
    pub fn summary(&self) -> Summary {
        match &self.display {
            Ok(present) => Summary::of(&present.properties),
            Err(cause) => Summary::absent(cause),
        }
    }

    fn absent(names: Vec<String>, cause: impl Into<Failure>) -> Self {
        let display = Err(cause.into().to_string());
        Self { names, display }
    }
}

pub struct Monitor {
    latest: watch::Receiver<Option<Observation>>,
    /// The task ends when this is dropped.
    _task: JoinSet<Infallible>,
}

impl Monitor {
    /// Follows the `preferred` display while the daemon has it, and otherwise that of `target`.
    pub fn start(target: &Target, preferred: Option<String>) -> Self {
        let (sender, latest) = watch::channel(None);
        let follower = Follower {
            target: target.clone(),
            preferred,
            sender,
        };
        let mut task = JoinSet::new();
        task.spawn(follower.run());
        Self {
            latest,
            _task: task,
        }
    }

    /// Waits for a new observation, and returns the latest. Cancel safe.
    pub async fn next(&mut self) -> Observation {
        while self.latest.changed().await.is_ok() {
            if let Some(observation) = &*self.latest.borrow_and_update() {
                return observation.clone();
            }
        }
        std::future::pending().await
    }
}

struct Follower {
    target: Target,
    preferred: Option<String>,
    sender: watch::Sender<Option<Observation>>,
}

impl Follower {
    async fn run(self) -> Infallible {
        loop {
            let Err(failure) = self.follow_buses().await;
            self.report(Observation::absent(Vec::new(), failure));
            tokio::time::sleep(RETRY).await;
        }
    }

    async fn follow_buses(&self) -> Outcome<Infallible> {
        let (clients, mut changes) = self.connect().await?;
        loop {
            let daemon_changed = select_all(changes.iter_mut().map(|it| Box::pin(it.next())));
            tokio::select! {
                biased;
                (changed, ..) = daemon_changed => drop(changed?),
                Err(error) = self.follow_display(&clients) => return Err(error.into()),
            }
        }
    }

    /// Connects to each bus that the daemon may be on. Fails only if there is none.
    async fn connect(&self) -> client::Result<(Vec<Client>, Vec<Events>)> {
        let buses = match self.target.bus() {
            Bus::Any => vec![Bus::System, Bus::Session],
            bus => vec![bus],
        };
        let (mut clients, mut changes, mut first_error) = (Vec::new(), Vec::new(), None);
        for bus in buses {
            match Client::connect(bus).await {
                Ok(client) => {
                    changes.push(client.arrivals_and_departures().await?);
                    clients.push(client.auto_start(false));
                }
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        first_error
            .filter(|_| clients.is_empty())
            .map_or(Ok((clients, changes)), Err)
    }

    /// Reports the display at each change. If it is absent, reports that and waits for ever.
    async fn follow_display(&self, clients: &[Client]) -> client::Result<Infallible> {
        let mut absence =
            Observation::absent(Vec::new(), client::Error::no_daemon(&self.target.bus()));
        for client in clients {
            let names = match client.displays().await {
                Ok(displays) => Vec::from_iter(displays.iter().map(|it| it.name().to_owned())),
                Err(error) if error.kind() == ErrorKind::NoDaemon => continue,
                Err(error) => return Err(error),
            };
            let display = match self.preferred.as_ref().filter(|it| names.contains(it)) {
                Some(name) => Ok(client.expected_display(name)),
                None => self.target.display_on(client).await,
            };
            match display {
                Ok(display) => return self.follow_properties(client.bus(), display, names).await,
                Err(failure) => absence = Observation::absent(names, failure),
            }
            break;
        }
        self.report(absence);
        std::future::pending().await
    }

    async fn follow_properties(
        &self,
        bus: &Bus,
        display: Display,
        names: Vec<String>,
    ) -> client::Result<Infallible> {
        let mut events = display.events().await?;
        loop {
            match display.properties().await {
                Ok(properties) => self.report(Observation {
                    names: names.clone(),
                    display: Ok(Present {
                        bus: bus.clone(),
                        display: display.clone(),
                        properties,
                    }),
                }),
                // The signal that says so is on its way.
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::NoDaemon | ErrorKind::UnknownDisplay
                    ) => {}
                Err(error) => return Err(error),
            }
            while !matches!(events.next().await?, Event::PropertiesChanged { .. }) {}
            // One reading of the properties covers all the changes that have been announced so far.
            while let Some(Some(Ok(_))) = StreamExt::next(&mut events).now_or_never() {}
        }
    }

    fn report(&self, observation: Observation) {
        self.sender.send_replace(Some(observation));
    }
}

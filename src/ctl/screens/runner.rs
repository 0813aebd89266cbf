//! Joins the engine to its sources, the timers and the daemon.

use std::collections::{BTreeSet, HashSet};
use std::mem::replace;
use std::time::Duration;

use super::clock::Now;
use super::engine::{Engine, HealthReport, Problem, ReadEvent};
use super::screen::Screen;
use super::sources::Readers;
use crate::client::{Client, State};
use crate::common::alarm::{Alarm, WallAlarm};
use crate::ctl::capacity::Capacity;
use crate::ctl::outage::is_transient;
use crate::ctl::publisher::{Notice, Publisher, Rejection, Update};
use crate::ctl::{Outcome, Target, output};

/// Call [`publish`](Self::publish), [`wait`](Self::wait) and [`handle`](Self::handle) in a loop.
/// Other screens may be [loaded](Self::load) in between.
pub struct Runner {
    client: Client,
    engine: Engine,
    readers: Readers,
    publisher: Publisher,
    alarm: Alarm,
    wall_alarm: Option<WallAlarm>,
    /// The screens that the daemon has refused since the last load. Each is reported once.
    refused: HashSet<String>,
}

pub enum Wakeup {
    Time,
    Sources(Vec<(usize, ReadEvent)>),
    Notices(Vec<Notice>),
}

impl Runner {
    /// The first messages wait up to `max_wait` for each other.
    pub fn new(client: Client, max_wait: Duration) -> Outcome<Self> {
        Ok(Self {
            engine: Engine::new(max_wait),
            readers: Readers::new(),
            publisher: Publisher::new(client.clone()),
            alarm: Alarm::new()?,
            wall_alarm: None,
            refused: HashSet::new(),
            client,
        })
    }

    /// Replaces the screens. On failure, the old screens stay.
    pub async fn load(&mut self, screens: Vec<Screen>, target: &Target) -> Outcome {
        let mut names = BTreeSet::from_iter(screens.iter().filter_map(|it| it.display.clone()));
        let mut default = String::new();
        if screens.iter().any(|screen| screen.display.is_none()) {
            default = target.display_on(&self.client).await?.name().to_owned();
            names.insert(default.clone());
        }
        for name in names {
            let display = self.client.expected_display(&name);
            self.publisher.follow(&display).await?;
            self.update_capacity(&name).await?;
        }
        self.stop_reading().await;
        self.refused.clear();
        self.engine.load(screens, &default, self.alarm.now());
        Ok(())
    }

    /// Starts the reads that are due, and brings the displays up to date.
    pub async fn publish(&mut self) -> Outcome<Vec<HealthReport>> {
        let mut reports = Vec::new();
        loop {
            let step = self.engine.advance(&Now::at(self.alarm.now()));
            for screen in step.reads {
                self.readers.start(screen, self.engine.source(screen));
            }
            for update in step.updates {
                self.publisher.queue_if_changed(update);
            }
            reports.extend(step.reports);
            // A tick may have come between reading the clock and setting a new alarm.
            if !WallAlarm::set(&mut self.wall_alarm, self.engine.tick())? {
                break;
            }
        }
        self.alarm.set(self.engine.next_due())?;
        self.publisher.send().await?;
        let rejections = self.publisher.take_rejections();
        if !rejections.is_empty() {
            let rejections = rejections.into_iter();
            reports.extend(rejections.filter_map(|it| self.on_rejection(it)));
            self.publisher.send().await?;
        }
        Ok(reports)
    }

    /// Waits for a timer, a source or the daemon. Cancel safe.
    pub async fn wait(&mut self) -> Outcome<Wakeup> {
        Ok(tokio::select! {
            rung = self.alarm.rings() => rung.map(|()| Wakeup::Time)?,
            rung = WallAlarm::rings(&self.wall_alarm) => {
                rung.map(|()| Wakeup::Time)?
            }
            events = self.readers.events() => Wakeup::Sources(events),
            notices = self.publisher.notices() => Wakeup::Notices(notices),
        })
    }

    pub async fn handle(&mut self, wakeup: Wakeup) -> Outcome {
        match wakeup {
            Wakeup::Time => {}
            Wakeup::Sources(events) => {
                for (screen, event) in events {
                    self.engine.handle(screen, event, self.alarm.now());
                }
            }
            Wakeup::Notices(notices) => {
                let changed = notices.iter().filter(|it| it.changes_hardware());
                let changed = BTreeSet::from_iter(changed.map(|it| it.display.clone()));
                self.publisher.handle(notices).await?;
                for name in changed {
                    self.update_capacity(&name).await?;
                }
            }
        }
        Ok(())
    }

    /// Kills the screens' commands, and waits for them to exit.
    pub async fn stop_reading(&mut self) {
        replace(&mut self.readers, Readers::new()).stop().await;
    }

    /// Passes a display's size to the engine, and warns if the display has failed.
    async fn update_capacity(&mut self, name: &str) -> Outcome {
        match self.client.expected_display(name).properties().await {
            Ok(display) => {
                self.engine.set_capacity(name, Capacity::of(&display));
                if display.state == State::Failed {
                    output::note(&format!("carrying on, although {}", display.error));
                }
                Ok(())
            }
            // The publisher reports outages.
            Err(error) if is_transient(&error) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// Withdraws the message that a rejected update should have replaced, since it is now stale.
    fn on_rejection(&mut self, Rejection { update, cause }: Rejection) -> Option<HealthReport> {
        let screen = self.engine.owner(&update.address)?.to_owned();
        self.publisher
            .queue_if_changed(Update::withdrawal(update.address));
        self.refused.insert(screen.clone()).then_some(HealthReport {
            screen,
            problem: Some(Problem::Refusal(cause)),
        })
    }
}

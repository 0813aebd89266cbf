//! Joins the engine to its sources, the timers and the daemon.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::mem::replace;
use std::time::Duration;

use super::clock::Now;
use super::engine::{Answer, Engine, Problem, Report};
use super::screen::Screen;
use super::sources::Readers;
use crate::client::{Client, Display, State};
use crate::common::alarm::{Alarm, WallAlarm};
use crate::ctl::outage::is_transient;
use crate::ctl::publisher::{Notice, Publisher, Rejection, Update};
use crate::ctl::room::Room;
use crate::ctl::{Outcome, Target, output};

/// Its user calls [`publish`](Self::publish), [`wait`](Self::wait) and [`handle`](Self::handle) in
/// a loop, and may [`load`](Self::load) other screens in between.
pub struct Runner {
    client: Client,
    engine: Engine,
    readers: Readers,
    publisher: Publisher,
    alarm: Alarm,
    wall_alarm: Option<WallAlarm>,
    displays: BTreeMap<String, Display>,
    /// The screens that the daemon has refused since the last load. Each is reported once.
    refused: HashSet<String>,
}

pub enum Wakeup {
    Time,
    Answers(Vec<(usize, Answer)>),
    Notices(Vec<Notice>),
}

impl Runner {
    /// The first messages wait up to `patience` for each other.
    pub fn new(client: Client, patience: Duration) -> Outcome<Self> {
        Ok(Self {
            engine: Engine::new(patience),
            readers: Readers::new(),
            publisher: Publisher::new(client.clone()),
            alarm: Alarm::new()?,
            wall_alarm: None,
            displays: BTreeMap::new(),
            refused: HashSet::new(),
            client,
        })
    }

    /// Shows these screens from now on. If it fails, the screens are as they were.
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
            self.displays.insert(name.clone(), display);
            self.measure(&name).await?;
        }
        self.stop_reading().await;
        self.refused.clear();
        self.engine.load(screens, &default, self.alarm.now());
        Ok(())
    }

    /// Starts the reads that are due, and brings the displays up to date.
    pub async fn publish(&mut self) -> Outcome<Vec<Report>> {
        let mut reports = Vec::new();
        loop {
            let step = self.engine.advance(&Now::at(self.alarm.now()));
            for screen in step.reads {
                self.readers.start(screen, self.engine.source(screen));
            }
            for update in step.updates {
                self.publisher.keep_up(update);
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
            reports.extend(rejections.into_iter().filter_map(|it| self.give_up(it)));
            self.publisher.send().await?;
        }
        Ok(reports)
    }

    /// It suits `select!`.
    pub async fn wait(&mut self) -> Outcome<Wakeup> {
        Ok(tokio::select! {
            rung = self.alarm.rings() => rung.map(|()| Wakeup::Time)?,
            rung = WallAlarm::rings(&self.wall_alarm) => {
                rung.map(|()| Wakeup::Time)?
            }
            answers = self.readers.answers() => Wakeup::Answers(answers),
            notices = self.publisher.notices() => Wakeup::Notices(notices),
        })
    }

    pub async fn handle(&mut self, wakeup: Wakeup) -> Outcome {
        match wakeup {
            Wakeup::Time => {}
            Wakeup::Answers(answers) => {
                for (screen, answer) in answers {
                    self.engine.answer(screen, answer, self.alarm.now());
                }
            }
            Wakeup::Notices(notices) => {
                let changed = notices.iter().filter(|it| it.changes_hardware());
                let changed = BTreeSet::from_iter(changed.map(|it| it.display.clone()));
                self.publisher.handle(notices).await?;
                for name in changed {
                    self.measure(&name).await?;
                }
            }
        }
        Ok(())
    }

    /// Ends the screens' commands, and waits until they have gone.
    pub async fn stop_reading(&mut self) {
        replace(&mut self.readers, Readers::new()).stop().await;
    }

    /// Tells the engine how large a display is, and the user if it has failed.
    async fn measure(&mut self, name: &str) -> Outcome {
        match self.displays[name].properties().await {
            Ok(display) => {
                self.engine.set_room(name, Room::of(&display));
                if display.state == State::Failed {
                    output::note(&format!("carrying on, although {}", display.error));
                }
                Ok(())
            }
            // The publisher reports that.
            Err(error) if is_transient(&error) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// Withdraws what a refused message should have replaced, which would be stale.
    fn give_up(&mut self, Rejection { update, cause }: Rejection) -> Option<Report> {
        let screen = self.engine.owner(&update.address)?.to_owned();
        self.publisher.keep_up(Update::withdrawal(update.address));
        self.refused.insert(screen.clone()).then_some(Report {
            screen,
            problem: Some(Problem::Refusal(cause)),
        })
    }
}

//! Deciding when to read each source, what shows, and what alerts.
//!
//! The engine has no clock and does no I/O. It is told the time and what the sources answer, and
//! gives the reads to start and the updates to send.

mod running;
mod schedule;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::mem::take;
use std::time::Duration;

use self::running::Running;
use super::clock::Now;
use super::reading::Reading;
use super::screen::{Screen, Source};
use crate::common::alarm::Tick;
use crate::ctl::publisher::{Address, Update};
use crate::ctl::room::Room;

/// A screen is named by its index in the list that was last loaded.
pub struct Engine {
    screens: Vec<Running>,
    /// By the display's name.
    rooms: HashMap<String, Room>,
    /// The first messages wait for each other until then, so that the rotation starts at the top.
    held_until: Option<Duration>,
    /// Messages of screens that a reload has replaced.
    obsolete: Vec<Address>,
}

/// What a read gives. Each read ends with `Ended`.
#[derive(Debug)]
pub enum Answer {
    Reading(Reading),
    Failure(String),
    Ended,
}

/// What to do now.
#[derive(Default)]
pub struct Step {
    /// The screens whose sources are to be read.
    pub reads: Vec<usize>,
    /// The present state of each message that has had a new reading, changed or not.
    pub updates: Vec<Update>,
    pub reports: Vec<Report>,
}

/// A screen has begun to have a problem, or has ceased to.
#[derive(Debug, PartialEq)]
pub struct Report {
    pub screen: String,
    pub problem: Option<Problem>,
}

/// Each has its cause.
#[derive(Debug, PartialEq)]
pub enum Problem {
    Failure(String),
    /// The daemon refuses the screen's message.
    Refusal(String),
}

impl Engine {
    /// No message is sent before `patience` is over, unless every source has answered.
    pub fn new(patience: Duration) -> Self {
        Self {
            screens: Vec::new(),
            rooms: HashMap::new(),
            held_until: Some(patience),
            obsolete: Vec::new(),
        }
    }

    /// Replaces the screens, and reads every source anew. No read may be under way. A screen
    /// whose source is unchanged keeps its reading meanwhile, and does not repeat its alert.
    pub fn load(&mut self, screens: Vec<Screen>, default_display: &str, now: Duration) {
        let mut old = take(&mut self.screens);
        let addresses = |old: &Running| [old.address.clone(), old.alert_address()];
        self.obsolete.extend(old.iter().flat_map(addresses));
        for screen in screens {
            let mut new = Running::new(screen, default_display, now);
            let same = old
                .iter()
                .position(|it| it.screen.source == new.screen.source);
            if let Some(index) = same {
                new.history = old.remove(index).history;
            }
            self.obsolete.retain(|address| *address != new.address);
            self.screens.push(new);
        }
    }

    pub fn source(&self, screen: usize) -> &Source {
        &self.screens[screen].screen.source
    }

    /// The name of the screen that has this message.
    pub fn owner(&self, address: &Address) -> Option<&str> {
        let owns = |it: &&Running| it.address == *address || it.alert_address() == *address;
        Some(&self.screens.iter().find(owns)?.screen.name)
    }

    pub fn set_room(&mut self, display: &str, room: Room) {
        if self.rooms.insert(display.to_owned(), room) != Some(room) {
            for running in &mut self.screens {
                running.is_changed |= running.address.display == display;
            }
        }
    }

    pub fn answer(&mut self, screen: usize, answer: Answer, now: Duration) {
        self.screens[screen].answer(answer, now);
    }

    /// Moves on to `now`. Call it after any other change, when [`Engine::next_due`] has come, at
    /// each [`Engine::tick`], and when the wall clock is set.
    pub fn advance(&mut self, now: &Now) -> Step {
        let mut step = Step::default();
        for (index, running) in self.screens.iter_mut().enumerate() {
            running.follow_time(now);
            if running.schedule.begin(now.elapsed) {
                step.reads.push(index);
            }
        }
        let screens = &self.screens;
        self.held_until
            .take_if(|until| *until <= now.elapsed || !screens.iter().any(Running::is_awaited));
        if self.held_until.is_none() {
            step.updates = self.obsolete.drain(..).map(Update::withdrawal).collect();
            for running in self.screens.iter_mut().filter(|it| it.is_changed) {
                let room = self.rooms.get(&running.address.display).copied();
                running.show(room.unwrap_or_default(), now.elapsed, &mut step);
            }
        }
        step
    }

    /// On the clock that never jumps.
    pub fn next_due(&self) -> Option<Duration> {
        let screens = self.screens.iter();
        let times = screens.flat_map(|it| [it.schedule.due(), it.expiry()]);
        times.chain([self.held_until]).flatten().min()
    }

    /// How often the wall clock matters, if it does.
    pub fn tick(&self) -> Option<Tick> {
        self.screens.iter().filter_map(Running::tick).min()
    }
}

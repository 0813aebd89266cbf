//! Decides when to read each source, what to show, and when to alert.
//!
//! The engine has no clock and does no I/O. The caller passes in the time and the sources' events,
//! and the engine returns the reads to start and the updates to send.

mod running;
mod schedule;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::mem::take;
use std::time::Duration;

use self::running::Running;
use super::clock::Now;
use super::reading::SourceReading;
use super::screen::{Screen, Source};
use crate::common::alarm::Tick;
use crate::ctl::capacity::Capacity;
use crate::ctl::output::printable;
use crate::ctl::publisher::{Address, Update};

/// Screens are identified by their index in the list that was last loaded.
pub struct Engine {
    screens: Vec<Running>,
    /// Keyed by display name.
    capacities: HashMap<String, Capacity>,
    /// The first messages wait for each other until then, so that the rotation starts in order.
    held_until: Option<Duration>,
    /// Messages of screens that a reload has replaced.
    obsolete: Vec<Address>,
}

/// What a read of a source reports. The last event of each read is `Ended`.
#[derive(Debug)]
pub enum ReadEvent {
    Reading(SourceReading),
    Failure(String),
    Ended,
}

/// What the engine's caller must do next.
#[derive(Default)]
pub struct Step {
    /// The screens whose sources are to be read.
    pub reads: Vec<usize>,
    /// The current state of each message that has had a new reading, changed or not.
    pub updates: Vec<Update>,
    pub reports: Vec<HealthReport>,
}

/// Reports that a screen has a new problem, or has recovered if `problem` is `None`.
#[derive(Debug, PartialEq)]
pub struct HealthReport {
    pub screen: String,
    pub problem: Option<Problem>,
}

/// Each variant holds the cause.
#[derive(Debug, PartialEq)]
pub enum Problem {
    Failure(String),
    /// The daemon refuses the screen's message.
    Refusal(String),
}

impl Problem {
    /// One line for the user.
    pub fn describe(&self, screen: &str) -> String {
        let (Self::Failure(cause) | Self::Refusal(cause)) = self;
        format!("screen {screen:?}: {}", printable(cause))
    }
}

impl Engine {
    /// Holds back the first messages until every polled source has a result, or `max_wait` is over.
    pub fn new(max_wait: Duration) -> Self {
        Self {
            screens: Vec::new(),
            capacities: HashMap::new(),
            held_until: Some(max_wait),
            obsolete: Vec::new(),
        }
    }

    /// Replaces the screens, and reads every source again. No read may be in progress. A screen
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

    pub fn set_capacity(&mut self, display: &str, capacity: Capacity) {
        if self.capacities.insert(display.to_owned(), capacity) != Some(capacity) {
            for running in &mut self.screens {
                running.is_changed |= running.address.display == display;
            }
        }
    }

    pub fn handle(&mut self, screen: usize, event: ReadEvent, now: Duration) {
        self.screens[screen].handle(event, now);
    }

    /// Advances to `now`. Call it after any other change, at the time of [`Engine::next_due`], at
    /// each [`Engine::tick`], and when the wall clock is set.
    pub fn advance(&mut self, now: &Now) -> Step {
        let mut step = Step::default();
        for (index, running) in self.screens.iter_mut().enumerate() {
            running.advance(now);
            if running.schedule.begin(now.elapsed) {
                step.reads.push(index);
            }
        }
        let screens = &self.screens;
        self.held_until
            .take_if(|until| *until <= now.elapsed || !screens.iter().any(Running::is_pending));
        if self.held_until.is_none() {
            step.updates = self.obsolete.drain(..).map(Update::withdrawal).collect();
            for running in self.screens.iter_mut().filter(|it| it.is_changed) {
                let capacity = self.capacities.get(&running.address.display).copied();
                running.show(capacity.unwrap_or_default(), now.elapsed, &mut step);
            }
        }
        step
    }

    /// When [`Engine::advance`] must next be called, in monotonic time.
    pub fn next_due(&self) -> Option<Duration> {
        let screens = self.screens.iter();
        let times = screens.flat_map(|it| [it.schedule.due(), it.expiry()]);
        times.chain([self.held_until]).flatten().min()
    }

    /// How often the wall clock must be read, if any screen depends on it.
    pub fn tick(&self) -> Option<Tick> {
        self.screens.iter().filter_map(Running::tick).min()
    }
}

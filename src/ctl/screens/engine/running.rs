//! One screen as it runs: its latest reading, its alert, and its messages.

use std::mem::replace;
use std::time::Duration;

use super::super::clock::Now;
use super::super::look::Look;
use super::super::reading::Reading;
use super::super::screen::{ALERT_PRIORITY, Screen, Source};
use super::schedule::Schedule;
use super::{Answer, Problem, Report, Step};
use crate::common::alarm::Tick;
use crate::common::duration;
use crate::common::setting::Value;
use crate::ctl::flags;
use crate::ctl::publisher::{Address, Update};
use crate::ctl::room::Room;

/// The least time between two alerts of one screen. It is also the longest that an alert may stay
/// in front or wait behind a higher message, unless its `dwell` is longer.
const ALERT_INTERVAL: Duration = Duration::from_secs(60);

pub struct Running {
    pub screen: Screen,
    pub address: Address,
    pub schedule: Schedule,
    pub history: History,
    /// How often the wall clock must be read for it, and in which second it last was.
    ticked: Option<(Tick, i64)>,
    /// Whether its message has to be worked out again.
    pub is_changed: bool,
}

/// What a screen keeps when the file is read again.
#[derive(Default)]
pub struct History {
    /// `None` until the source first answers. The error is the cause of a failure.
    reading: Option<Result<Reading, String>>,
    /// When the last good reading came, or else when the screen started.
    read_at: Duration,
    is_failing: bool,
    is_alarming: bool,
    alerted_at: Option<Duration>,
}

impl Running {
    pub fn new(screen: Screen, default_display: &str, now: Duration) -> Self {
        let display = screen.display.as_deref().unwrap_or(default_display);
        let fixed = (screen.source == Source::None).then(|| Ok(Reading::Text(String::new())));
        Self {
            address: Address::message(display, &screen.key()),
            schedule: Schedule::new(&screen.source, now),
            history: History {
                reading: fixed,
                read_at: now,
                ..History::default()
            },
            screen,
            ticked: None,
            is_changed: true,
        }
    }

    pub fn alert_address(&self) -> Address {
        Address::message(&self.address.display, &self.screen.alert_key())
    }

    /// Whether a source that answers promptly has not yet done so.
    pub fn is_awaited(&self) -> bool {
        self.history.reading.is_none() && matches!(self.screen.source, Source::Polled { .. })
    }

    pub fn tick(&self) -> Option<Tick> {
        self.ticked.map(|(tick, _)| tick)
    }

    /// When its reading becomes too old.
    pub fn expiry(&self) -> Option<Duration> {
        let has_failed = matches!(self.history.reading, Some(Err(_)));
        let timeout = self.screen.timeout.filter(|_| !has_failed)?;
        Some(self.history.read_at + timeout)
    }

    pub fn answer(&mut self, answer: Answer, now: Duration) {
        match answer {
            Answer::Reading(reading) => self.set_reading(Ok(reading), now),
            Answer::Failure(cause) => self.set_reading(Err(cause), now),
            Answer::Ended => {
                let has_failed = matches!(self.history.reading, Some(Err(_)));
                self.schedule.end(&self.screen.source, has_failed, now);
            }
        }
    }

    /// Reads the wall clock if that is its source, and lets an old reading expire.
    pub fn follow_time(&mut self, now: &Now) {
        if let Source::Clock(clock) = &self.screen.source {
            let second = now.utc.timestamp();
            let is_same_tick = |(tick, then): (Tick, i64)| {
                then.div_euclid(tick as i64) == second.div_euclid(tick as i64)
            };
            if !self.ticked.is_some_and(is_same_tick) {
                self.ticked = Some((clock.tick(now), second));
                self.set_reading(Ok(clock.read(now)), now.elapsed);
            }
        }
        if self.expiry().is_some_and(|expiry| expiry <= now.elapsed) {
            let timeout = duration::describe(self.screen.timeout.unwrap_or_default());
            let cause = format!("there has been no reading for {timeout}");
            self.set_reading(Err(cause), now.elapsed);
        }
    }

    /// Adds its messages to `step`.
    pub fn show(&mut self, room: Room, now: Duration, step: &mut Step) {
        self.is_changed = false;
        let look = match &self.history.reading {
            Some(Ok(reading)) => self.screen.look(reading, room),
            Some(Err(cause)) => Err(cause.clone()),
            None => Ok(None),
        };
        if replace(&mut self.history.is_failing, look.is_err()) != look.is_err() {
            step.reports.push(Report {
                screen: self.screen.name.clone(),
                problem: look.as_ref().err().cloned().map(Problem::Failure),
            });
        }
        if self.history.alerted_at.is_some() && !matches!(look, Ok(Some(_))) {
            step.updates.push(Update::withdrawal(self.alert_address()));
        }
        let look = look.unwrap_or_else(|_| self.screen.look_of_failure());
        let is_alarming = look.as_ref().is_some_and(|look| look.is_alarming);
        let was_alarming = replace(&mut self.history.is_alarming, is_alarming);
        let Some(message) = look.map(|look| self.message(look)) else {
            return step.updates.push(Update::withdrawal(self.address.clone()));
        };
        let is_recent = |then: Duration| now - then < ALERT_INTERVAL;
        if is_alarming && !was_alarming && !self.history.alerted_at.is_some_and(is_recent) {
            self.history.alerted_at = Some(now);
            step.updates.push(self.alert(message.clone()));
        }
        step.updates.push(message);
    }

    fn set_reading(&mut self, reading: Result<Reading, String>, now: Duration) {
        if let Some(threshold) = &mut self.screen.threshold {
            threshold.observe(match &reading {
                Ok(Reading::Stat(stat)) => Some(stat),
                _ => None,
            });
        }
        if reading.is_ok() {
            self.history.read_at = now;
        }
        (self.history.reading, self.is_changed) = (Some(reading), true);
    }

    fn message(&self, look: Look) -> Update {
        let mut settings = self.screen.settings.clone();
        settings.push(("until-disconnect", Value::Switch(true)));
        settings.extend(look.progress.map(|it| ("progress", Value::Number(it))));
        if look.is_alarming {
            flags::replace(&mut settings, "blink", Some(Value::Switch(true)));
            if let Some(percent) = self.screen.alert_brightness {
                flags::replace(&mut settings, "brightness", Some(Value::Number(percent)));
            }
        }
        Update {
            address: self.address.clone(),
            text: look.text,
            settings,
            ..Update::default()
        }
    }

    /// A copy of the message that the daemon ends after one turn. It is never updated, since each
    /// new text would be given a whole turn, and a value that keeps changing would stay in front.
    fn alert(&self, mut message: Update) -> Update {
        let options = flags::message_options(&message.settings);
        let priority = options.priority.unwrap_or(0).saturating_add(ALERT_PRIORITY);
        let timeout = options.dwell.unwrap_or_default().max(ALERT_INTERVAL);
        for (name, value) in [
            ("priority", Value::Signed(priority)),
            ("repeat", Value::Unsigned(1)),
            ("timeout", Value::Unsigned(timeout.as_millis() as u32)),
        ] {
            flags::replace(&mut message.settings, name, Some(value));
        }
        message.address = self.alert_address();
        message
    }
}

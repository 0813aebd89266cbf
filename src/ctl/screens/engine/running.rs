use std::mem::replace;
use std::time::Duration;

use super::super::clock::Now;
use super::super::content::Rendered;
use super::super::reading::SourceReading;
use super::super::screen::{ALERT_PRIORITY, Screen, Source};
use super::schedule::ReadSchedule;
use super::{HealthReport, Problem, ReadEvent, Step};
use crate::common::alarm::Tick;
use crate::common::duration;
use crate::common::setting::Value;
use crate::ctl::capacity::Capacity;
use crate::ctl::flags;
use crate::ctl::publisher::{Address, Update};

/// The minimum time between two alerts of one screen. It is also the alert message's timeout, which
/// includes any wait behind a higher priority, unless the screen's `dwell` is longer.
const ALERT_INTERVAL: Duration = Duration::from_secs(60);

/// One screen as it runs: its latest reading, its alert, and its messages.
pub struct Running {
    pub screen: Screen,
    pub address: Address,
    pub schedule: ReadSchedule,
    pub history: History,
    /// For a clock: how often it must be read, and the Unix time at which it last was.
    ticked: Option<(Tick, i64)>,
    /// Whether its message must be rendered again.
    pub is_changed: bool,
}

/// The state that a screen keeps when the file is reloaded.
#[derive(Default)]
pub struct History {
    /// `None` until the source's first result. The error is the cause of a failure.
    reading: Option<Result<SourceReading, String>>,
    /// When the last good reading came, or else when the screen started.
    read_at: Duration,
    is_failing: bool,
    is_alarming: bool,
    alerted_at: Option<Duration>,
}

impl Running {
    pub fn new(screen: Screen, default_display: &str, now: Duration) -> Self {
        let display = screen.display.as_deref().unwrap_or(default_display);
        let fixed = (screen.source == Source::None).then(|| Ok(SourceReading::Text(String::new())));
        Self {
            address: Address::message(display, &screen.key()),
            schedule: ReadSchedule::new(&screen.source, now),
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

    /// Whether the source is polled and has not yet produced its first result.
    pub fn is_pending(&self) -> bool {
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

    pub fn handle(&mut self, event: ReadEvent, now: Duration) {
        match event {
            ReadEvent::Reading(reading) => self.set_reading(Ok(reading), now),
            ReadEvent::Failure(cause) => self.set_reading(Err(cause), now),
            ReadEvent::Ended => {
                let has_failed = matches!(self.history.reading, Some(Err(_)));
                self.schedule.end(&self.screen.source, has_failed, now);
            }
        }
    }

    /// Updates a clock screen's reading, and turns an expired reading into a failure.
    pub fn advance(&mut self, now: &Now) {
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

    /// Renders the screen, and adds the resulting updates and reports to `step`.
    pub fn show(&mut self, capacity: Capacity, now: Duration, step: &mut Step) {
        self.is_changed = false;
        let content = match &self.history.reading {
            Some(Ok(reading)) => self.screen.content(reading, capacity),
            Some(Err(cause)) => Err(cause.clone()),
            None => Ok(None),
        };
        if replace(&mut self.history.is_failing, content.is_err()) != content.is_err() {
            step.reports.push(HealthReport {
                screen: self.screen.name.clone(),
                problem: content.as_ref().err().cloned().map(Problem::Failure),
            });
        }
        if self.history.alerted_at.is_some() && !matches!(content, Ok(Some(_))) {
            step.updates.push(Update::withdrawal(self.alert_address()));
        }
        let content = content.unwrap_or_else(|_| self.screen.failure_content());
        let is_alarming = content.as_ref().is_some_and(|content| content.is_alarming);
        let was_alarming = replace(&mut self.history.is_alarming, is_alarming);
        let Some(message) = content.map(|content| self.message(content)) else {
            return step.updates.push(Update::withdrawal(self.address.clone()));
        };
        let is_recent = |then: Duration| now - then < ALERT_INTERVAL;
        if is_alarming && !was_alarming && !self.history.alerted_at.is_some_and(is_recent) {
            self.history.alerted_at = Some(now);
            step.updates.push(self.alert(message.clone()));
        }
        step.updates.push(message);
    }

    fn set_reading(&mut self, reading: Result<SourceReading, String>, now: Duration) {
        if let Some(threshold) = &mut self.screen.threshold {
            threshold.observe(match &reading {
                Ok(SourceReading::Stat(stat)) => Some(stat),
                _ => None,
            });
        }
        if reading.is_ok() {
            self.history.read_at = now;
        }
        (self.history.reading, self.is_changed) = (Some(reading), true);
    }

    fn message(&self, content: Rendered) -> Update {
        let mut settings = self.screen.settings.clone();
        settings.push(("until-disconnect", Value::Switch(true)));
        settings.extend(content.progress.map(|it| ("progress", Value::Number(it))));
        if content.is_alarming {
            flags::replace(&mut settings, "blink", Some(Value::Switch(true)));
            if let Some(percent) = self.screen.alert_brightness {
                flags::replace(&mut settings, "brightness", Some(Value::Number(percent)));
            }
        }
        Update {
            address: self.address.clone(),
            text: content.text,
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

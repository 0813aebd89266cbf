//! A limit for each time of day.

use std::{collections::BTreeMap, time::SystemTime};

use chrono::{DateTime, Local, NaiveTime, Timelike};

/// Percentages by the local time from which each holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule(BTreeMap<NaiveTime, f64>);

impl Schedule {
    /// Reads a whole minute of the day, as a clock of 24 or of 12 hours shows it.
    pub fn parse_time(typed: &str) -> Option<NaiveTime> {
        let patterns = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p"];
        let mut typed = typed.trim().to_lowercase().replace(".m.", "m");
        // An hour alone is a time only with am or pm.
        if let Some(end) = typed.find(|c: char| !c.is_ascii_digit())
            && !typed.contains(':')
        {
            typed.insert_str(end, ":00");
        }
        let read = |pattern| NaiveTime::parse_from_str(&typed, pattern).ok();
        patterns
            .into_iter()
            .find_map(read)
            .filter(|time| time.second() == 0)
    }

    /// Tells whether the time is a new one.
    pub fn add(&mut self, time: NaiveTime, percent: f64) -> bool {
        self.0.insert(time, percent).is_none()
    }

    /// The limit at an instant, in the machine's time zone. It depends on no earlier instant, so it
    /// is right however the clock got there.
    pub fn limit(&self, instant: SystemTime) -> f64 {
        let time = DateTime::<Local>::from(instant).time();
        let since_midnight = self.0.range(..=time).next_back();
        let latest = since_midnight.or(self.0.last_key_value());
        latest.map_or(100.0, |(_, &percent)| percent)
    }
}

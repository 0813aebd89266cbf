//! A brightness limit for each time of day.

use std::{collections::BTreeMap, time::SystemTime};

use chrono::{DateTime, Local, NaiveTime, Timelike};

/// Maps each local time to the percentage that applies from then on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule(BTreeMap<NaiveTime, f64>);

impl Schedule {
    /// Parses a time of day in 24-hour or 12-hour form. Any seconds must be zero.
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

    /// Adds an entry. Returns `false` if it replaced one for the same time.
    pub fn add(&mut self, time: NaiveTime, percent: f64) -> bool {
        self.0.insert(time, percent).is_none()
    }

    /// Returns the limit at `instant`, in the local time zone. It keeps no state, so the result is
    /// correct even after the clock jumps.
    pub fn limit(&self, instant: SystemTime) -> f64 {
        let time = DateTime::<Local>::from(instant).time();
        let since_midnight = self.0.range(..=time).next_back();
        let latest = since_midnight.or(self.0.last_key_value());
        latest.map_or(100.0, |(_, &percent)| percent)
    }
}

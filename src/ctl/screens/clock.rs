//! Readings that depend only on the wall clock: the time, the date and countdowns.

use std::time::Duration;

use chrono::{
    DateTime, FixedOffset, Local, NaiveDate, NaiveDateTime, Offset, TimeDelta, TimeZone, Utc,
};

use super::pattern::TimeFormat;
use super::reading::SourceReading;
use crate::common::alarm::Tick;
use crate::common::stats;

const DAY: TimeDelta = TimeDelta::days(1);

/// The current time on the monotonic clock and on the wall clock.
#[derive(Clone, Copy)]
pub struct Now {
    /// Monotonic time.
    pub elapsed: Duration,
    pub utc: DateTime<Utc>,
    /// The local time zone's offset at any instant.
    pub zone: fn(DateTime<Utc>) -> FixedOffset,
}

impl Now {
    /// Reads the system's wall clock.
    pub fn at(elapsed: Duration) -> Self {
        Self {
            elapsed,
            utc: Utc::now(),
            zone: |instant| Local.offset_from_utc_datetime(&instant.naive_utc()).fix(),
        }
    }

    fn local(&self) -> DateTime<FixedOffset> {
        self.utc.with_timezone(&(self.zone)(self.utc))
    }

    /// How long it is until the local clock shows `time`. If a daylight saving change repeats that
    /// time, the first occurrence counts. If it skips that time, the earlier UTC offset is used.
    fn until(&self, time: NaiveDateTime) -> TimeDelta {
        let [before, after] = [-DAY, DAY].map(|shift| (self.zone)(time.and_utc() + shift));
        let instant = |offset: FixedOffset| (time - offset).and_utc();
        let holds = |offset: &FixedOffset| (self.zone)(instant(*offset)) == *offset;
        instant([before, after].into_iter().find(holds).unwrap_or(before)) - self.utc
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Clock {
    Custom(TimeFormat),
    /// The item `clock` of `stats`.
    Time,
    /// The item `date` of `stats`.
    Date,
    UntilDay(NaiveDate),
    UntilTime(NaiveDateTime),
}

impl Clock {
    pub fn read(&self, now: &Now) -> SourceReading {
        let local = now.local();
        let days_until = |day: NaiveDate| (day - local.date_naive()).num_days();
        let countdown = |days, text: Option<String>| SourceReading::Countdown {
            days,
            text: text.unwrap_or_else(|| format!("{days}d")),
        };
        match *self {
            Self::Custom(ref pattern) => SourceReading::Text(pattern.format(local)),
            Self::Time => SourceReading::Stat(stats::Reading::Clock(local.time())),
            Self::Date => SourceReading::Stat(stats::Reading::Date(local.date_naive())),
            Self::UntilDay(day) if days_until(day) < 0 => SourceReading::Hidden,
            Self::UntilDay(day) => countdown(days_until(day), None),
            Self::UntilTime(time) => {
                // Rounded up, so that the last second shows as 0:00:01.
                let left = now.until(time) + TimeDelta::nanoseconds(999_999_999);
                match u64::try_from(left.num_seconds()) {
                    Ok(0) | Err(_) => SourceReading::Hidden,
                    Ok(seconds) => {
                        let text = (left < DAY).then(|| hours_minutes_seconds(seconds));
                        countdown(days_until(time.date()), text)
                    }
                }
            }
        }
    }

    /// How often this clock must currently be read. Even a date is read each minute, so that a
    /// change of time zone takes effect.
    pub fn tick(&self, now: &Now) -> Tick {
        let counts_seconds = match self {
            Self::Custom(pattern) => pattern.has_seconds(),
            Self::UntilTime(time) => {
                (TimeDelta::zero()..=DAY + TimeDelta::minutes(1)).contains(&now.until(*time))
            }
            Self::Time | Self::Date | Self::UntilDay(_) => false,
        };
        if counts_seconds {
            Tick::Second
        } else {
            Tick::Minute
        }
    }
}

/// As in `5:04:03`.
pub fn hours_minutes_seconds(seconds: u64) -> String {
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{hours}:{minutes:02}:{:02}", seconds % 60)
}

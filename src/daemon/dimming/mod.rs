//! Computes the brightness limit from the time of day and the ambient light. Does no I/O.

mod light;
mod schedule;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use light::{LightRange, Readings};
pub use schedule::Schedule;

/// The configuration's keys for dimming.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dimming {
    pub schedule: Option<Schedule>,
    pub light: Option<ByLight>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ByLight {
    pub sensor: SensorChoice,
    pub range: LightRange,
    /// The limit at the dark end of the range.
    pub floor: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SensorChoice {
    /// The first IIO device that measures light.
    Auto,
    /// The device in `folder`, or if there is no such folder, the one that has this `name`.
    Named { name: String, folder: PathBuf },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub percent: f64,
    /// The config key that causes the limit, or empty if there is no limit.
    pub cause: &'static str,
}

impl Limit {
    pub const NONE: Limit = Limit {
        percent: 100.0,
        cause: "",
    };

    /// The lower of the percentages from the schedule and from the sensor.
    pub fn lower_of(scheduled: f64, by_light: f64) -> Limit {
        let (percent, cause) = match scheduled <= by_light {
            true => (scheduled, "dim-schedule"),
            false => (by_light, "light-sensor"),
        };
        if percent < 100.0 {
            Limit { percent, cause }
        } else {
            Limit::NONE
        }
    }
}

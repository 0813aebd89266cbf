//! One display's brightness limit, kept up with the wall clock and its light sensor.

use std::{
    io,
    sync::Arc,
    time::{Duration, SystemTime},
};

use super::{output::next_multiple, sensor::Sensor, workers::Workers};
use crate::daemon::config::DisplayConfig;
use crate::daemon::dimming::{LightRange, Limit, Schedule};
use crate::daemon::scene::Time;

/// How often the event loop looks at what a sensor's thread has read.
const POLL: Duration = Duration::from_secs(2);

pub struct Dimmer {
    schedule: Option<Schedule>,
    /// The schedule's percentage when the clock was last read.
    scheduled: f64,
    light: Option<Light>,
}

struct Light {
    sensor: Arc<Sensor>,
    range: LightRange,
    /// The display's lowest level.
    lowest: f64,
    /// The lux that the limit goes by.
    held: Option<f64>,
}

impl Dimmer {
    pub fn new(config: &DisplayConfig, workers: &mut Workers) -> io::Result<Dimmer> {
        let mut dimmer = Dimmer {
            schedule: config.dimming.schedule.clone(),
            scheduled: 100.0,
            light: None,
        };
        if let Some((choice, range)) = &config.dimming.light {
            dimmer.light = Some(Light {
                sensor: workers.sensors.open(choice, &workers.reported)?,
                range: *range,
                lowest: config.panel.chain.levels()[0].percent,
                held: None,
            });
        }
        dimmer.read_clock();
        Ok(dimmer)
    }

    pub fn read_clock(&mut self) {
        if let Some(schedule) = &self.schedule {
            self.scheduled = schedule.limit(SystemTime::now());
        }
    }

    /// Takes the sensor's latest reading into account.
    pub fn limit(&mut self) -> Limit {
        let by_light = self.light.as_mut().and_then(Light::limit);
        Limit::lower_of(self.scheduled, by_light.unwrap_or(100.0))
    }

    pub fn next_poll(&self, now: Time) -> Option<Time> {
        self.light.as_ref().map(|_| next_multiple(POLL, now))
    }
}

impl Light {
    fn limit(&mut self) -> Option<f64> {
        let follow = |lux| self.range.follow(self.held.unwrap_or(lux), lux);
        self.held = self.sensor.lux().map(follow);
        self.held.map(|lux| self.range.limit(lux, self.lowest))
    }
}

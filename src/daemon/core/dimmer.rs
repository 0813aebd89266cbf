//! Tracks one display's brightness limit, from the wall clock and its light sensor.

use std::{io, sync::Arc, time::SystemTime};

use super::sensor::{Light, Sensor};
use super::workers::Workers;
use crate::daemon::dimming::{Dimming, Limit};
use crate::daemon::scene::Time;

pub struct Dimmer {
    dimming: Dimming,
    /// The schedule's percentage when the clock was last read.
    scheduled: f64,
    sensor: Option<Arc<Sensor>>,
    /// The lux that the limit is based on. It follows only significant changes in the readings.
    held: Option<f64>,
    /// Why the sensor is not working, or empty.
    sensor_error: String,
}

impl Dimmer {
    pub fn new(dimming: &Dimming, workers: &mut Workers, now: Time) -> io::Result<Dimmer> {
        let light = dimming.light.as_ref();
        let sensor = light.map(|it| workers.sensors.open(&it.sensor, &workers.reported, now));
        let mut dimmer = Dimmer {
            dimming: dimming.clone(),
            scheduled: 100.0,
            sensor: sensor.transpose()?,
            held: None,
            sensor_error: String::new(),
        };
        dimmer.read_clock();
        Ok(dimmer)
    }

    pub fn read_clock(&mut self) {
        if let Some(schedule) = &self.dimming.schedule {
            self.scheduled = schedule.limit(SystemTime::now());
        }
    }

    /// Returns the current limit, using the sensor's latest reading.
    pub fn limit(&mut self, now: Time) -> Limit {
        let by_light = self.limit_by_light(now);
        Limit::lower_of(self.scheduled, by_light.unwrap_or(100.0))
    }

    pub fn sensor_error(&self) -> &str {
        &self.sensor_error
    }

    pub fn next_poll(&self, now: Time) -> Option<Time> {
        self.sensor.as_ref().map(|sensor| sensor.next_poll(now))
    }

    fn limit_by_light(&mut self, now: Time) -> Option<f64> {
        let (settings, sensor) = self.dimming.light.as_ref().zip(self.sensor.as_ref())?;
        self.sensor_error.clear();
        match sensor.light(now) {
            // Until the first reading, assume that the room is dark.
            Light::Unknown => Some(settings.floor),
            Light::Lux(lux) => {
                let held = settings.range.follow(self.held.unwrap_or(lux), lux);
                self.held = Some(held);
                Some(settings.range.limit(held, settings.floor))
            }
            Light::Failed(cause) => {
                (self.held, self.sensor_error) = (None, cause);
                None
            }
        }
    }
}

//! A thread for each light sensor, so that a slow or hung read delays nothing.

use std::{
    io,
    sync::{Arc, Mutex, Weak},
    thread,
    time::{Duration, Instant},
};

use tokio::sync::Notify;
use tracing::{info, warn};

use super::iio;
use super::timing::{HANG_TIMEOUT, HangDetector, next_multiple};
use crate::common::mutex::lock;
use crate::daemon::dimming::{Readings, SensorChoice};
use crate::daemon::scene::Time;

const INTERVAL: Duration = Duration::from_secs(1);
/// How often the event loop checks a sensor's latest reading.
const POLL: Duration = Duration::from_secs(2);
/// A working sensor counts as failed only after this many bad reads in a row, so that one glitch on
/// its bus does not light up a dark room.
const BAD_READS: u8 = 3;

/// The sensors in use. Displays that name the same one share it.
#[derive(Default)]
pub struct Sensors(Vec<Weak<Sensor>>);

/// A light sensor. Its thread ends when the last display drops it.
pub struct Sensor {
    choice: SensorChoice,
    state: Mutex<SensorState>,
}

struct SensorState {
    readings: Readings,
    /// When the read that is under way began.
    reading_since: Option<Instant>,
    hang: HangDetector,
    bad_reads: u8,
    /// Why the sensor is not working, if it is not.
    fault: Option<String>,
}

/// A sensor's current result.
pub enum Light {
    /// The sensor has not answered yet.
    Unknown,
    Lux(f64),
    Failed(String),
}

impl Sensors {
    /// `reported` is notified whenever the sensor starts or stops working.
    pub fn open(
        &mut self,
        choice: &SensorChoice,
        reported: &Arc<Notify>,
        now: Time,
    ) -> io::Result<Arc<Sensor>> {
        self.0.retain(|sensor| sensor.strong_count() > 0);
        let mut open = self.0.iter().filter_map(Weak::upgrade);
        if let Some(sensor) = open.find(|sensor| sensor.choice == *choice) {
            return Ok(sensor);
        }
        let sensor = Arc::new(Sensor {
            choice: choice.clone(),
            state: Mutex::new(SensorState {
                readings: Readings::default(),
                reading_since: Some(Instant::now()),
                hang: HangDetector::new(POLL, now),
                bad_reads: 0,
                fault: None,
            }),
        });
        let (weak, reported) = (Arc::downgrade(&sensor), reported.clone());
        self.0.push(weak.clone());
        let thread = thread::Builder::new().name("light-sensor".to_owned());
        thread.spawn(move || keep_reading(&weak, &reported))?;
        Ok(sensor)
    }
}

impl Sensor {
    pub fn light(&self, now: Time) -> Light {
        let mut state = lock(&self.state);
        let stalled = state.reading_since.map(|began| began.elapsed());
        if state.hang.has_hung(stalled.unwrap_or_default(), now) {
            state.fail(format!(
                "it has not answered for {} s",
                HANG_TIMEOUT.as_secs()
            ));
        }
        match (&state.fault, state.readings.lux()) {
            (Some(cause), _) => Light::Failed(cause.clone()),
            (None, Some(lux)) => Light::Lux(lux),
            (None, None) => Light::Unknown,
        }
    }

    /// When [`Sensor::light`] should next be called.
    pub fn next_poll(&self, now: Time) -> Time {
        next_multiple(POLL, now).min(lock(&self.state).hang.next_check())
    }
}

fn keep_reading(sensor: &Weak<Sensor>, reported: &Notify) {
    loop {
        let began = Instant::now();
        let Some(sensor) = sensor.upgrade() else {
            return;
        };
        lock(&sensor.state).reading_since.get_or_insert(began);
        let reading = iio::read_lux(&sensor.choice);
        if lock(&sensor.state).record(reading) {
            reported.notify_one();
        }
        drop(sensor);
        thread::sleep(INTERVAL.saturating_sub(began.elapsed()));
    }
}

impl SensorState {
    /// Records a reading. Returns whether the sensor has started or stopped working.
    fn record(&mut self, reading: Result<f64, String>) -> bool {
        let before = (self.readings.lux().is_some(), self.fault.is_some());
        self.reading_since = None;
        match reading {
            Ok(lux) => {
                if self.fault.take().is_some() {
                    info!("the light sensor works again");
                }
                self.bad_reads = 0;
                self.readings.add(lux);
            }
            Err(_) if before.0 && self.bad_reads + 1 < BAD_READS => self.bad_reads += 1,
            Err(cause) => self.fail(cause),
        }
        before != (self.readings.lux().is_some(), self.fault.is_some())
    }

    fn fail(&mut self, cause: String) {
        self.readings = Readings::default();
        if self.fault.is_none() {
            warn!(
                "the light sensor limits nothing until it works: {cause}\n  Check light-sensor, and the sensor's wiring and driver."
            );
        }
        self.fault = Some(cause);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glitch_keeps_the_last_reading() {
        let mut state = SensorState {
            readings: Readings::default(),
            reading_since: None,
            hang: HangDetector::new(POLL, Time::ZERO),
            bad_reads: 0,
            fault: None,
        };
        let works = [true, false, false, true, false, false, false, true].map(|is_good| {
            state.record(is_good.then_some(0.0).ok_or_else(String::new));
            state.readings.lux().is_some()
        });
        assert_eq!(works, [true, true, true, true, true, true, false, true]);
    }
}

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
use crate::common::mutex::lock;
use crate::daemon::dimming::{Readings, SensorChoice};

const INTERVAL: Duration = Duration::from_secs(1);
/// With no answer for this long, the sensor counts as failing.
const HUNG: Duration = Duration::from_secs(3);

/// The sensors in use. Displays that name the same one share it.
#[derive(Default)]
pub struct Sensors(Vec<Weak<Sensor>>);

/// Its thread ends when the last display lets go of it.
pub struct Sensor {
    choice: SensorChoice,
    state: Mutex<State>,
}

struct State {
    readings: Readings,
    answered: Instant,
    failing: bool,
}

impl Sensors {
    /// `reported` is notified of the first reading, and of the first after a failure.
    pub fn open(
        &mut self,
        choice: &SensorChoice,
        reported: &Arc<Notify>,
    ) -> io::Result<Arc<Sensor>> {
        self.0.retain(|sensor| sensor.strong_count() > 0);
        let mut open = self.0.iter().filter_map(Weak::upgrade);
        if let Some(sensor) = open.find(|sensor| sensor.choice == *choice) {
            return Ok(sensor);
        }
        let sensor = Arc::new(Sensor {
            choice: choice.clone(),
            state: Mutex::new(State {
                readings: Readings::default(),
                answered: Instant::now(),
                failing: false,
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
    /// `None` before the first reading, and while the sensor fails.
    pub fn lux(&self) -> Option<f64> {
        let mut state = lock(&self.state);
        if state.answered.elapsed() > HUNG {
            state.fail(&format!("it has not answered for {} s", HUNG.as_secs()));
        }
        state.readings.lux()
    }
}

fn keep_reading(sensor: &Weak<Sensor>, reported: &Notify) {
    loop {
        let began = Instant::now();
        let Some(sensor) = sensor.upgrade() else {
            return;
        };
        let reading = iio::read_lux(&sensor.choice);
        if lock(&sensor.state).take(reading) {
            reported.notify_one();
        }
        drop(sensor);
        thread::sleep(INTERVAL.saturating_sub(began.elapsed()));
    }
}

impl State {
    /// Tells whether there is a value now, where there was none.
    fn take(&mut self, reading: Result<f64, String>) -> bool {
        let had_none = self.readings.lux().is_none();
        self.answered = Instant::now();
        match reading {
            Ok(lux) => {
                if std::mem::take(&mut self.failing) {
                    info!("the light sensor works again");
                }
                self.readings.add(lux);
            }
            Err(cause) => self.fail(&cause),
        }
        had_none && !self.failing
    }

    fn fail(&mut self, cause: &str) {
        self.readings = Readings::default();
        if !std::mem::replace(&mut self.failing, true) {
            warn!(
                "the light sensor limits nothing until it works: {cause}\n  Check light-sensor, and the sensor's wiring and driver."
            );
        }
    }
}

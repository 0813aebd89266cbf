//! The state that the threads of all displays share.

use std::{sync::Arc, time::Instant};

use tokio::sync::Notify;

use super::sensor::Sensors;
use crate::daemon::wire::{SharedDevices, Worker};

pub struct Workers {
    /// The instant from which the scenes' times count.
    pub(super) start: Instant,
    pub(super) devices: Arc<SharedDevices>,
    pub(super) sensors: Sensors,
    /// Notified by a thread that has something to report.
    pub reported: Arc<Notify>,
    /// Workers that may still hold devices that new ones need.
    pub(super) retired: Vec<Worker>,
}

impl Workers {
    pub fn new(start: Instant) -> Workers {
        Workers {
            start,
            devices: Arc::default(),
            sensors: Sensors::default(),
            reported: Arc::default(),
            retired: Vec::new(),
        }
    }
}

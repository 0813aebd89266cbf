//! The state that the threads of all displays share.

use std::sync::Arc;

use tokio::sync::Notify;

use super::sensor::Sensors;
use crate::daemon::wire::{SharedDevices, Worker};

#[derive(Default)]
pub struct Workers {
    pub(super) devices: Arc<SharedDevices>,
    pub(super) sensors: Sensors,
    /// Notified by a thread that has something to report.
    pub reported: Arc<Notify>,
    /// Workers that may still hold devices that new ones need.
    pub(super) retired: Vec<Worker>,
}

//! Lines that several displays may use. The kernel grants only one request for a line.

use std::{
    sync::{Arc, Mutex, Weak},
    time::Duration,
};

use super::{
    lookup::{Found, PinId},
    output::Outputs,
};
use crate::common::mutex::lock;
use crate::daemon::wire::{fault::Fault, role::Role, wait::spin};

/// Each line is requested separately, since the kernel frees a request only as a whole. So a line
/// is free for another use as soon as the last display drops it.
#[derive(Clone)]
pub struct SharedLine(Arc<Mutex<Outputs>>);

impl SharedLine {
    pub fn set(&self, high: bool) -> Result<(), Fault> {
        lock(&self.0).set(levels(high))
    }

    /// Lowers the line for `time`, and raises it again whatever happens.
    pub fn pulse_low(&self, time: Duration) -> Result<(), Fault> {
        let mut line = lock(&self.0);
        let lowered = line.set(levels(false));
        spin(time);
        lowered.and(line.raise())
    }
}

fn levels(high: bool) -> u64 {
    if high { u64::MAX } else { 0 }
}

/// The lines that some display holds. A caller has the arbiter's grant for the line it asks for.
#[derive(Default)]
pub struct SharedLines(Mutex<Vec<Held>>);

struct Held {
    id: PinId,
    role: Role,
    line: Weak<Mutex<Outputs>>,
}

impl SharedLines {
    /// The line, if another display holds it for the same purpose.
    pub fn join(&self, found: &Found, role: Role) -> Option<SharedLine> {
        lock(&self.0)
            .iter()
            .filter(|held| held.id == found.id && held.role == role)
            .find_map(|held| held.line.upgrade().map(SharedLine))
    }

    /// Joins the line's holders, or else requests it at its inactive level.
    pub fn claim(&self, found: &Found, role: Role) -> Result<SharedLine, Fault> {
        if let Some(line) = self.join(found, role) {
            return Ok(line);
        }
        let outputs = Outputs::claim(&[found], levels(role.is_active_low()))?;
        let line = Arc::new(Mutex::new(outputs));
        let mut held = lock(&self.0);
        held.retain(|held| held.line.strong_count() > 0);
        held.push(Held {
            id: found.id,
            role,
            line: Arc::downgrade(&line),
        });
        Ok(SharedLine(line))
    }
}

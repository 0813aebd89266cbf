//! A transport to modules that exist only as models.

use std::sync::{Arc, Mutex};

use super::{
    fault::Fault,
    transport::{Acquire, Transport},
};
use crate::common::mutex::lock;
use crate::daemon::chip::{Burst, Chain};
use crate::daemon::emulator::{Emulator, View};

/// An emulator that a worker writes to and other threads read.
#[derive(Clone)]
pub struct SharedEmulator(Arc<Mutex<Emulator>>);

impl SharedEmulator {
    pub fn new(chain: &Chain) -> SharedEmulator {
        SharedEmulator(Arc::new(Mutex::new(Emulator::new(chain))))
    }

    pub fn views(&self) -> Vec<View> {
        lock(&self.0).views()
    }

    pub fn picture(&self) -> String {
        lock(&self.0).to_string()
    }
}

impl Transport for SharedEmulator {
    fn send(&mut self, bursts: &[Burst], _: Acquire<'_>) -> Result<(), Fault> {
        let mut emulator = lock(&self.0);
        bursts.iter().for_each(|burst| emulator.receive(burst));
        Ok(())
    }
}

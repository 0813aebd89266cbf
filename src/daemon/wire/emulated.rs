//! A link to modules that exist only as models.

use std::sync::{Arc, Mutex};

use super::{Connection, Fault, Link, lock};
use crate::daemon::chip::{Burst, Chain};
use crate::daemon::emulator::{Emulator, View};

/// An emulator that a worker writes to while others look on.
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

    pub(super) fn connect(&self) -> Connection {
        Connection {
            link: Box::new(self.clone()),
            shares: vec![],
            _reset: None,
        }
    }
}

impl Link for SharedEmulator {
    fn send(&mut self, burst: &Burst) -> Result<(), Fault> {
        lock(&self.0).receive(burst);
        Ok(())
    }
}

//! The interface through which a worker sends bursts, whatever the wiring.

use super::{arbiter::Grant, fault::Fault};
use crate::daemon::chip::Burst;

/// Waits until the display has its SPI controller and its shared lines to itself.
pub type Acquire<'a> = &'a dyn Fn() -> Grant<'a>;

/// The open devices of one display.
pub trait Transport {
    /// Whether one burst may address several modules.
    fn broadcasts(&self) -> bool {
        true
    }

    /// Sends bursts, interleaving those for different modules if that suits the wiring. Even if it
    /// fails, it tries to leave every strobe high.
    ///
    /// It works in short pieces and calls `acquire` for each. That lets another display use
    /// the shared lines in between, and shows that this display is not stuck.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault>;
}

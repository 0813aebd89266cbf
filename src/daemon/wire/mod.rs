//! From words to pins: the only code that touches devices.
//!
//! Each display has a [`Worker`] thread, which owns its transport and its shadow. Displays that
//! share an SPI controller or a line use it one at a time, and are otherwise independent.

mod arbiter;
mod chip_select;
mod connect;
mod daisy_chain;
mod emulated;
mod fault;
mod gpio;
mod line;
mod parallel;
mod serial;
mod shifter;
mod spi;
mod transport;
mod wait;
mod wiring;
mod worker;

pub use connect::SharedDevices;
pub use emulated::SharedEmulator;
pub use fault::Fault;
pub use line::{GpioChip, Line, LineId};
pub use wiring::{Scheme, Wiring};
pub use worker::{Job, Target, Worker};

//! Sends the encoders' bytes to the pins. This is the only code that touches a display's devices.
//!
//! Each display has a [`Worker`] thread, which owns its transport and its shadow. Displays that
//! share an SPI controller or a line use it one at a time, and are otherwise independent.

mod arbiter;
mod connect;
mod emulated;
mod fault;
mod gpio;
mod hcms;
mod i2c;
mod line;
mod max7219;
mod parallel;
mod role;
mod scheme;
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
pub use role::Role;
pub use scheme::{Count, Pin, Port, Scheme};
pub use wiring::{Wiring, schemes};
pub use worker::{Backend, Job, Worker};

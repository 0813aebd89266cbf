//! The RST line, which displays may share.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, Weak},
    time::Duration,
};

use embedded_hal::digital::OutputPin;
use gpio_cdev::LineRequestFlags;
use linux_embedded_hal::CdevPin;

use super::{
    Fault, gpio, lock,
    lookup::{Found, PinId},
    spin,
};

/// The modules need 600 ns low and 300 ns after. The rest is for a capacitor on the line.
const PULSE: Duration = Duration::from_micros(100);

/// Holds RST high for as long as it lives.
pub struct Reset {
    _pin: CdevPin,
}

#[derive(Default)]
pub struct Resets(Mutex<BTreeMap<PinId, Weak<Reset>>>);

impl Resets {
    /// Takes the line, and pulses it unless another display holds it: that one is lit already.
    /// The caller has the turn on the line.
    pub fn claim(&self, found: &Found) -> Result<Arc<Reset>, Fault> {
        if let Some(held) = lock(&self.0).get(&found.id).and_then(Weak::upgrade) {
            return Ok(held);
        }
        let handle = found
            .line
            .request(LineRequestFlags::OUTPUT, 1, gpio::CONSUMER);
        let mut pin = handle
            .and_then(CdevPin::new)
            .map_err(|error| gpio::refusal(&[found], &error))?;
        let lowered = pin.set_low();
        spin(PULSE);
        let pulsed = lowered.and(pin.set_high());
        spin(PULSE);
        pulsed.map_err(|error| Fault::device(format_args!("set line {}", found.name), &error))?;

        let reset = Arc::new(Reset { _pin: pin });
        lock(&self.0).insert(found.id, Arc::downgrade(&reset));
        Ok(reset)
    }
}

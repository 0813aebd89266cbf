//! HCMS modules, which pass their data on and so act as one long shift register.

use super::{
    fault::Fault,
    gpio::{Selects, SharedLine},
    shifter::Shifter,
    transport::{Acquire, Transport},
};
use crate::daemon::chip::Burst;

pub struct DaisyChain {
    pub shifter: Shifter,
    pub register_select: SharedLine,
    /// CE. It has no line where the SPI controller's chip select does the work.
    pub enable: Selects,
}

impl Transport for DaisyChain {
    /// Each burst is one pulse of CE. The set-up and hold times, 55 ns at most, pass between one
    /// system call and the next.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let bytes: Vec<u8> = burst.words.iter().map(|word| word.data).collect();
            let _grant = acquire();
            self.register_select.set(burst.register_select())?;
            self.enable.raise_after(|enable| {
                enable.select(&[0])?;
                self.shifter.shift(&bytes)
            })?;
        }
        Ok(())
    }
}

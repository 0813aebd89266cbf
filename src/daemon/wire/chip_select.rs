//! Serial modules on SPI, with chip select as LOAD.

use std::path::PathBuf;

use super::{
    fault::Fault,
    serial::{LOAD_HIGH, on_wire},
    spi::{ChipSelect, Device},
    transport::{Acquire, Transport},
    wait::spin,
};
use crate::daemon::chip::Burst;

/// One device for each module.
pub struct ChipSelects(Vec<Device>);

impl ChipSelects {
    pub fn open(paths: &[PathBuf], speed_hz: u32) -> Result<ChipSelects, Fault> {
        let open = |path: &PathBuf| Device::open(path, speed_hz, ChipSelect::Wired);
        let devices: Result<_, _> = paths.iter().map(open).collect();
        devices.map(ChipSelects)
    }
}

impl Transport for ChipSelects {
    fn broadcasts(&self) -> bool {
        false
    }

    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let bytes: Vec<u8> = burst.words.iter().map(on_wire).collect();
            let _grant = acquire();
            for &module in &burst.modules {
                let mut sent = 0;
                while sent < bytes.len() {
                    sent += self.0[module].write_each(&bytes[sent..])?;
                    // The kernel rests between the transfers of a message, but not after the last.
                    spin(LOAD_HIGH);
                }
            }
        }
        Ok(())
    }
}

//! Clock and data, from an SPI controller or from two GPIOs.

use std::time::Duration;

use super::{
    fault::Fault,
    gpio::SharedLine,
    role::Role,
    scheme::Devices,
    spi::{self, ChipSelect},
    wait::spin,
};

pub enum Shifter {
    Spi(spi::Device),
    BitBang {
        clock: SharedLine,
        data: SharedLine,
        half_period: Duration,
    },
}

impl Shifter {
    /// Uses the SPI device if the wiring has one, and otherwise the clock and data lines.
    pub fn open(devices: &Devices<'_>, chip_select: ChipSelect) -> Result<Shifter, Fault> {
        Ok(match devices.paths.first() {
            Some(path) => Shifter::Spi(spi::Device::open(path, devices.speed_hz, chip_select)?),
            None => Shifter::BitBang {
                clock: devices.line(Role::Clock),
                data: devices.line(Role::Data),
                half_period: Duration::from_secs(1) / devices.speed_hz / 2,
            },
        })
    }

    /// Clocks `bytes` out, most significant bit first, and returns once the clock rests low.
    pub fn shift(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        match self {
            Shifter::Spi(device) => device.write(bytes),
            Shifter::BitBang {
                clock,
                data,
                half_period,
            } => {
                let bits = |byte: u8| (0..8).rev().map(move |bit| byte >> bit & 1 == 1);
                for bit in bytes.iter().copied().flat_map(bits) {
                    clock.set(false)?;
                    data.set(bit)?;
                    spin(*half_period);
                    clock.set(true)?;
                    spin(*half_period);
                }
                clock.set(false)
            }
        }
    }
}

//! Clock and data, from an SPI controller or from two GPIOs.

use std::time::Duration;

use super::{fault::Fault, gpio::SharedLine, spi, wait::spin};

pub enum Shifter {
    Spi(spi::Device),
    BitBang {
        clock: SharedLine,
        data: SharedLine,
        half_period: Duration,
    },
}

impl Shifter {
    pub fn bit_bang(clock: SharedLine, data: SharedLine, speed_hz: u32) -> Shifter {
        Shifter::BitBang {
            clock,
            data,
            half_period: Duration::from_secs(1) / speed_hz / 2,
        }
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

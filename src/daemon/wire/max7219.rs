//! The wiring of MAX7219 modules, each of which feeds the next. They have one LOAD in common.
//!
//! The chips shift even while LOAD is high. Every pulse fills the whole chain, so it does no harm if
//! other displays use the clock and data lines between pulses.

use super::{
    fault::Fault,
    gpio::Selects,
    role::Role,
    scheme::{Count, Devices, Pin, Port, Scheme, Schemes},
    shifter::Shifter,
    spi::{self, ChipSelect},
    transport::{Acquire, Transport},
};
use crate::daemon::chip::Burst;

pub static SCHEMES: Schemes = Schemes {
    needs: "spi = \"/dev/spidev0.0\", or one line each for clock, data and load to be bit-banged",
    has_reset: false,
    all: &[
        Scheme {
            name: "daisy chain on SPI",
            port: Port::Spi("one path for the whole chain, and set modules"),
            pins: &[],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open: OnSpi::open,
        },
        Scheme {
            name: "daisy chain, bit-banged",
            port: Port::None,
            pins: &[Pin::CLOCK, Pin::DATA, Pin("load", Role::Select, Count::One)],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open: BitBanged::open,
        },
    ],
};

/// The chip select serves as LOAD.
struct OnSpi(spi::Device);

impl OnSpi {
    fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
        let device = spi::Device::open(&devices.paths[0], devices.speed_hz, ChipSelect::Wired)?;
        Ok(Box::new(OnSpi(device)))
    }
}

impl Transport for OnSpi {
    /// All the pulses go in one system call, unless the kernel's buffer is too small.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        let pulses = Vec::from_iter(bursts.iter().map(Burst::bytes));
        let mut left = &pulses[..];
        while !left.is_empty() {
            let _grant = acquire();
            left = &left[self.0.write_pulses(left)?..];
        }
        Ok(())
    }
}

struct BitBanged {
    shifter: Shifter,
    load: Selects,
}

impl BitBanged {
    fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
        Ok(Box::new(BitBanged {
            shifter: Shifter::open(&devices, ChipSelect::Unused)?,
            load: devices.selects,
        }))
    }
}

impl Transport for BitBanged {
    /// The set-up and hold times, 50 ns at most, are shorter than the gap between two system calls.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let _grant = acquire();
            self.load.raise_after(|load| {
                load.select(&[0])?;
                self.shifter.shift(&burst.bytes())
            })?;
        }
        Ok(())
    }
}

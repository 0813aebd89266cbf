//! The wiring of HCMS modules, each of which feeds the next: one long shift register.

use super::{
    fault::Fault,
    gpio::{Selects, SharedLine},
    role::Role,
    scheme::{Count, Devices, Pin, Port, Scheme, Schemes},
    shifter::Shifter,
    spi::ChipSelect,
    transport::{Acquire, Transport},
};
use crate::daemon::chip::Burst;

pub static SCHEMES: Schemes = Schemes {
    needs: "a register-select line, with spi = \"/dev/spidev0.0\" or with clock, data and enable \
            lines to be bit-banged",
    has_reset: true,
    all: &[
        Scheme {
            name: "daisy chain on SPI",
            port: Port::Spi("one path for the whole chain, and set modules"),
            pins: &[RS],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open,
        },
        Scheme {
            name: "daisy chain, bit-banged",
            port: Port::None,
            pins: &[Pin::CLOCK, Pin::DATA, RS, CE],
            is_clocked: true,
            unbroken_bits_per_cell: Some(40),
            open,
        },
    ],
};

const RS: Pin = Pin("register-select", Role::RegisterSelect, Count::One);
const CE: Pin = Pin("enable", Role::Select, Count::One);

struct DaisyChain {
    shifter: Shifter,
    register_select: SharedLine,
    /// CE. It is empty on SPI, where the chip select serves as CE.
    enable: Selects,
}

fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
    Ok(Box::new(DaisyChain {
        shifter: Shifter::open(&devices, ChipSelect::Wired)?,
        register_select: devices.line(Role::RegisterSelect),
        enable: devices.selects,
    }))
}

impl Transport for DaisyChain {
    /// Each burst is one pulse of CE. The set-up and hold times, 55 ns at most, are shorter than
    /// the gap between two system calls.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let _grant = acquire();
            self.register_select.set(burst.register_select())?;
            self.enable.raise_after(|enable| {
                enable.select(&[0])?;
                self.shifter.shift(&burst.bytes())
            })?;
        }
        Ok(())
    }
}

//! The PLCD558x's parallel bus.

use std::{iter, time::Duration};

use super::{
    fault::Fault,
    gpio::{Selects, SharedLine},
    role::Role,
    scheme::{Count, Devices, Pin, Port, Scheme, Schemes},
    transport::{Acquire, Transport},
    wait::spin,
};
use crate::daemon::chip::{Burst, Word};

pub static SCHEMES: Schemes = Schemes {
    needs: "data, address, write and flash lines",
    has_reset: true,
    all: &[Scheme {
        name: "parallel",
        port: Port::None,
        pins: &[
            Pin("write", Role::Write, Count::One),
            Pin("flash", Role::Flash, Count::One),
            Pin("data", Role::Data, Count::Exactly(8)),
            Pin("address", Role::Address, Count::Exactly(4)),
            Pin("enable", Role::Select, Count::PerModuleOrNone),
        ],
        is_clocked: false,
        unbroken_bits_per_cell: None,
        open,
    }],
};

/// The shortest WR pulse. It also covers every set-up and hold time.
const PULSE: Duration = Duration::from_nanos(100);
const CLEAR_CYCLE: Duration = Duration::from_micros(3);

struct Parallel {
    write: SharedLine,
    /// FL, D0–D7, A0–A3.
    inputs: Vec<SharedLine>,
    enables: Selects,
}

fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
    let inputs = [Role::Flash, Role::Data, Role::Address].map(|role| devices.lines(role));
    Ok(Box::new(Parallel {
        write: devices.line(Role::Write),
        inputs: inputs.concat(),
        enables: devices.selects,
    }))
}

impl Transport for Parallel {
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let _grant = acquire();
            // This makes no system call, unless another display's failure left a shared WR low.
            self.write.set(true)?;
            self.enables.raise_after(|enables| {
                enables.select(&burst.modules)?;
                let mut words = burst.words.iter();
                words.try_for_each(|&word| strobe(word, &self.inputs, &self.write))
            })?;
        }
        Ok(())
    }
}

fn strobe(word: Word, inputs: &[SharedLine], write: &SharedLine) -> Result<(), Fault> {
    let bits = |value: u8, count: u8| (0..count).map(move |bit| value >> bit & 1 == 1);
    let levels = iter::once(!word.flash)
        .chain(bits(word.data, 8))
        .chain(bits(word.address, 4));
    for (line, high) in inputs.iter().zip(levels) {
        line.set(high)?;
    }
    spin(PULSE);
    write.pulse_low(PULSE)?;
    spin(if word.starts_clear_cycle() {
        CLEAR_CYCLE
    } else {
        PULSE
    });
    Ok(())
}

//! Serial modules with LOAD on GPIOs, clocked by an SPI controller or by two more GPIOs.

use std::{
    path::{Path, PathBuf},
    slice,
    time::Duration,
};

use embedded_hal::spi::SpiDevice;
use linux_embedded_hal::SpidevDevice;

use super::{
    Fault, Link,
    gpio::{self, Pin, Selects, SharedLines},
    lookup::Found,
    spi, spin,
};
use crate::daemon::chip::Burst;

/// LOAD rests for 600 ns. With 50 more, a byte takes its 2.25 µs even at 5 MHz.
pub const LOAD_HIGH: Duration = Duration::from_nanos(650);

/// Clocks out one byte, least significant bit first.
pub trait Shifter {
    fn shift(&mut self, byte: u8) -> Result<(), Fault>;
}

pub struct Serial<S> {
    shifter: S,
    loads: Selects,
}

impl<S: Shifter> Link for Serial<S> {
    fn send(&mut self, burst: &Burst) -> Result<(), Fault> {
        self.send_all(slice::from_ref(burst))
    }

    /// The bursts alternate byte by byte, so that one module's LOAD has its rest while another is
    /// written. Spinning through every rest would be most of the cost of scrolling.
    fn send_all(&mut self, bursts: &[Burst]) -> Result<(), Fault> {
        let longest = bursts
            .iter()
            .map(|burst| burst.words.len())
            .max()
            .unwrap_or(0);
        let nth = |n| {
            bursts
                .iter()
                .filter_map(move |burst| Some((&burst.modules, burst.words.get(n)?)))
        };
        let mut writes = (0..longest).flat_map(nth).peekable();
        while let Some((modules, word)) = writes.next() {
            self.loads
                .during(modules, || self.shifter.shift(word.data))?;
            if writes.peek().is_none_or(|(next, _)| *next == modules) {
                spin(LOAD_HIGH);
            }
        }
        Ok(())
    }
}

pub struct Controller {
    device: SpidevDevice,
    path: PathBuf,
}

pub fn on_spi(path: &Path, speed_hz: u32, loads: Selects) -> Result<Serial<Controller>, Fault> {
    let device = SpidevDevice(spi::open(path, speed_hz, spi::ChipSelect::Nothing)?);
    Ok(Serial {
        shifter: Controller {
            device,
            path: path.to_owned(),
        },
        loads,
    })
}

impl Shifter for Controller {
    fn shift(&mut self, byte: u8) -> Result<(), Fault> {
        SpiDevice::write(&mut self.device, &[spi::on_wire(byte)]).map_err(|error| {
            Fault::device(format_args!("write to {}", self.path.display()), &error)
        })
    }
}

pub struct BitBang {
    /// The clock, then the data.
    pins: Vec<Pin>,
    half_period: Duration,
}

pub fn on_gpio(
    shared: &SharedLines,
    clock_and_data: &[Found],
    speed_hz: u32,
    loads: Selects,
) -> Result<Serial<BitBang>, Fault> {
    let pins = shared.claim(
        &clock_and_data
            .iter()
            .map(|line| (line, false))
            .collect::<Vec<_>>(),
    )?;
    let half_period = Duration::from_secs(1) / speed_hz / 2;
    Ok(Serial {
        shifter: BitBang { pins, half_period },
        loads,
    })
}

impl Shifter for BitBang {
    fn shift(&mut self, byte: u8) -> Result<(), Fault> {
        let clock = &self.pins[0];
        for bit in 0..8 {
            // The module samples as the clock rises, so the data may move as it falls.
            gpio::set(self.pins.iter().zip([false, byte >> bit & 1 == 1]))?;
            spin(self.half_period);
            clock.set(true)?;
            spin(self.half_period);
        }
        clock.set(false)
    }
}

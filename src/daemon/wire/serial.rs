//! The wiring of the Siemens serial modules: a shared clock and data line, and a LOAD for each.

use std::{iter, time::Duration};

use super::{
    fault::Fault,
    gpio::Selects,
    role::Role,
    scheme::{Count, Devices, Pin, Port, Scheme, Schemes},
    shifter::Shifter,
    spi::{self, ChipSelect},
    transport::{Acquire, Transport},
    wait::spin,
};
use crate::daemon::chip::{Burst, Word};

pub static SCHEMES: Schemes = Schemes {
    needs: "spi = \"/dev/spidev0.0\", or clock, data and load lines to be bit-banged",
    has_reset: true,
    all: &[
        Scheme {
            name: "SPI with chip select as LOAD",
            port: Port::SpiPerModule,
            pins: &[],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open: LoadOnChipSelects::open,
        },
        Scheme {
            name: "SPI with LOAD on GPIOs",
            port: Port::Spi("one path when load is given"),
            pins: &[LOAD],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open: LoadOnGpios::open,
        },
        Scheme {
            name: "bit-banged",
            port: Port::None,
            pins: &[Pin::CLOCK, Pin::DATA, LOAD],
            is_clocked: true,
            unbroken_bits_per_cell: None,
            open: LoadOnGpios::open,
        },
    ],
};

const LOAD: Pin = Pin("load", Role::Select, Count::PerModule);

/// LOAD must stay high for 600 ns. With 50 ns more, a byte takes the required 2.25 µs at 5 MHz.
const LOAD_HIGH: Duration = Duration::from_nanos(650);

/// Bytes sent before another display may use the shared lines: one second at the lowest speed.
const BYTES_PER_GRANT: usize = 128;

/// The modules expect the least significant bit first, which neither board's controller can send.
fn on_wire(word: &Word) -> u8 {
    word.data.reverse_bits()
}

/// One SPI device for each module.
struct LoadOnChipSelects(Vec<spi::Device>);

impl LoadOnChipSelects {
    fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
        let paths = devices.paths.iter();
        let opened = paths.map(|path| spi::Device::open(path, devices.speed_hz, ChipSelect::Wired));
        Ok(Box::new(Self(opened.collect::<Result<_, _>>()?)))
    }
}

impl Transport for LoadOnChipSelects {
    fn broadcasts(&self) -> bool {
        false
    }

    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let bytes = Vec::from_iter(burst.words.iter().map(|word| [on_wire(word)]));
            let _grant = acquire();
            for &module in &burst.modules {
                let mut sent = 0;
                while sent < bytes.len() {
                    sent += self.0[module].write_pulses(&bytes[sent..])?;
                    // The kernel waits between the transfers of a message, but not after the last.
                    spin(LOAD_HIGH);
                }
            }
        }
        Ok(())
    }
}

struct LoadOnGpios {
    shifter: Shifter,
    loads: Selects,
}

impl LoadOnGpios {
    fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
        Ok(Box::new(Self {
            shifter: Shifter::open(&devices, ChipSelect::Unused)?,
            loads: devices.selects,
        }))
    }
}

impl Transport for LoadOnGpios {
    /// The bursts alternate byte by byte. One call can then raise a LOAD and lower the next, and
    /// each LOAD stays high long enough while another module is written.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for writes in interleave(bursts).chunks(BYTES_PER_GRANT) {
            let _grant = acquire();
            self.loads.raise_after(|loads| {
                let mut selected: &[usize] = &[];
                for &(modules, byte) in writes {
                    if selected.first() == modules.first() {
                        loads.select(&[])?;
                        spin(LOAD_HIGH);
                    }
                    loads.select(modules)?;
                    self.shifter.shift(&[byte])?;
                    selected = modules;
                }
                Ok(())
            })?;
            spin(LOAD_HIGH);
        }
        Ok(())
    }
}

/// Interleaves the bursts, and returns each byte with the modules that it is for. A burst's bytes
/// stay in order. Two of them are adjacent only if that burst is longer than all the others
/// together.
fn interleave(bursts: &[Burst]) -> Vec<(&[usize], u8)> {
    // List each burst once for each of its bytes, the longest first. Then take from the two halves
    // of that list alternately. Only a burst that fills over half of it can come twice in a row.
    let length = |index: usize| bursts[index].words.len();
    let longest = (0..bursts.len()).max_by_key(|&index| length(index));
    let others = (0..bursts.len()).filter(|&index| Some(index) != longest);
    let mut list = Vec::new();
    for index in longest.into_iter().chain(others) {
        list.extend(iter::repeat_n(index, length(index)));
    }
    let half = list.len().div_ceil(2);
    let mut taken = vec![0; bursts.len()];
    let deal = |place: usize| {
        let index = list[place / 2 + place % 2 * half];
        let Burst { modules, words } = &bursts[index];
        taken[index] += 1;
        (&modules[..], on_wire(&words[taken[index] - 1]))
    };
    (0..list.len()).map(deal).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #[test]
        fn bursts_keep_their_order_and_alternate_where_they_can(
            contents in vec(vec(any::<u8>(), 1..20), 0..9),
        ) {
            let burst = |(module, bytes): (usize, &Vec<u8>)| Burst {
                modules: vec![module],
                words: bytes.iter().copied().map(Word::from).collect(),
            };
            let bursts: Vec<_> = contents.iter().enumerate().map(burst).collect();
            let writes = interleave(&bursts);
            for (module, bytes) in contents.iter().enumerate() {
                let own = writes.iter().filter(|(modules, _)| *modules == [module]);
                let own: Vec<_> = own.map(|(_, byte)| byte.reverse_bits()).collect();
                prop_assert_eq!(&own, bytes);
            }
            let longest = contents.iter().map(Vec::len).max().unwrap_or(0);
            let repeats = writes.windows(2).any(|pair| pair[0].0 == pair[1].0);
            prop_assert_eq!(repeats, 2 * longest > writes.len() + 1);
        }
    }
}

//! How a display is connected, as its config says.

use std::{ops::RangeInclusive, path::PathBuf};

use super::line::Line;
use super::scheme::{Scheme, Schemes};
use super::{hcms, i2c, max7219, parallel, role::Role, serial};
use crate::common::part::{Chip, Protocol};

/// The lines of a Raspberry Pi's SPI0: two chip selects, MISO, MOSI and SCLK.
const PI_SPI_PINS: RangeInclusive<u32> = 7..=11;

pub fn schemes(chip: &Chip) -> &'static Schemes {
    match chip.protocol {
        Protocol::Serial => &serial::SCHEMES,
        Protocol::Parallel => &parallel::SCHEMES,
        Protocol::Hcms => &hcms::SCHEMES,
        Protocol::Max7219 => &max7219::SCHEMES,
        Protocol::Is31fl3730 => &i2c::SCHEMES,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    pub scheme: &'static Scheme,
    /// The port's device files.
    pub paths: Vec<PathBuf>,
    /// The chips' I²C addresses, from the left.
    pub addresses: Vec<u8>,
    pub speed_hz: u32,
    /// In the order of the scheme's pins.
    pub lines: Vec<(Role, Line)>,
    pub reset: Option<Line>,
    /// The number of modules, if the scheme has a line, a device or an address for each.
    pub modules: Option<usize>,
}

impl Wiring {
    pub fn describe(&self) -> &'static str {
        self.scheme.name
    }

    /// A side effect that the user should know of, if it can be seen without opening a device.
    pub fn warning(&self) -> Option<String> {
        let lines = self.lines.iter().map(|(_, line)| line).chain(&self.reset);
        spi_pins_warning(lines.filter_map(Line::on_pi_header))
    }
}

/// A Pi grants a GPIO request for an SPI pin, and never returns the pin to the SPI controller.
/// `offsets` are the lines of its header that a display uses.
pub fn spi_pins_warning(offsets: impl Iterator<Item = u32>) -> Option<String> {
    let taken = offsets.filter(|offset| PI_SPI_PINS.contains(offset));
    let names: Vec<_> = taken.map(|offset| format!("GPIO{offset}")).collect();
    (!names.is_empty()).then(|| {
        format!(
            "it takes {} from a Raspberry Pi's SPI controller; SPI needs a reboot afterwards. \
             To keep SPI, use other lines than GPIO7 to GPIO11.",
            names.join(", ")
        )
    })
}

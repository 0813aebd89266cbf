//! How a display is connected, as its config says.

use std::{ops::RangeInclusive, path::PathBuf, slice};

use super::line::Line;

/// The lines of a Raspberry Pi's SPI0: two chip selects, MISO, MOSI and SCLK.
const PI_SPI_PINS: RangeInclusive<u32> = 7..=11;

#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    pub scheme: Scheme,
    pub reset: Option<Line>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Scheme {
    /// SPI, with each module's chip select as its LOAD.
    ChipSelect { paths: Vec<PathBuf>, speed_hz: u32 },
    /// SPI, with LOAD on GPIOs.
    SpiLoad {
        path: PathBuf,
        speed_hz: u32,
        load: Vec<Line>,
    },
    BitBang {
        clock: Line,
        data: Line,
        speed_hz: u32,
        load: Vec<Line>,
    },
    /// With no `enable` line there is one module, whose CE is tied low.
    Parallel {
        write: Line,
        flash: Line,
        data: Vec<Line>,
        address: Vec<Line>,
        enable: Vec<Line>,
    },
    /// A daisy chain on SPI, with chip select as its CE.
    DaisySpi {
        path: PathBuf,
        speed_hz: u32,
        register_select: Line,
    },
    DaisyBitBang {
        clock: Line,
        data: Line,
        speed_hz: u32,
        register_select: Line,
        enable: Line,
    },
}

/// What a line that displays can share is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Clock,
    Data,
    Address,
    Write,
    Flash,
    RegisterSelect,
    Reset,
}

impl Role {
    pub fn is_active_low(self) -> bool {
        matches!(self, Role::Write | Role::Flash | Role::Reset)
    }
}

impl Wiring {
    pub fn describe(&self) -> &'static str {
        match self.scheme {
            Scheme::ChipSelect { .. } => "SPI with chip select as LOAD",
            Scheme::SpiLoad { .. } => "SPI with LOAD on GPIOs",
            Scheme::BitBang { .. } => "bit-banged",
            Scheme::Parallel { .. } => "parallel",
            Scheme::DaisySpi { .. } => "daisy chain on SPI",
            Scheme::DaisyBitBang { .. } => "daisy chain, bit-banged",
        }
    }

    /// What its owner should know before it is used, as far as that shows without a device.
    pub fn warning(&self) -> Option<String> {
        let common = self.scheme.common_lines().into_iter().map(|(_, line)| line);
        let lines = common.chain(self.scheme.select_lines()).chain(&self.reset);
        spi_pins_warning(lines.filter_map(Line::on_pi_header))
    }
}

/// A Pi grants a request for an SPI pin, and never gives the pin back to the controller.
/// `offsets` are the lines of its header that a display takes.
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

impl Scheme {
    /// How many modules the wiring reaches. A daisy chain may have any number.
    pub fn modules(&self) -> Option<usize> {
        match self {
            Scheme::DaisySpi { .. } | Scheme::DaisyBitBang { .. } => None,
            _ => Some(self.select_lines().len().max(self.spi_paths().len()).max(1)),
        }
    }

    pub fn spi_paths(&self) -> &[PathBuf] {
        match self {
            Scheme::ChipSelect { paths, .. } => paths,
            Scheme::SpiLoad { path, .. } | Scheme::DaisySpi { path, .. } => slice::from_ref(path),
            Scheme::BitBang { .. } | Scheme::Parallel { .. } | Scheme::DaisyBitBang { .. } => &[],
        }
    }

    /// The LOAD or CE lines, which no other display may have.
    pub fn select_lines(&self) -> &[Line] {
        match self {
            Scheme::ChipSelect { .. } | Scheme::DaisySpi { .. } => &[],
            Scheme::SpiLoad { load, .. } | Scheme::BitBang { load, .. } => load,
            Scheme::Parallel { enable, .. } => enable,
            Scheme::DaisyBitBang { enable, .. } => slice::from_ref(enable),
        }
    }

    /// The lines that reach every module, in the order of the fields.
    pub(super) fn common_lines(&self) -> Vec<(Role, &Line)> {
        match self {
            Scheme::ChipSelect { .. } | Scheme::SpiLoad { .. } => vec![],
            Scheme::BitBang { clock, data, .. } => vec![(Role::Clock, clock), (Role::Data, data)],
            Scheme::Parallel {
                write,
                flash,
                data,
                address,
                ..
            } => [(Role::Write, write), (Role::Flash, flash)]
                .into_iter()
                .chain(data.iter().map(|line| (Role::Data, line)))
                .chain(address.iter().map(|line| (Role::Address, line)))
                .collect(),
            Scheme::DaisySpi {
                register_select, ..
            } => vec![(Role::RegisterSelect, register_select)],
            Scheme::DaisyBitBang {
                clock,
                data,
                register_select,
                ..
            } => vec![
                (Role::Clock, clock),
                (Role::Data, data),
                (Role::RegisterSelect, register_select),
            ],
        }
    }
}

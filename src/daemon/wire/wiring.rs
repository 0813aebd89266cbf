//! How a display is connected, as its config says.

use std::{fmt, path::PathBuf, slice};

#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    pub bus: Bus,
    pub reset: Option<Line>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Bus {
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
}

impl Wiring {
    pub fn describe(&self) -> &'static str {
        match self.bus {
            Bus::ChipSelect { .. } => "SPI with chip select as LOAD",
            Bus::SpiLoad { .. } => "SPI with LOAD on GPIOs",
            Bus::BitBang { .. } => "bit-banged",
            Bus::Parallel { .. } => "parallel",
        }
    }
}

impl Bus {
    pub fn modules(&self) -> usize {
        self.select_lines().len().max(self.spi_paths().len()).max(1)
    }

    pub fn spi_paths(&self) -> &[PathBuf] {
        match self {
            Bus::ChipSelect { paths, .. } => paths,
            Bus::SpiLoad { path, .. } => slice::from_ref(path),
            Bus::BitBang { .. } | Bus::Parallel { .. } => &[],
        }
    }

    /// The LOAD or CE lines, one for each module.
    pub fn select_lines(&self) -> &[Line] {
        match self {
            Bus::ChipSelect { .. } => &[],
            Bus::SpiLoad { load, .. } | Bus::BitBang { load, .. } => load,
            Bus::Parallel { enable, .. } => enable,
        }
    }

    /// The lines that reach every module, in the order of the fields.
    pub fn common_lines(&self) -> Vec<&Line> {
        match self {
            Bus::ChipSelect { .. } | Bus::SpiLoad { .. } => vec![],
            Bus::BitBang { clock, data, .. } => vec![clock, data],
            Bus::Parallel {
                write,
                flash,
                data,
                address,
                ..
            } => [write, flash]
                .into_iter()
                .chain(data)
                .chain(address)
                .collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Without one, an offset is on a Raspberry Pi's header and a name is sought everywhere.
    pub chip: Option<GpioChip>,
    pub id: LineId,
}

/// A chip's path, name or label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpioChip(pub String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineId {
    Name(String),
    Offset(u32),
}

impl GpioChip {
    /// Chip numbers move between kernels, but these labels stay.
    const PI_HEADERS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

    pub fn is_pi_header(label: &str) -> bool {
        GpioChip::PI_HEADERS.contains(&label)
    }
}

impl Line {
    /// Equal for two spellings of one line, as far as that shows without opening a device.
    pub fn identity(&self) -> (Option<&str>, String) {
        let chip = self
            .chip
            .as_ref()
            .map(|chip| chip.0.trim_start_matches("/dev/"));
        match (&self.id, chip.filter(|chip| !GpioChip::is_pi_header(chip))) {
            (LineId::Offset(offset), None) => (None, format!("GPIO{offset}")),
            (LineId::Offset(offset), chip) => (chip, offset.to_string()),
            (LineId::Name(name), chip) => (chip, name.to_uppercase()),
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(GpioChip(chip)) = &self.chip {
            write!(f, "{chip}:")?;
        }
        match &self.id {
            LineId::Name(name) => f.write_str(name),
            LineId::Offset(offset) => write!(f, "{offset}"),
        }
    }
}

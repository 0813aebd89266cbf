//! Wires modules to the stand-in devices, and writes the configuration that says so.

use std::sync::Arc;

use super::hcms::{Hcms, HcmsPins};
use super::kernel::Driver;
use super::max7219::{Board, Max7219, Max7219Pins};
use super::module::{Module, Pin};
use super::parallel::{Parallel, ParallelPins};
use super::serial::{Family, Serial, SerialPins};
use super::spidev::{SpiPins, Spidev};
use super::{Device, Rig, Row};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wiring {
    ChipSelect,
    GpioLoad,
    BitBanged,
    Parallel,
    DaisySpi,
    DaisyBitBanged,
    MatrixSpi,
    MatrixBitBanged,
    /// It has no [`Wires`]: see [`Device::i2c_row`].
    I2c,
}

impl Wiring {
    pub const SERIAL: [Self; 3] = [Self::ChipSelect, Self::GpioLoad, Self::BitBanged];
    pub const DAISY: [Self; 2] = [Self::DaisySpi, Self::DaisyBitBanged];
    pub const MATRIX: [Self; 2] = [Self::MatrixSpi, Self::MatrixBitBanged];
    /// All whose modules have a reset pin.
    pub const ALL: [Self; 6] = [
        Self::ChipSelect,
        Self::GpioLoad,
        Self::BitBanged,
        Self::Parallel,
        Self::DaisySpi,
        Self::DaisyBitBanged,
    ];

    /// A part that can be wired this way. For those in [`Wiring::ALL`] it has eight cells.
    pub fn part(self) -> &'static str {
        match self {
            Self::ChipSelect | Self::GpioLoad | Self::BitBanged => "SCD5583A",
            Self::Parallel => "PLCD5583",
            Self::DaisySpi | Self::DaisyBitBanged => "HCMS-3976",
            Self::MatrixSpi | Self::MatrixBitBanged => "MAX7219",
            Self::I2c => "LTP-305",
        }
    }
}

/// A GPIO line.
#[derive(Clone)]
pub struct Line {
    pub chip: Device,
    pub offset: usize,
    pub pin: Pin,
}

impl Line {
    fn key(&self) -> String {
        format!("{}:{}", self.chip.path(), self.offset)
    }
}

/// The lines that displays can share, on an SPI controller and GPIO chips of their own.
pub struct Wires<'a> {
    rig: &'a Rig,
    /// That of the rows that are added from now on. It may change to another with the same clock.
    pub wiring: Wiring,
    controller: usize,
    chips: Vec<Device>,
    lines_used: usize,
    spidevs: Vec<Device>,
    /// Clock and data; on the parallel bus D0–D7, A0–A3, WR and FL.
    shared: Vec<Pin>,
    shared_keys: String,
    /// The RS line of the daisy chains, once there is one.
    register_select: Option<Line>,
    /// The RST line of the rows that are added from now on.
    pub reset: Option<Line>,
}

impl<'a> Wires<'a> {
    /// Lines are dealt out among `chips` GPIO chips in turn.
    pub fn new(rig: &'a Rig, wiring: Wiring, chips: usize) -> Self {
        let controller = rig.gpio_chips();
        let chips = (controller..controller + chips).map(|number| gpio_chip(rig, number));
        let mut wires = Self {
            rig,
            wiring,
            controller,
            chips: chips.collect(),
            lines_used: 0,
            spidevs: Vec::new(),
            shared: Vec::new(),
            shared_keys: String::new(),
            register_select: None,
            reset: None,
        };
        match wiring {
            Wiring::ChipSelect | Wiring::GpioLoad | Wiring::DaisySpi | Wiring::MatrixSpi => {
                wires.shared = vec![wires.pin(), wires.pin()]
            }
            Wiring::BitBanged | Wiring::DaisyBitBanged | Wiring::MatrixBitBanged => {
                wires.share(&[("clock", 1), ("data", 1)])
            }
            Wiring::Parallel => {
                wires.share(&[("data", 8), ("address", 4), ("write", 1), ("flash", 1)])
            }
            Wiring::I2c => panic!("an I²C bus has no wires here"),
        }
        if wiring == Wiring::GpioLoad {
            let (spidev, _unconnected) = wires.spidev();
            wires.shared_keys = format!("spi = {:?}\n", spidev.path());
        }
        wires
    }

    pub fn with_reset(mut self) -> Self {
        self.reset = Some(self.line());
        self
    }

    /// Adds a display with one module for each part.
    pub fn row(&mut self, name: &str, parts: &[&str]) -> Row {
        if Wiring::DAISY.contains(&self.wiring) {
            return self.daisy_chain(name, parts);
        }
        if Wiring::MATRIX.contains(&self.wiring) {
            return self.matrix(name, parts.len(), Board::default());
        }
        let mut keys = self.shared_keys.clone();
        let mut devices = self.spidevs.clone();
        let selects: Vec<Pin> = if self.wiring == Wiring::ChipSelect {
            let selects;
            (devices, selects) = parts.iter().map(|_| self.spidev()).unzip();
            keys += &entry("spi", devices.iter().map(Device::path));
            selects
        } else {
            let lines: Vec<_> = parts.iter().map(|_| self.line()).collect();
            let key = if self.wiring == Wiring::Parallel {
                "enable"
            } else {
                "load"
            };
            keys += &entry(key, lines.iter().map(Line::key));
            devices.extend_from_slice(&self.chips);
            lines.iter().map(|line| line.pin).collect()
        };
        let modules = parts
            .iter()
            .zip(selects)
            .map(|(part, pin)| self.module(part, Some(pin)));
        self.mount(name, parts, keys, devices, modules.collect())
    }

    /// Adds the only module of a parallel bus, its CE tied low.
    pub fn lone_row(&mut self, name: &str, part: &str) -> Row {
        let (keys, devices) = (self.shared_keys.clone(), self.chips.clone());
        self.mount(name, &[part], keys, devices, vec![self.module(part, None)])
    }

    /// Adds a chain of MAX7219s, configured for its `board`.
    pub fn matrix(&mut self, name: &str, modules: usize, board: Board) -> Row {
        let (keys, devices, load) = self.chain_select("load");
        let pins = Max7219Pins {
            clock: self.shared[0],
            data: self.shared[1],
            load,
        };
        let chain = Box::new(Max7219::new(modules, board, pins));
        self.mount(name, &["MAX7219"], keys, devices, vec![chain])
            .with("modules", modules)
            .with("module-rotation", board.rotation)
            .with("module-mirror", board.mirror)
            .with("upside-down", board.upside_down)
    }

    /// The keys, the devices and the select pin of a new daisy chain. If it is bit-banged, `key`
    /// names that pin.
    fn chain_select(&mut self, key: &str) -> (String, Vec<Device>, Pin) {
        if [Wiring::DaisySpi, Wiring::MatrixSpi].contains(&self.wiring) {
            let (spidev, select) = self.spidev();
            let keys = format!("spi = {:?}\n", spidev.path());
            return (keys, [&[spidev][..], &self.chips].concat(), select);
        }
        let line = self.line();
        let keys = format!("{}{key} = {:?}\n", self.shared_keys, line.key());
        (keys, self.chips.clone(), line.pin)
    }

    fn daisy_chain(&mut self, name: &str, parts: &[&str]) -> Row {
        let register_select = self.register_select.take().unwrap_or_else(|| self.line());
        let (mut keys, devices, enable) = self.chain_select("enable");
        keys += &format!("register-select = {:?}\n", register_select.key());
        let pins = HcmsPins {
            clock: self.shared[0],
            data: self.shared[1],
            enable,
            register_select: register_select.pin,
            reset: self.reset.as_ref().map(|line| line.pin),
        };
        self.register_select = Some(register_select);
        let chain = Box::new(Hcms::new(parts, pins));
        self.mount(name, parts, keys, devices, vec![chain])
    }

    fn mount(
        &self,
        name: &str,
        parts: &[&str],
        mut keys: String,
        devices: Vec<Device>,
        modules: Vec<Box<dyn Module>>,
    ) -> Row {
        keys += &entry("part", parts.iter().map(ToString::to_string));
        if let Some(reset) = &self.reset {
            keys += &format!("reset = {:?}\n", reset.key());
        }
        let circuit = &mut self.rig.kernel.lock().circuit;
        Row {
            kernel: Arc::clone(&self.rig.kernel),
            name: name.into(),
            wiring: self.wiring,
            slots: modules
                .into_iter()
                .map(|module| circuit.mount(module))
                .collect(),
            devices,
            // A refresh at a time of its own choosing would upset every count.
            keys: keys + "refresh-seconds = 0\n",
        }
    }

    fn module(&self, part: &str, select: Option<Pin>) -> Box<dyn Module> {
        let (shared, reset) = (&self.shared, self.reset.as_ref().map(|line| line.pin));
        match select {
            Some(load) if self.wiring != Wiring::Parallel => {
                let pins = SerialPins {
                    clock: shared[0],
                    data: shared[1],
                    load,
                    reset,
                };
                Box::new(Serial::new(Family::of(part), pins))
            }
            enable => Box::new(Parallel::new(ParallelPins {
                data: shared[..8].to_vec(),
                address: shared[8..12].to_vec(),
                write: shared[12],
                flash: shared[13],
                enable,
                reset,
            })),
        }
    }

    fn share(&mut self, keys: &[(&str, usize)]) {
        for &(key, count) in keys {
            let lines: Vec<_> = (0..count).map(|_| self.line()).collect();
            self.shared.extend(lines.iter().map(|line| line.pin));
            self.shared_keys += &entry(key, lines.iter().map(Line::key));
        }
    }

    fn line(&mut self) -> Line {
        let chip = self.chips[self.lines_used % self.chips.len()].clone();
        let offset = self.lines_used / self.chips.len();
        self.lines_used += 1;
        Line {
            pin: chip.gpio(|chip| chip.pins[offset]),
            chip,
            offset,
        }
    }

    fn pin(&self) -> Pin {
        self.rig.kernel.lock().circuit.pin()
    }

    /// The controller's next chip select.
    fn spidev(&mut self) -> (Device, Pin) {
        let pins = SpiPins {
            clock: self.shared[0],
            data: self.shared[1],
            select: self.pin(),
        };
        let name = format!("spidev{}.{}", self.controller, self.spidevs.len());
        let device = self.rig.add_device(name, Driver::Spi(Spidev::new(pins)));
        self.spidevs.push(device.clone());
        (device, pins.select)
    }
}

/// Chip 0 is a Raspberry Pi's header; the others name their lines as a BeagleBone does.
fn gpio_chip(rig: &Rig, number: usize) -> Device {
    const LINES: usize = 96;
    let name = |offset| match (number, offset) {
        // As in the device trees of mainline Linux.
        (0, 0) => "ID_SDA".into(),
        (0, 4) => "GPIO_GCLK".into(),
        (0, 10) => "SPI_MOSI".into(),
        (0, _) => format!("GPIO{offset}"),
        _ => format!("P{number}_{offset} [gpmc_ad{offset}]"),
    };
    let label = match number {
        0 => "pinctrl-bcm2711".into(),
        _ => format!("bank-{number}"),
    };
    rig.add_gpio_chip(&label, (0..LINES).map(name).collect())
}

/// A line of TOML, with a lone value standing for itself.
fn entry(key: &str, values: impl Iterator<Item = String>) -> String {
    match &values.collect::<Vec<_>>()[..] {
        [value] => format!("{key} = {value:?}\n"),
        values => format!("{key} = {values:?}\n"),
    }
}

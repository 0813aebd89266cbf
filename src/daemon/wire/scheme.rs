//! A scheme is one way to wire a protocol's modules: the keys that it needs in the config, and the
//! transport that drives it. Each protocol lists its schemes in its own file.

use std::{ops::RangeInclusive, path::PathBuf};

use super::{
    fault::Fault,
    gpio::{Selects, SharedLine},
    role::Role,
    transport::Transport,
};

/// All the ways to wire the modules of one protocol.
pub struct Schemes {
    /// For errors. It completes the sentence "This part needs …".
    pub needs: &'static str,
    /// Whether the modules have an RST pin.
    pub has_reset: bool,
    /// The config uses the first scheme that accepts all the keys that are given.
    pub all: &'static [Scheme],
}

#[derive(Debug)]
pub struct Scheme {
    /// What `dotmatrixd --check` calls it.
    pub name: &'static str,
    pub port: Port,
    /// The GPIO lines, in the order in which they are requested from the kernel.
    pub pins: &'static [Pin],
    /// Whether `speed-hz` applies.
    pub is_clocked: bool,
    /// Bits for each cell, if a whole frame is bit-banged without a pause. A frame that took more
    /// than a second would look like a stuck device, so this sets the lowest `speed-hz`.
    pub unbroken_bits_per_cell: Option<usize>,
    pub open: fn(Devices<'_>) -> Result<Box<dyn Transport>, Fault>,
}

impl PartialEq for Scheme {
    fn eq(&self, other: &Scheme) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The controller that a scheme uses.
#[derive(Debug, PartialEq)]
pub enum Port {
    None,
    /// One spidev. The string is for the error if the config lists several: it says what was
    /// expected.
    Spi(&'static str),
    SpiPerModule,
    /// One bus, on which the chips may have the addresses in the range. The last field is the
    /// default address.
    I2c(RangeInclusive<u8>, u8),
}

impl Port {
    /// The config's keys for it. The first names the device files.
    pub fn keys(&self) -> &'static [&'static str] {
        match self {
            Port::None => &[],
            Port::Spi(_) | Port::SpiPerModule => &["spi"],
            Port::I2c(..) => &["i2c", "i2c-address"],
        }
    }
}

/// A key of the config that names GPIO lines.
#[derive(Debug)]
pub struct Pin(pub &'static str, pub Role, pub Count);

impl Pin {
    pub const CLOCK: Pin = Pin("clock", Role::Clock, Count::One);
    pub const DATA: Pin = Pin("data", Role::Data, Count::One);
}

/// The number of lines in a key. If nothing in a scheme is per module, any number of modules may
/// be connected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    One,
    Exactly(usize),
    PerModule,
    /// A single module needs no such line.
    PerModuleOrNone,
}

/// What a scheme makes its transport from. The GPIO lines are already held.
pub struct Devices<'a> {
    /// The port's device files.
    pub paths: &'a [PathBuf],
    pub addresses: &'a [u8],
    pub speed_hz: u32,
    pub shared: Vec<(Role, SharedLine)>,
    pub selects: Selects,
}

impl Devices<'_> {
    pub fn lines(&self, role: Role) -> Vec<SharedLine> {
        let lines = self.shared.iter().filter(|(other, _)| *other == role);
        lines.map(|(_, line)| line.clone()).collect()
    }

    /// The scheme must have a pin with this role.
    pub fn line(&self, role: Role) -> SharedLine {
        self.lines(role).swap_remove(0)
    }
}

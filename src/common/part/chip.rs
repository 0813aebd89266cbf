//! The kinds of driver chip inside the modules, and what each can do.

use super::level::{self, Level};
use crate::common::dots::Geometry;

/// How a module is wired and which commands it accepts.
///
/// Every `match` on it lists all the variants, so the compiler names each place where a new
/// protocol needs code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// The Siemens serial parts, which are sent rows of dots.
    Serial,
    /// The PLCD558x, which is sent character codes, flash bits and a control word.
    Parallel,
    /// A daisy chain that forms one long shift register of dot columns, with two control words.
    Hcms,
    /// A daisy chain of 8x8 matrices, in which each chip takes one register and its value at a time.
    Max7219,
    /// A chip on I²C that drives two cells.
    Is31fl3730,
}

/// What the families with the same kind of driver chip have in common.
#[derive(Debug, PartialEq)]
pub struct Chip {
    pub protocol: Protocol,
    /// The fastest clock that the chip accepts.
    pub max_speed_hz: u32,
    pub geometry: Geometry,
    /// The levels above zero, ascending.
    pub levels: &'static [Level],
    /// A brightness at which every LED may be lit. The lamp test uses it, and above it a family's
    /// LED limit applies.
    pub safe_percent: f64,
    /// Whether it draws characters from its ROM, and cannot be sent dots.
    pub has_rom: bool,
    /// Whether it can light every dot by itself.
    pub has_lamp_test: bool,
    /// The period in milliseconds, if the chip blinks by itself.
    pub blink_period: Option<u32>,
    /// Whether `invert-peak-current` and `clock-prescaler` apply.
    pub has_quirks: bool,
}

pub static SERIAL_5X5: Chip = Chip {
    protocol: Protocol::Serial,
    max_speed_hz: 5_000_000,
    geometry: Geometry::characters(5),
    levels: &level::SERIAL_5X5,
    safe_percent: 53.0,
    has_rom: false,
    has_lamp_test: true,
    blink_period: None,
    has_quirks: false,
};

pub static SERIAL_5X7: Chip = Chip {
    protocol: Protocol::Serial,
    max_speed_hz: 5_000_000,
    geometry: Geometry::characters(7),
    levels: &level::SERIAL_5X7,
    safe_percent: 53.0,
    has_rom: false,
    has_lamp_test: false,
    blink_period: None,
    has_quirks: true,
};

pub static PARALLEL: Chip = Chip {
    protocol: Protocol::Parallel,
    max_speed_hz: 5_000_000,
    geometry: Geometry::characters(5),
    levels: &level::PARALLEL,
    safe_percent: 53.0,
    has_rom: true,
    has_lamp_test: true,
    blink_period: Some(500),
    has_quirks: false,
};

pub static HCMS: Chip = Chip {
    protocol: Protocol::Hcms,
    max_speed_hz: 4_000_000,
    geometry: Geometry::characters(7),
    levels: &level::HCMS,
    safe_percent: 50.0,
    has_rom: false,
    has_lamp_test: false,
    blink_period: None,
    has_quirks: false,
};

pub static MAX7219: Chip = Chip {
    protocol: Protocol::Max7219,
    max_speed_hz: 10_000_000,
    geometry: Geometry::MATRIX,
    levels: &level::MAX7219,
    // The lowest level, since a chain may be powered by the board.
    safe_percent: level::MAX7219[0].percent,
    has_rom: false,
    // The chip's test mode is always at full brightness, so it is never used.
    has_lamp_test: false,
    blink_period: None,
    has_quirks: false,
};

pub static IS31FL3730: Chip = Chip {
    protocol: Protocol::Is31fl3730,
    max_speed_hz: 400_000,
    geometry: Geometry::characters(7),
    levels: &level::IS31FL3730,
    safe_percent: 100.0,
    has_rom: false,
    has_lamp_test: false,
    blink_period: None,
    has_quirks: false,
};

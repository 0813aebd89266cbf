//! The kinds of driver chip inside the modules, and what each can do.

use super::level::{self, Level};

/// The command set of a chip. It picks the encoder and the emulator's model, and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Each row byte carries its row number.
    Serial5x5,
    /// Row bytes follow their digit's address from the top down.
    Serial5x7,
    /// Character codes, flash bits and a control word.
    Parallel,
    /// One long shift register of dot columns, and two control words.
    Hcms,
}

/// The pins that a module has, and so the ways in which it can be wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pinout {
    /// A clock and data that modules share, and a LOAD for each.
    Serial,
    /// Data and address lines, WR and FL that modules share, and a CE for each.
    Parallel,
    /// A clock, CE and RS that modules share. The data passes from each to the next.
    DaisyChain,
}

/// What the families with the same kind of driver chip have in common.
#[derive(Debug, PartialEq)]
pub struct Chip {
    pub protocol: Protocol,
    pub pinout: Pinout,
    /// The fastest clock that it takes.
    pub max_speed_hz: u32,
    /// Dot rows in a cell.
    pub rows: usize,
    /// The levels above zero, ascending.
    pub levels: &'static [Level],
    /// The brightest at which every LED may be lit.
    pub safe_percent: f64,
    /// Whether it draws characters from its ROM, and takes no dots.
    pub has_rom: bool,
    /// Whether it can light every dot by itself.
    pub has_lamp_test: bool,
    /// In milliseconds, if it blinks by itself.
    pub blink_period: Option<u32>,
    /// Whether `invert-peak-current` and `clock-prescaler` apply.
    pub has_quirks: bool,
}

pub static SERIAL_5X5: Chip = Chip {
    protocol: Protocol::Serial5x5,
    pinout: Pinout::Serial,
    max_speed_hz: 5_000_000,
    rows: 5,
    levels: &level::SERIAL_5X5,
    safe_percent: 53.0,
    has_rom: false,
    has_lamp_test: true,
    blink_period: None,
    has_quirks: false,
};

pub static SERIAL_5X7: Chip = Chip {
    protocol: Protocol::Serial5x7,
    pinout: Pinout::Serial,
    max_speed_hz: 5_000_000,
    rows: 7,
    levels: &level::SERIAL_5X7,
    safe_percent: 53.0,
    has_rom: false,
    has_lamp_test: false,
    blink_period: None,
    has_quirks: true,
};

pub static PARALLEL: Chip = Chip {
    protocol: Protocol::Parallel,
    pinout: Pinout::Parallel,
    max_speed_hz: 5_000_000,
    rows: 5,
    levels: &level::PARALLEL,
    safe_percent: 53.0,
    has_rom: true,
    has_lamp_test: true,
    blink_period: Some(500),
    has_quirks: false,
};

pub static HCMS: Chip = Chip {
    protocol: Protocol::Hcms,
    pinout: Pinout::DaisyChain,
    max_speed_hz: 4_000_000,
    rows: 7,
    levels: &level::HCMS,
    safe_percent: 50.0,
    has_rom: false,
    has_lamp_test: false,
    blink_period: None,
    has_quirks: false,
};

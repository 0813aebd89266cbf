//! What can look wrong at each stage of the wiring test, and why.

use std::fmt;

use self::Parts::{
    All, Breakout, Clocked, Dots, Hcms, I2c, Max7219, Parallel, Quirks, Serial, Siemens,
};
use crate::common::part::{Part, Protocol};

/// The parts that the advice is for, a symptom, and its cause or remedy.
pub struct Advice(Parts, &'static str, &'static str);

#[derive(PartialEq)]
enum Parts {
    All,
    Serial,
    Parallel,
    /// Both `Serial` and `Parallel`.
    Siemens,
    Hcms,
    Max7219,
    I2c,
    /// The I²C parts that accept `i2c-address`.
    Breakout,
    /// The parts that accept `speed-hz`.
    Clocked,
    /// The parts that are sent dots.
    Dots,
    /// The parts that accept `invert-peak-current`.
    Quirks,
}

impl Advice {
    /// A part that only a newer daemon knows is `None`, and gets the advice for all parts.
    pub fn fits(&self, part: Option<Part>) -> bool {
        let Some(family) = part.map(|part| part.family) else {
            return self.0 == All;
        };
        let chip = family.chip;
        let by_protocol: &[Parts] = match chip.protocol {
            Protocol::Serial => &[All, Siemens, Clocked, Serial],
            Protocol::Parallel => &[All, Siemens, Parallel],
            Protocol::Hcms => &[All, Clocked, Hcms],
            Protocol::Max7219 => &[All, Clocked, Max7219],
            Protocol::Is31fl3730 if family.fixed_addresses.is_empty() => &[All, I2c, Breakout],
            Protocol::Is31fl3730 => &[All, I2c],
        };
        by_protocol.contains(&self.0)
            || self.0 == Dots && !chip.has_rom
            || self.0 == Quirks && chip.has_quirks
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}.", self.1, self.2)
    }
}

#[rustfmt::skip]
pub const LAMP_TEST: &[Advice] = &[
    Advice(Siemens, "All dark",
        "no 5 V or ground, RST held low, or CLKSEL not high on the clock master"),
    Advice(Hcms, "All dark",
        "check VLED, VLOGIC and ground, that BLANK is low and SEL and RST are high, and then \
         clock, data, CE and RS"),
    Advice(Serial, "Random dots",
        "no command arrives; check clock, data, LOAD and the level shifter"),
    Advice(Parallel, "Random characters", "no command arrives; check WR, CE and FL"),
    Advice(Hcms, "Random dots", "dots and commands are mixed up; check RS and `register-select`"),
    Advice(Serial, "One module differs", "check its own LOAD wire"),
    Advice(Parallel, "One module differs", "check its own CE wire"),
    Advice(Hcms, "Only the right-hand cells light",
        "check the wire from the last lit module's DOUT to the next one's DIN, and that \
         `modules` counts them all"),
    Advice(Max7219, "All dark, or random dots",
        "check 5 V and ground, and that clock, data and LOAD go to the end marked DIN"),
    Advice(Max7219, "Very bright, or a module that differs",
        "3.3 V is too little for its inputs; add a level shifter, or lower `speed-hz`"),
    Advice(Max7219, "Only the modules nearest to the input light",
        "check the joint to the next module, and that `modules` counts them all"),
    Advice(I2c, "A cell dark, or with dark lines", "check its solder joints, and which way round it is"),
    Advice(All, "Flicker, or the board restarts", "the supply is too weak"),
];

#[rustfmt::skip]
pub const LAYOUT: &[Advice] = &[
    Advice(All, "Anything else",
        "remove `module-rotation`, `module-mirror` and `upside-down` from the configuration, \
         reload, and test again. Then set the values under the F that you see"),
];

#[rustfmt::skip]
pub const MODULE_ORDER: &[Advice] = &[
    Advice(Serial, "Out of order", "reorder `spi` or `load` in the configuration"),
    Advice(Parallel, "Out of order", "reorder `enable` in the configuration"),
    Advice(Hcms, "Out of order",
        "the board must feed DIN of the right-hand module, and each DOUT the module to its left"),
    Advice(Serial, "The same number twice", "two modules share a LOAD wire"),
    Advice(Parallel, "The same number twice", "two modules share a CE wire"),
    Advice(Hcms, "The same number twice", "two modules share a DIN wire"),
    Advice(Hcms, "The first numbers missing",
        "`modules` or `part` counts more cells than are fitted"),
    Advice(Max7219, "The first numbers missing", "`modules` counts more than are fitted"),
    Advice(Max7219, "The modules furthest from the input dark or repeating",
        "`modules` counts fewer than are fitted"),
    Advice(Breakout, "Out of order", "reorder `i2c-address` in the configuration"),
    Advice(Dots, "Upside down", "change `upside-down` in the configuration"),
];

#[rustfmt::skip]
pub const CELL_ORDER: &[Advice] = &[
    Advice(Siemens, "Cells missing or stale", "`part` names another family than the one fitted"),
    Advice(Hcms, "A count that starts in mid-module",
        "`part` has the sizes wrong; list them from the left"),
    Advice(Parallel, "Cells swapped", "check the order of `address`"),
    Advice(Parallel, "Other characters", "check the order of `data`"),
];

#[rustfmt::skip]
pub const ROWS: &[Advice] = &[
    Advice(Clocked, "Stray dots that change", "noise; shorten the wires or lower `speed-hz`"),
    Advice(Serial, "Rows missing or doubled", "`part` has the wrong number of rows"),
    Advice(Hcms, "The wrong row", "bits slip; check the clock wire and its ground"),
];

#[rustfmt::skip]
pub const COLUMNS: &[Advice] = &[
    Advice(Serial, "Two columns, or the wrong one",
        "bits slip; check the clock wire and its ground"),
    Advice(Hcms, "Columns that break or shift", "bits slip; check the clock wire and its ground"),
    Advice(Dots, "A dot that was dark among the rows too", "that LED is dead"),
];

#[rustfmt::skip]
pub const BRIGHTNESS: &[Advice] = &[
    Advice(Quirks, "Bright first and then dim", "change `invert-peak-current`"),
    Advice(Hcms, "Groups of four cells that differ",
        "`modules` or `part` counts fewer cells than are fitted"),
    Advice(All, "Flicker at the highest levels", "the supply sags; add capacitors at the module"),
];

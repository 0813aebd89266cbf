//! What can look wrong at each stage of the wiring test, and why.

use std::fmt;

use self::Parts::{All, Dots, NotDaisyChain, Only, Quirks};
use crate::common::part::Pinout::{DaisyChain, Parallel, Serial};
use crate::common::part::{Part, Pinout};

/// The parts that it is for, a symptom, and its meaning.
pub struct Advice(Parts, &'static str, &'static str);

enum Parts {
    All,
    Only(Pinout),
    NotDaisyChain,
    /// Those that are sent dots.
    Dots,
    /// Those that take `invert-peak-current`.
    Quirks,
}

impl Advice {
    /// A part that only a newer daemon knows gets the advice that holds for all.
    pub fn fits(&self, part: Option<Part>) -> bool {
        match (&self.0, part) {
            (All, _) => true,
            (_, None) => false,
            (Only(pinout), Some(part)) => part.pinout() == *pinout,
            (NotDaisyChain, Some(part)) => part.pinout() != DaisyChain,
            (Dots, Some(part)) => !part.has_rom(),
            (Quirks, Some(part)) => part.has_quirks(),
        }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}.", self.1, self.2)
    }
}

#[rustfmt::skip]
pub const LAMP_TEST: &[Advice] = &[
    Advice(NotDaisyChain, "All dark",
        "no 5 V or ground, RST held low, or CLKSEL not high on the clock master"),
    Advice(Only(DaisyChain), "All dark",
        "check VLED, VLOGIC and ground, that BLANK is low and SEL and RST are high, and then \
         clock, data, CE and RS"),
    Advice(Only(Serial), "Random dots",
        "no command arrives; check clock, data, LOAD and the level shifter"),
    Advice(Only(Parallel), "Random characters", "no command arrives; check WR, CE and FL"),
    Advice(Only(DaisyChain), "Random dots",
        "dots and commands are mixed up; check RS and `register-select`"),
    Advice(Only(Serial), "One module differs", "check its own LOAD wire"),
    Advice(Only(Parallel), "One module differs", "check its own CE wire"),
    Advice(Only(DaisyChain), "Only the right-hand cells light",
        "check the wire from the last lit module's DOUT to the next one's DIN, and that \
         `modules` counts them all"),
    Advice(All, "Flicker, or the board restarts", "the supply is too weak"),
];

#[rustfmt::skip]
pub const MODULE_ORDER: &[Advice] = &[
    Advice(Only(Serial), "Out of order", "reorder `spi` or `load` in the configuration"),
    Advice(Only(Parallel), "Out of order", "reorder `enable` in the configuration"),
    Advice(Only(DaisyChain), "Out of order",
        "the board must feed DIN of the right-hand module, and each DOUT the module to its left"),
    Advice(Only(Serial), "The same number twice", "two modules share a LOAD wire"),
    Advice(Only(Parallel), "The same number twice", "two modules share a CE wire"),
    Advice(Only(DaisyChain), "The same number twice", "two modules share a DIN wire"),
    Advice(Only(DaisyChain), "The first numbers missing",
        "`modules` or `part` counts more cells than are fitted"),
    Advice(Dots, "Upside down", "change `upside-down` in the configuration"),
];

#[rustfmt::skip]
pub const CELL_ORDER: &[Advice] = &[
    Advice(NotDaisyChain, "Cells missing or stale",
        "`part` names another family than the one fitted"),
    Advice(Only(DaisyChain), "A count that starts in mid-module",
        "`part` has the sizes wrong; list them from the left"),
    Advice(Only(Parallel), "Cells swapped", "check the order of `address`"),
    Advice(Only(Parallel), "Other characters", "check the order of `data`"),
];

#[rustfmt::skip]
pub const ROWS: &[Advice] = &[
    Advice(Dots, "Stray dots that change", "noise; shorten the wires or lower `speed-hz`"),
    Advice(Only(Serial), "Rows missing or doubled", "`part` has the wrong number of rows"),
    Advice(Only(DaisyChain), "The wrong row", "bits slip; check the clock wire and its ground"),
];

#[rustfmt::skip]
pub const COLUMNS: &[Advice] = &[
    Advice(Only(Serial), "Two columns, or the wrong one",
        "bits slip; check the clock wire and its ground"),
    Advice(Only(DaisyChain), "Columns that break or shift",
        "bits slip; check the clock wire and its ground"),
    Advice(Dots, "A dot that was dark among the rows too", "that LED is dead"),
];

#[rustfmt::skip]
pub const BRIGHTNESS: &[Advice] = &[
    Advice(Quirks, "Bright first and then dim", "change `invert-peak-current`"),
    Advice(Only(DaisyChain), "Groups of four cells that differ",
        "`modules` or `part` counts fewer cells than are fitted"),
    Advice(All, "Flicker at the highest levels", "the supply sags; add capacitors at the module"),
];

//! The colours of LEDs.

/// The colour of a fully lit LED, for previews.
pub type Rgb = [u8; 3];

const RED: Rgb = [255, 24, 16];
const BRIGHT_RED: Rgb = [255, 64, 24];
const ORANGE: Rgb = [255, 136, 16];
const YELLOW: Rgb = [255, 208, 24];
pub const GREEN: Rgb = [120, 255, 40];
const BRIGHT_GREEN: Rgb = [160, 255, 32];
pub const BLUE: Rgb = [48, 112, 255];
const WHITE: Rgb = [235, 240, 255];

// Each maker's colours, by the digit that stands for them in a part number.
pub const OSRAM: &[Rgb] = &[RED, YELLOW, BRIGHT_RED, GREEN, BRIGHT_GREEN, ORANGE, RED];
pub const BROADCOM: &[Rgb] = &[RED, YELLOW, BRIGHT_RED, GREEN, ORANGE, RED, RED, GREEN];

/// For a part whose colour neither its name nor the config tells.
pub const DEFAULT_COLOUR: Rgb = RED;

/// The values of the config's `color`, for parts whose name does not tell it.
pub const NAMED_COLOURS: [(&str, Rgb); 5] = [
    ("red", RED),
    ("green", GREEN),
    ("blue", BLUE),
    ("yellow", YELLOW),
    ("white", WHITE),
];

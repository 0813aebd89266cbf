//! The brightness levels of each protocol.

use super::Protocol;

/// A brightness that the hardware has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub percent: f64,
    /// The low bits of the control word.
    pub bits: u8,
}

impl Level {
    /// The brightest at which every LED may be lit, and the brightness of a lamp test.
    pub const SAFE_PERCENT: f64 = 53.0;

    /// Whether the limit on lit LEDs applies.
    pub fn is_limited(self) -> bool {
        self.percent > Level::SAFE_PERCENT
    }
}

const fn level(percent: f64, bits: u8) -> Level {
    Level { percent, bits }
}

#[rustfmt::skip]
static SERIAL_5X5: [Level; 7] = [
    level(6.6, 6), level(13.0, 5), level(20.0, 4), level(27.0, 3), level(40.0, 2), level(53.0, 1),
    level(100.0, 0),
];

/// Bit 3 cuts the peak current, and with it each level, to an eighth.
#[rustfmt::skip]
static SERIAL_5X7: [Level; 14] = [
    level(0.825, 14), level(1.625, 13), level(2.5, 12), level(3.375, 11), level(5.0, 10),
    level(6.6, 6), level(6.625, 9), level(12.5, 8), level(13.0, 5), level(20.0, 4), level(27.0, 3),
    level(40.0, 2), level(53.0, 1), level(100.0, 0),
];

#[rustfmt::skip]
static PARALLEL: [Level; 7] = [
    level(13.0, 6), level(20.0, 5), level(27.0, 4), level(40.0, 3), level(53.0, 2), level(80.0, 1),
    level(100.0, 0),
];

impl Protocol {
    /// The levels above zero, ascending.
    pub fn levels(self) -> &'static [Level] {
        match self {
            Protocol::Serial5x5 => &SERIAL_5X5,
            Protocol::Serial5x7 => &SERIAL_5X7,
            Protocol::Parallel => &PARALLEL,
        }
    }

    /// The level nearest to `percent` that does not pass `cap`; of two equally near, the dimmer.
    /// Only zero is dark.
    pub fn nearest_level(self, percent: f64, cap: f64) -> Option<Level> {
        let distance = |level: &Level| (level.percent - percent).abs();
        let allowed = self
            .levels()
            .iter()
            .copied()
            .filter(|level| level.percent <= cap);
        allowed
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|_| percent > 0.0)
    }
}

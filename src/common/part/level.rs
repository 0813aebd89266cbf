//! The brightness levels of each kind of chip, ascending.

/// A brightness that the hardware has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub percent: f64,
    /// The low bits of the control word.
    pub bits: u8,
}

const fn level(percent: f64, bits: u8) -> Level {
    Level { percent, bits }
}

#[rustfmt::skip]
pub static SERIAL_5X5: [Level; 7] = [
    level(6.6, 6), level(13.0, 5), level(20.0, 4), level(27.0, 3), level(40.0, 2), level(53.0, 1),
    level(100.0, 0),
];

/// Bit 3 cuts the peak current, and with it each level, to an eighth.
#[rustfmt::skip]
pub static SERIAL_5X7: [Level; 14] = [
    level(0.825, 14), level(1.625, 13), level(2.5, 12), level(3.375, 11), level(5.0, 10),
    level(6.6, 6), level(6.625, 9), level(12.5, 8), level(13.0, 5), level(20.0, 4), level(27.0, 3),
    level(40.0, 2), level(53.0, 1), level(100.0, 0),
];

impl Level {
    /// The levels of a 5x7 part whose bit 3 may mean either current. 12.5% is left out: if the
    /// bit means the opposite, that level is 100%, with no check of the LED limit.
    #[rustfmt::skip]
    pub const OF_UNCERTAIN_CURRENT: &[Level] = &[
        level(0.825, 14), level(1.625, 13), level(2.5, 12), level(3.375, 11), level(5.0, 10),
        level(6.6, 6), level(6.625, 9), level(13.0, 5), level(20.0, 4), level(27.0, 3),
        level(40.0, 2), level(53.0, 1), level(100.0, 0),
    ];
}

#[rustfmt::skip]
pub static PARALLEL: [Level; 7] = [
    level(13.0, 6), level(20.0, 5), level(27.0, 4), level(40.0, 3), level(53.0, 2), level(80.0, 1),
    level(100.0, 0),
];

/// An HCMS's pulse widths in tenths of a percent, by D3–D0.
const PULSE_WIDTHS: [u32; 16] = [
    0, 17, 33, 50, 67, 83, 117, 150, 180, 230, 300, 370, 470, 600, 800, 1000,
];
/// Its peak currents in percent, by D5–D4.
const PEAK_CURRENTS: [u32; 4] = [73, 50, 31, 100];

/// The distinct products of pulse width and peak current.
pub static HCMS: [Level; 58] = {
    const fn product(bits: usize) -> u32 {
        PULSE_WIDTHS[bits & 0xF] * PEAK_CURRENTS[bits >> 4]
    }
    let mut levels = [level(0.0, 0); 58];
    let (mut index, mut previous) = (0, 0);
    while index < levels.len() {
        // Of two words with the same product this finds the first, whose current is the lower.
        let (mut next, mut bits) = (0x3F, 0);
        while bits < 0x40 {
            if previous < product(bits) && product(bits) < product(next) {
                next = bits;
            }
            bits += 1;
        }
        previous = product(next);
        levels[index] = level(previous as f64 / 1000.0, next as u8);
        index += 1;
    }
    levels
};

/// Intensity n has a duty cycle of (2n + 1) / 32. These are percentages of the highest, to a tenth.
#[rustfmt::skip]
pub static MAX7219: [Level; 16] = [
    level(3.2, 0), level(9.7, 1), level(16.1, 2), level(22.6, 3), level(29.0, 4), level(35.5, 5),
    level(41.9, 6), level(48.4, 7), level(54.8, 8), level(61.3, 9), level(67.7, 10),
    level(74.2, 11), level(80.6, 12), level(87.1, 13), level(93.5, 14), level(100.0, 15),
];

/// Duty cycles of 1 to 128 in 128, to a tenth of a percent.
pub static IS31FL3730: [Level; 128] = {
    let mut levels = [level(0.0, 0); 128];
    let mut duty = 1;
    while duty <= levels.len() {
        levels[duty - 1] = level(((duty * 1000 + 64) / 128) as f64 / 10.0, duty as u8);
        duty += 1;
    }
    levels
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hcms_has_every_product_of_its_datasheets_tables_once() {
        let widths = [
            1.7, 3.3, 5.0, 6.7, 8.3, 11.7, 15.0, 18.0, 23.0, 30.0, 37.0, 47.0, 60.0, 80.0, 100.0,
        ];
        let scaled = |width: f64| [31.0, 50.0, 73.0, 100.0].map(|it| (width * it * 10.0).round());
        let mut products: Vec<f64> = widths.into_iter().flat_map(scaled).collect();
        products.sort_by(f64::total_cmp);
        products.dedup();
        let percents: Vec<f64> = products.iter().map(|it| it / 1000.0).collect();
        assert_eq!(HCMS.map(|level| level.percent)[..], percents);
        assert!(
            HCMS.contains(&level(30.0, 0b01_1101)),
            "60% at half current"
        );
    }

    #[test]
    fn an_uncertain_current_costs_one_level() {
        let mut levels = SERIAL_5X7.to_vec();
        levels.retain(|level| level.percent != 12.5);
        assert_eq!(Level::OF_UNCERTAIN_CURRENT, levels);
    }
}

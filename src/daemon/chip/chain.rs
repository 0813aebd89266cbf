//! The modules of one display, and what they can do together.

use std::ops::Range;

use crate::common::dots::Geometry;
use crate::common::part::{Chip, Family, Level, ModuleLayout, Part};

/// The modules of one display, from the left. There is at least one, and all have the same chip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub parts: Vec<Part>,
    pub quirks: Quirks,
    /// Used only by a continuous matrix.
    pub layout: ModuleLayout,
}

/// Control-word bits of the Siemens 5x7 parts on which the datasheets disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    pub invert_peak_current: bool,
    pub clock_prescaler: bool,
}

impl Chain {
    pub fn chip(&self) -> &'static Chip {
        self.parts[0].family.chip
    }

    pub fn geometry(&self) -> Geometry {
        self.chip().geometry
    }

    pub fn rows(&self) -> usize {
        self.geometry().rows
    }

    /// The levels above zero, ascending.
    pub fn levels(&self) -> &'static [Level] {
        if self.quirks.invert_peak_current {
            Level::OF_UNCERTAIN_CURRENT
        } else {
            self.chip().levels
        }
    }

    /// The level nearest to `percent` that does not exceed `cap`; of two equally near, the dimmer.
    /// Only 0% gives `None`, which is dark.
    pub fn nearest_level(&self, percent: f64, cap: f64) -> Option<Level> {
        let distance = |level: &Level| (level.percent - percent).abs();
        let allowed = self.levels().iter().filter(|level| level.percent <= cap);
        allowed
            .copied()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|_| percent > 0.0)
    }

    /// A brightness at which every LED may be lit. A lamp test uses it.
    pub fn safe_percent(&self) -> f64 {
        self.chip().safe_percent
    }

    /// Each group of cells that has an LED limit of its own, and the most LEDs it may light while
    /// the brightness is above [`Chain::safe_percent`].
    pub fn led_limits(&self) -> impl Iterator<Item = (Range<usize>, u32)> {
        let limited = |(family, cells): (&Family, _)| Some((family.led_limit?, cells));
        self.modules()
            .filter_map(limited)
            .flat_map(|(limit, cells): (_, Range<usize>)| {
                let run = move |start| (start..start + limit.digits, limit.leds);
                cells.step_by(limit.digits).map(run)
            })
    }

    /// Whether the chips draw characters from their ROM, and cannot be sent dots.
    pub fn has_rom(&self) -> bool {
        self.chip().has_rom
    }

    /// Whether the chips can light every dot by themselves.
    pub fn has_lamp_test(&self) -> bool {
        self.chip().has_lamp_test
    }

    /// The period in milliseconds, if the chips blink by themselves.
    pub fn fixed_blink_period(&self) -> Option<u32> {
        self.chip().blink_period
    }

    /// What the manual calls the first module's family, such as `PLCD558x`.
    pub fn family_name(&self) -> String {
        self.parts[0].family.name.to_owned()
    }

    pub fn part_numbers(&self) -> Vec<String> {
        self.parts.iter().map(Part::to_string).collect()
    }

    pub fn characters(&self) -> usize {
        self.parts.iter().map(|part| part.family.digits).sum()
    }

    /// Each module's family and cells.
    pub fn modules(&self) -> impl Iterator<Item = (&'static Family, Range<usize>)> {
        self.parts.iter().scan(0, |end, part| {
            let start = std::mem::replace(end, *end + part.family.digits);
            Some((part.family, start..*end))
        })
    }
}

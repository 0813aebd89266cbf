//! From a light sensor's noisy readings to a steady limit.

/// The light must change by this factor before the limit follows.
const NOTABLE_FACTOR: f64 = 1.5;
/// And by more than this many lux, since many sensors count in whole ones.
const NOTABLE_LUX: f64 = 1.0;

/// The last three readings, in lux.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readings(Option<[f64; 3]>);

impl Readings {
    pub fn add(&mut self, lux: f64) {
        let [_, earlier, last] = self.0.unwrap_or([lux; 3]);
        self.0 = Some([earlier, last, lux]);
    }

    /// Their median, which a passing shadow or a flash does not move.
    pub fn lux(self) -> Option<f64> {
        self.0.map(|[a, b, c]| c.clamp(a.min(b), a.max(b)))
    }
}

/// The lux at which the limit is the lowest level, and at which it is 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LightRange {
    dark: f64,
    bright: f64,
}

impl LightRange {
    pub const DEFAULT: LightRange = LightRange {
        dark: 1.0,
        bright: 400.0,
    };

    pub fn new(dark: f64, bright: f64) -> Option<LightRange> {
        (0.0 < dark && dark < bright && bright.is_finite()).then_some(LightRange { dark, bright })
    }

    /// The lux to go by, where `held` has been so far and the sensor now says `lux`.
    pub fn follow(self, held: f64, lux: f64) -> f64 {
        let (less, more) = (held.min(lux), held.max(lux));
        let is_notable = more > less * NOTABLE_FACTOR && more - less > NOTABLE_LUX.min(self.dark);
        let reaches_an_end =
            (lux <= self.dark && held > self.dark) || (lux >= self.bright && held < self.bright);
        if is_notable || reaches_an_end {
            lux
        } else {
            held
        }
    }

    /// A whole percentage, or else `lowest`, which is the display's lowest level.
    pub fn limit(self, lux: f64, lowest: f64) -> f64 {
        if lux <= self.dark {
            return lowest;
        }
        // The standard library's logarithm would load the C library's, for every display.
        let from_dark = |lux| libm::log(lux) - libm::log(self.dark);
        let percent = lowest + (100.0 - lowest) * from_dark(lux) / from_dark(self.bright);
        libm::round(percent).max(lowest).min(100.0)
    }
}

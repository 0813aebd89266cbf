//! Turns a light sensor's noisy readings into a steady brightness limit.

/// The light must change by this factor before the limit follows.
const NOTABLE_FACTOR: f64 = 1.5;
/// The light must also change by more than this, since many sensors report whole lux.
const NOTABLE_LUX: f64 = 1.0;
/// To leave the dark end of the range, the light must reach this multiple of that end's lux.
const DAWN_FACTOR: f64 = 2.0;

/// The last three readings, in lux.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readings(Option<[f64; 3]>);

impl Readings {
    pub fn add(&mut self, lux: f64) {
        let [_, earlier, last] = self.0.unwrap_or([lux; 3]);
        self.0 = Some([earlier, last, lux]);
    }

    /// Returns the median, which a brief shadow or flash does not affect.
    pub fn lux(self) -> Option<f64> {
        self.0.map(|[a, b, c]| c.clamp(a.min(b), a.max(b)))
    }
}

/// The lux at which the limit is at its floor, and at which it is 100.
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

    /// Applies hysteresis: returns the reading `lux` if it differs enough from `held`, else `held`.
    pub fn follow(self, held: f64, lux: f64) -> f64 {
        let (less, more) = (held.min(lux), held.max(lux));
        let is_notable = more > less * NOTABLE_FACTOR && more - less > NOTABLE_LUX.min(self.dark);
        let reaches_an_end =
            (lux <= self.dark && held > self.dark) || (lux >= self.bright && held < self.bright);
        let stays_dark = held <= self.dark && lux < DAWN_FACTOR * self.dark;
        if (is_notable || reaches_an_end) && !stays_dark {
            lux
        } else {
            held
        }
    }

    /// Returns the limit for `lux` as a whole percentage, or `floor` at the dark end of the range.
    pub fn limit(self, lux: f64, floor: f64) -> f64 {
        if lux <= self.dark {
            return floor;
        }
        let from_dark = |lux: f64| lux.ln() - self.dark.ln();
        let percent = floor + (100.0 - floor) * from_dark(lux) / from_dark(self.bright);
        // A floor of 0 darkens the display at the dark end only.
        percent.round().max(floor).clamp(1.0, 100.0)
    }
}

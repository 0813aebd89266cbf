//! Formats a reading in as much detail as fits a given width.

use chrono::{Datelike, Timelike};
use unicode_segmentation::UnicodeSegmentation;

use super::Reading;
use crate::common::dots::Geometry;
use crate::common::font::{SPACING, builtin};

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const ASCII_BARS: [char; 4] = ['_', '-', '=', '#'];

/// The characters that a display can show, and how much room they take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// The characters of the built-in fonts, one in each cell.
    Full,
    /// ASCII only, which is all that a module with a ROM font is known to have.
    Ascii,
    /// The built-in font of a continuous matrix, whose characters differ in width.
    Proportional,
}

impl Charset {
    /// The width of most proportional glyphs.
    const USUAL_WIDTH: usize = 5;

    /// Whether `text` stands still in this many cells.
    pub fn fits(self, text: &str, cells: usize) -> bool {
        if self != Charset::Proportional {
            return text.graphemes(true).count() <= cells;
        }
        let Geometry { columns, rows, .. } = Geometry::MATRIX;
        let width = |character: &str| {
            let character = character.parse().ok()?;
            let narrow = builtin::NARROW_DIGITS.get(character);
            Some(
                narrow
                    .or_else(|| builtin::font(rows).get(character))?
                    .glyph
                    .width(),
            )
        };
        let advance = |character| width(character).unwrap_or(Self::USUAL_WIDTH) + SPACING;
        text.graphemes(true).map(advance).sum::<usize>() <= cells * columns + SPACING
    }

    /// How many characters of the usual width fit in this many cells.
    fn characters_in(self, cells: usize) -> usize {
        match self {
            Charset::Full | Charset::Ascii => cells,
            Charset::Proportional => {
                (cells * Geometry::MATRIX.columns + SPACING) / (Self::USUAL_WIDTH + SPACING)
            }
        }
    }
}

/// The names of the days from Sunday, and of the months, in one language.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DateNames {
    pub days: &'static [&'static str],
    pub months: &'static [&'static str],
}

impl DateNames {
    #[rustfmt::skip]
    const SHORT_ENGLISH: Self = Self {
        days: &["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
        months: &["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
    };

    /// The names of this date's day and month. Some locales pad them with spaces.
    pub fn of(self, date: impl Datelike) -> (&'static str, &'static str) {
        let name =
            |names: &[&'static str], index| names.get(index as usize).map_or("", |it| it.trim());
        let day = date.weekday().num_days_from_sunday();
        (name(self.days, day), name(self.months, date.month0()))
    }
}

impl Reading {
    /// Formats the reading in at most `width` cells. A reading that would be wrong if truncated,
    /// such as an address, comes out longer and has to scroll.
    pub fn fit(&self, width: usize, charset: Charset) -> String {
        self.fit_with(DateNames::SHORT_ENGLISH, width, charset)
    }

    /// Like [`fit`](Self::fit), with the given names for days and months.
    pub fn fit_with(&self, names: DateNames, width: usize, charset: Charset) -> String {
        let wordings = self.wordings(names, width, charset);
        let fitting = wordings.iter().find(|text| charset.fits(text, width));
        fitting.or(wordings.last()).cloned().unwrap_or_default()
    }

    /// The candidate texts, best first.
    fn wordings(&self, names: DateNames, width: usize, charset: Charset) -> Vec<String> {
        let (degree, down, up, bars) = match charset {
            Charset::Full | Charset::Proportional => ("°", '↓', '↑', &BARS[..]),
            Charset::Ascii => ("", 'v', '^', &ASCII_BARS[..]),
        };
        match self {
            Self::Cpu(percent) => percentage(&["CPU"], *percent),
            Self::Memory(percent) => percentage(&["MEMORY", "MEM"], *percent),
            Self::Disk(percent) => percentage(&["DISK", "DSK"], *percent),
            Self::Sparkline(history) => {
                vec![sparkline(history, charset.characters_in(width), bars)]
            }
            Self::Temperature(degrees) => temperature(*degrees, degree, 'C'),
            Self::Fahrenheit(degrees) => temperature(*degrees, degree, 'F'),
            // A small load says little without its decimal.
            Self::Load(load) => vec![
                format!("LOAD {load:.2}"),
                format!("LOAD {load:.1}"),
                format!("LOAD {load:.0$}", usize::from(*load < 9.5)),
                format!("L{load:.1}"),
                format!("L{load:.0}"),
            ],
            Self::Network { received, sent } => {
                let (total, received, sent) = (rate(received + sent), rate(*received), rate(*sent));
                vec![
                    format!("NET {down}{received} {up}{sent}"),
                    format!("{down}{received} {up}{sent}"),
                    format!("{down}{received}{up}{sent}"),
                    format!("NET {total}"),
                    format!("N{total}"),
                    total,
                ]
            }
            Self::Ip(Some(address)) => vec![format!("IP {address}"), address.to_string()],
            Self::Ip(None) => vec!["NO IP".into(), "NOIP".into()],
            Self::Uptime(time) => {
                let minutes = time.as_secs() / 60;
                let (large, small) = match (minutes / 1440, minutes / 60 % 24, minutes % 60) {
                    (0, 0, minutes) => (format!("{minutes}m"), String::new()),
                    (0, hours, minutes) => (format!("{hours}h"), format!("{minutes:02}m")),
                    (days, hours, _) => (format!("{days}d"), format!("{hours}h")),
                };
                vec![
                    format!("UP {large}{small}"),
                    format!("UP {large}"),
                    format!("U{large}"),
                    large,
                ]
            }
            Self::Clock(time) => {
                let (hour, minute) = (time.hour(), time.minute());
                vec![
                    format!("{hour:02}:{minute:02}"),
                    format!("{hour:02}{minute:02}"),
                ]
            }
            Self::Date(date) => {
                let ((weekday, month), day) = (names.of(*date), date.day());
                vec![
                    format!("{weekday} {day} {month} {}", date.year()),
                    format!("{weekday} {day} {month}"),
                    format!("{day} {month}"),
                    format!("{weekday:.2}{day:>2}"),
                ]
            }
            Self::Hostname(name) => vec![name.clone()],
        }
    }
}

fn temperature(degrees: f64, sign: &str, unit: char) -> Vec<String> {
    // Adding 0 turns the -0 that rounding can give into 0.
    let whole = degrees.round() + 0.0;
    vec![
        format!("TEMP {degrees:.1}{sign}{unit}"),
        format!("TEMP {whole}{sign}{unit}"),
        format!("TMP {whole}{sign}{unit}"),
        format!("{whole}{sign}{unit}"),
        format!("{whole}{unit}"),
    ]
}

/// `labels` go from long to short.
fn percentage(labels: &[&str], percent: f64) -> Vec<String> {
    let number = format!("{percent:.0}");
    // Pad to the widest value, so that the choice of label does not change with the value.
    let steady = labels.iter().map(|label| format!("{label} {number:>3}%"));
    let label = labels.last().copied().unwrap_or_default();
    let initial: String = label.chars().take(1).collect();
    let short = [
        format!("{label} {number}%"),
        format!("{label}{number}%"),
        format!("{initial}{number}%"),
        format!("{initial}{number}"),
    ];
    steady.chain(short).collect()
}

/// The newest bar is always in the last cell.
fn sparkline(history: &[f64], width: usize, bars: &[char]) -> String {
    let label = match width {
        0..8 => "",
        8..12 => "CPU",
        _ => "CPU ",
    };
    let room = width - label.len();
    let recent = &history[history.len().saturating_sub(room)..];
    let bar = |percent: &f64| {
        let index = (percent / 100.0 * bars.len() as f64) as usize;
        bars[index.min(bars.len() - 1)]
    };
    format!(
        "{label}{:>room$}",
        recent.iter().map(bar).collect::<String>()
    )
}

/// Formats bytes per second in at most four characters.
fn rate(mut bytes: f64) -> String {
    for unit in ['B', 'K', 'M', 'G'] {
        if bytes < 9.95 && unit != 'B' {
            return format!("{bytes:.1}{unit}");
        }
        if bytes < 999.5 {
            return format!("{bytes:.0}{unit}");
        }
        bytes /= 1000.0;
    }
    format!("{bytes:.0}T")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use chrono::NaiveTime;

    use super::*;

    fn network(received: f64, sent: f64) -> Reading {
        Reading::Network { received, sent }
    }

    fn uptime(minutes: u64) -> Reading {
        Reading::Uptime(Duration::from_secs(minutes * 60))
    }

    #[test]
    fn wider_displays_say_more() {
        let history = vec![100.0, 0.0, 20.0, 50.0, 99.0, 100.0];
        let clock = NaiveTime::from_hms_opt(9, 5, 59).unwrap();
        let cases = [
            (Reading::Cpu(9.4), ["C9%", "CPU   9%", "CPU   9%"]),
            (Reading::Memory(100.0), ["M100", "MEM 100%", "MEMORY 100%"]),
            (Reading::Disk(42.0), ["D42%", "DSK  42%", "DISK  42%"]),
            (
                Reading::Temperature(48.31),
                ["48°C", "TMP 48°C", "TEMP 48.3°C"],
            ),
            (Reading::Load(0.52), ["L0.5", "LOAD 0.5", "LOAD 0.52"]),
            (network(12e3, 800.0), ["N13K", "NET 13K", "NET ↓12K ↑800B"]),
            (uptime(3 * 1440 + 250), ["U3d", "UP 3d4h", "UP 3d4h"]),
            (uptime(12 * 60 + 5), ["U12h", "UP 12h", "UP 12h05m"]),
            (Reading::Clock(clock), ["0905", "09:05", "09:05"]),
            (
                Reading::Date("2025-03-19".parse().unwrap()),
                ["We19", "19 Mar", "Wed 19 Mar 2025"],
            ),
            (Reading::Ip(None), ["NOIP", "NO IP", "NO IP"]),
            (
                Reading::Sparkline(history),
                ["▂▅██", "CPU▁▂▅██", "CPU       █▁▂▅██"],
            ),
        ];
        for (reading, expected) in cases {
            assert_eq!([4, 8, 16].map(|w| reading.fit(w, Charset::Full)), expected);
        }
    }

    #[test]
    fn extremes_fit_every_module_and_have_an_ascii_form() {
        let readings = [
            Reading::Cpu(100.0),
            Reading::Temperature(-40.0),
            Reading::Temperature(105.0),
            Reading::Load(512.25),
            Reading::Sparkline(vec![100.0; 99]),
            network(999_499.0, 1.0),
            network(9_949.0, 0.0),
            network(12.5e9, 12.5e9),
            uptime(999 * 1440),
        ];
        for (reading, width) in readings.iter().flat_map(|r| (4..40).map(move |w| (r, w))) {
            let text = reading.fit(width, Charset::Full);
            assert!(text.chars().count() <= width, "{text:?} in {width}");
            assert!(reading.fit(width, Charset::Ascii).is_ascii());
        }
    }

    #[test]
    fn a_continuous_matrix_is_measured_in_dots() {
        let clock = Reading::Clock(NaiveTime::from_hms_opt(9, 5, 59).unwrap());
        let readings = [
            clock,
            Reading::Cpu(42.0),
            Reading::Temperature(48.3),
            Reading::Sparkline(vec![0.0; 9]),
        ];
        let texts = |cells| {
            readings
                .each_ref()
                .map(|it| it.fit(cells, Charset::Proportional))
        };
        assert_eq!(texts(2), ["0905", "C42", "48C", "▁▁"]);
        assert_eq!(texts(4), ["09:05", "CPU 42%", "48°C", "▁▁▁▁▁"]);
        assert_eq!(texts(8), ["09:05", "CPU  42%", "TEMP 48.3°C", "CPU▁▁▁▁▁▁▁"]);
    }

    #[test]
    fn a_small_load_keeps_its_decimal() {
        assert_eq!(Reading::Load(0.4).fit(6, Charset::Full), "L0.4");
        assert_eq!(Reading::Load(2.7).fit(4, Charset::Proportional), "L2.7");
        assert_eq!(Reading::Load(12.6).fit(8, Charset::Full), "LOAD 13");
    }

    #[test]
    fn fahrenheit_fits_with_three_digits() {
        let texts = [4, 8, 16].map(|width| Reading::Fahrenheit(118.96).fit(width, Charset::Full));
        assert_eq!(texts, ["119F", "119°F", "TEMP 119.0°F"]);
    }

    #[test]
    fn an_address_is_never_cut() {
        let address = Reading::Ip(Some([192, 0, 2, 117].into()));
        assert_eq!(address.fit(8, Charset::Full), "192.0.2.117");
        assert_eq!(address.fit(16, Charset::Full), "IP 192.0.2.117");
    }
}

//! A display in a few words, for the tray and for status bars.

use super::appearance::colour;
use super::levels::limit;
use super::output::printable;
use crate::client::{Properties, State};
use crate::common::part::Rgb;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Condition {
    Ok,
    Dark,
    Failed,
    /// There is no daemon, or it lacks the display.
    #[default]
    Absent,
}

/// Its texts have no control characters, but they are not escaped for any kind of markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    pub condition: Condition,
    pub showing: String,
    /// The level in force, in percent.
    pub brightness: f64,
    /// That of the left module.
    pub colour: Option<Rgb>,
    /// What is wrong or dims the display, and the remedies. Each is one line.
    pub remarks: Vec<String>,
}

impl Summary {
    pub fn of(display: &Properties) -> Self {
        let mut summary = Self {
            condition: match display.state {
                State::Failed => Condition::Failed,
                _ if display.effective_brightness == 0.0 => Condition::Dark,
                _ => Condition::Ok,
            },
            showing: printable(&display.showing),
            brightness: display.effective_brightness,
            colour: display.colors.first().and_then(|hex| colour(hex)),
            remarks: Vec::new(),
        };
        let dimming = || limit(display).map(|limit| format!("the brightness is {limit}"));
        summary.remark(&display.error);
        summary.remark(&why_hidden(display).or_else(dimming).unwrap_or_default());
        if !display.light_sensor_error.is_empty() {
            summary.remark(&format!(
                "the light sensor is not working: {}",
                display.light_sensor_error
            ));
        }
        summary
    }

    pub fn absent(cause: &str) -> Self {
        let mut summary = Self::default();
        summary.remark(cause);
        summary
    }

    pub fn remark(&mut self, text: &str) {
        self.remarks
            .extend(text.lines().map(|line| printable(line.trim())));
    }

    /// What is showing and the remarks, as Pango markup.
    pub fn tooltip(&self) -> String {
        let lines = [&self.showing].into_iter().chain(&self.remarks);
        let lines = lines.filter(|line| !line.is_empty());
        Vec::from_iter(lines.map(html_escape::encode_text)).join("\n")
    }
}

impl Condition {
    pub fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Dark => "dark",
            Self::Failed => "failed",
            Self::Absent => "absent",
        }
    }
}

/// Why the display shows none of its content, with the remedy.
pub fn why_hidden(display: &Properties) -> Option<String> {
    let is_dark = display.effective_brightness == 0.0;
    if !display.powered {
        Some("the display is powered down; `dotmatrixctl power on` wakes it".into())
    } else if is_dark && display.brightness_limit == 0.0 {
        Some(format!(
            "{} keeps the display dark for now",
            display.brightness_limit_cause
        ))
    } else if is_dark {
        Some("the brightness is 0; `dotmatrixctl brightness 53` raises it".into())
    } else {
        display
            .lamp_test
            .then(|| "a lamp test covers the resting text".into())
    }
}

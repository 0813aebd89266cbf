//! What the applet and the panel tell each other.

use super::choices::Choices;
use crate::common::stats::Item;
use crate::ctl::summary::Summary;

/// The state that the panel is to show.
#[derive(Clone, Default)]
pub struct View {
    pub summary: Summary,
    pub choices: Choices,
    /// The daemon's displays, and the index of the one that the applet uses.
    pub displays: (Vec<String>, Option<usize>),
    /// The levels to offer, and the index of the one nearest to the display's brightness.
    pub levels: (Vec<f64>, Option<usize>),
}

/// What the user can ask for.
#[derive(Clone, PartialEq)]
pub enum Action {
    Adjust(Adjustment),
    ToggleItem(Item),
    ToggleMyScreens,
    ToggleAutostart,
    UseDisplay(String),
    Quit,
}

/// A change to the display itself. Brightness is in percent.
#[derive(Clone, Copy, PartialEq)]
pub enum Adjustment {
    TogglePower,
    BrightnessBy(f64),
    BrightnessTo(f64),
}

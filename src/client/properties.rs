//! A display's properties.

use std::time::Duration;

use super::dictionary::{Dictionary, required};
use super::{Align, Result, Scroll, ScrollStep, State};

/// All the properties of a display at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// The display's name in the configuration.
    pub name: String,
    /// The part number of each module, from the left.
    pub parts: Vec<String>,
    /// The number of cells.
    pub characters: u32,
    /// The number of dot rows in a cell.
    pub rows: u32,
    /// Whether a model of the modules stands in for hardware.
    pub emulated: bool,
    /// How the hardware is doing.
    pub state: State,
    /// Why the state is [`State::Failed`]; otherwise empty.
    pub error: String,
    /// The resting text, shown where no message is.
    pub text: String,
    /// The brightness asked for, in percent.
    pub brightness: f64,
    /// The hardware level in force, in percent.
    pub effective_brightness: f64,
    /// The configuration's cap on brightness, in percent.
    pub max_brightness: f64,
    /// The hardware's levels above 0, ascending, in percent.
    pub brightness_levels: Vec<f64>,
    /// Whether the resting content blinks.
    pub blink: bool,
    /// The positions in the resting text, in cells, that blink.
    pub blink_characters: Vec<u32>,
    /// The time for on plus off.
    pub blink_period: Duration,
    /// Where a text that fits is put.
    pub align: Align,
    /// What a text that does not fit does.
    pub scroll: Scroll,
    /// How far a scrolling text moves at a time.
    pub scroll_step: ScrollStep,
    /// Characters a second.
    pub scroll_speed: f64,
    /// False while the modules are powered down.
    pub powered: bool,
    /// Whether every dot is lit as a test.
    pub lamp_test: bool,
}

impl Properties {
    pub(super) fn decode(mut all: Dictionary) -> Result<Self> {
        let all = &mut all;
        Ok(Self {
            name: required(all, "Name")?,
            parts: required(all, "Parts")?,
            characters: required(all, "Characters")?,
            rows: required(all, "Rows")?,
            emulated: required(all, "Emulated")?,
            state: required(all, "State")?,
            error: required(all, "Error")?,
            text: required(all, "Text")?,
            brightness: required(all, "Brightness")?,
            effective_brightness: required(all, "EffectiveBrightness")?,
            max_brightness: required(all, "MaxBrightness")?,
            brightness_levels: required(all, "BrightnessLevels")?,
            blink: required(all, "Blink")?,
            blink_characters: required(all, "BlinkCharacters")?,
            blink_period: required(all, "BlinkPeriod")?,
            align: required(all, "Align")?,
            scroll: required(all, "Scroll")?,
            scroll_step: required(all, "ScrollStep")?,
            scroll_speed: required(all, "ScrollSpeed")?,
            powered: required(all, "Powered")?,
            lamp_test: required(all, "LampTest")?,
        })
    }
}

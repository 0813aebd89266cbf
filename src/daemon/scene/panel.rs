//! What a display is able to show, and the checks that follow from it.

use std::{fmt::Debug, ops::RangeInclusive};

use super::{Change, Post, Refusal, ScrollStep};
use crate::common::frame::FULL_ROW;
use crate::daemon::chip::Chain;
use crate::daemon::text::Font;

pub const MAX_TEXT_BYTES: usize = 4096;
const MAX_KEY_BYTES: usize = 64;
const MAX_BLINKING_CELLS: usize = 4096;

/// The facts about a display that no client can change.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub chain: Chain,
    pub font: Font,
    pub max_brightness: f64,
    pub upside_down: bool,
}

impl Panel {
    /// Whether the chips have a lamp test that `max_brightness` allows.
    pub fn has_lamp_test(&self) -> bool {
        self.chain.has_lamp_test() && self.max_brightness >= self.chain.safe_percent()
    }

    pub fn check(&self, change: &Change) -> Result<(), Refusal> {
        match change {
            Change::Text(text) => string("text", text, MAX_TEXT_BYTES),
            Change::Frame(dots) => self.check_dots("frame", dots, self.chain.characters()),
            Change::Brightness(percent) => within("brightness", *percent, 0.0..=100.0, "percent"),
            Change::BlinkCharacters(cells) => at_most(
                "blink-characters",
                cells.len(),
                MAX_BLINKING_CELLS,
                "positions",
            ),
            Change::BlinkPeriod(period) => {
                within("blink-period", *period, 100..=10_000, "ms")?;
                let fixed = self.chain.fixed_blink_period().unwrap_or(*period);
                self.unless_rom(*period != fixed, || {
                    format!("blink-period {period}: it blinks by itself, at {fixed} ms")
                })
            }
            Change::ScrollStep(step) => self.unless_rom(*step == ScrollStep::Column, || {
                "scroll-step \"column\": it shows whole characters from its ROM".to_owned()
            }),
            Change::ScrollSpeed(speed) => {
                within("scroll-speed", *speed, 0.1..=50.0, "characters a second")
            }
            Change::LampTest(on) => self.unless_rom(*on && !self.has_lamp_test(), || {
                format!(
                    "a lamp test under max-brightness {}: its test runs at 53%",
                    self.max_brightness
                )
            }),
            Change::Glyph { character, rows } => {
                string("character", character, MAX_KEY_BYTES)?;
                self.check_dots("glyph", rows, usize::from(!rows.is_empty()))
            }
            Change::Post(post) => self.check_post(post),
            Change::Withdraw(key) => string("key", key, MAX_KEY_BYTES),
            Change::Blink(_)
            | Change::Align(_)
            | Change::Scroll(_)
            | Change::Powered(_)
            | Change::Disconnect(_) => Ok(()),
        }
    }

    fn check_post(
        &self,
        Post {
            key, text, options, ..
        }: &Post,
    ) -> Result<(), Refusal> {
        string("key", key, MAX_KEY_BYTES)?;
        string("text", text, MAX_TEXT_BYTES)?;
        let characters = self.chain.characters() as u32;
        within(
            "start",
            options.start,
            0..=characters - 1,
            "on this display",
        )?;
        let room = characters - options.start;
        let width = options.width.unwrap_or(room);
        within(
            "width",
            width,
            1..=room,
            &format!("from start {}", options.start),
        )?;
        if let Some(dots) = &options.frame {
            self.check_dots("frame", dots, width as usize)?;
        }
        let like_properties = [
            Some(Change::BlinkCharacters(options.blink_characters.clone())),
            options.brightness.map(Change::Brightness),
            options.scroll_step.map(Change::ScrollStep),
            options.scroll_speed.map(Change::ScrollSpeed),
        ];
        like_properties
            .iter()
            .flatten()
            .try_for_each(|change| self.check(change))
    }

    fn check_dots(&self, name: &str, dots: &[u8], cells: usize) -> Result<(), Refusal> {
        self.unless_rom(true, || {
            format!("a {name}: it shows only characters from its ROM")
        })?;
        let rows = self.chain.rows();
        if dots.len() != cells * rows {
            return Err(Refusal::Invalid(format!(
                "{name} has {} bytes; it needs {}, which is {rows} rows for each cell",
                dots.len(),
                cells * rows
            )));
        }
        match dots.iter().position(|&row| row > FULL_ROW) {
            Some(index) => Err(Refusal::Invalid(format!(
                "{name} byte {index} is {0} ({0:#04X}); a row of five dots is at most 31 (0x1F)",
                dots[index]
            ))),
            None => Ok(()),
        }
    }

    fn unless_rom(&self, asked: bool, what: impl Fn() -> String) -> Result<(), Refusal> {
        if asked && self.chain.has_rom() {
            return Err(Refusal::Unsupported(format!(
                "a {} cannot have {}",
                self.chain.family_name(),
                what()
            )));
        }
        Ok(())
    }
}

fn within<T: PartialOrd + Debug>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
    unit: &str,
) -> Result<(), Refusal> {
    if range.contains(&value) {
        return Ok(());
    }
    let [value, least, most] = [&value, range.start(), range.end()]
        .map(|number| format!("{number:?}").trim_end_matches(".0").to_owned());
    Err(Refusal::Invalid(format!(
        "{name} {value} is out of range; use {least} to {most} {unit}"
    )))
}

fn string(name: &str, text: &str, most_bytes: usize) -> Result<(), Refusal> {
    // Only a file can hold one, but the bus would disconnect us for passing it on.
    if text.contains('\0') {
        let cause = format!("{name} has a NUL character, which D-Bus cannot carry; remove it");
        return Err(Refusal::Invalid(cause));
    }
    at_most(name, text.len(), most_bytes, "bytes")
}

fn at_most(name: &str, size: usize, limit: usize, unit: &str) -> Result<(), Refusal> {
    if size <= limit {
        return Ok(());
    }
    Err(Refusal::Limit(format!(
        "{name} has {size} {unit}; the limit is {limit}"
    )))
}

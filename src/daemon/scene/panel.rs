//! A display's capabilities, and the validation of changes against them.

use super::{change::Change, message::Post};
use crate::common::setting::{
    MAX_KEY_BYTES, MAX_TEXT_BYTES, Property, Refusal, ScrollStep, Transition, check_string,
    check_within,
};
use crate::daemon::chip::Chain;
use crate::daemon::text::Font;

/// The facts about a display that no client can change.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub chain: Chain,
    pub font: Font,
    pub max_brightness: f64,
    pub upside_down: bool,
}

impl Panel {
    /// Whether the chips have a lamp test that is no brighter than `cap`.
    pub fn has_lamp_test(&self, cap: f64) -> bool {
        self.chain.has_lamp_test() && cap >= self.chain.safe_percent()
    }

    pub fn check(&self, change: &Change) -> Result<(), Refusal> {
        match change {
            Change::Set(properties) => properties.iter().try_for_each(|p| self.check_property(p)),
            Change::Frame(dots) => self.check_dots("frame", dots, self.chain.characters()),
            Change::Glyph { character, rows } => {
                check_string("character", character, MAX_KEY_BYTES)?;
                self.check_glyph(rows)
            }
            Change::Post(post) => self.check_post(post),
            Change::Withdraw(key) => check_string("key", key, MAX_KEY_BYTES),
            Change::Disconnect(_) => Ok(()),
        }
    }

    pub fn check_glyph(&self, rows: &[u8]) -> Result<(), Refusal> {
        self.check_dots("glyph", rows, usize::from(!rows.is_empty()))
    }

    pub fn check_property(&self, property: &Property) -> Result<(), Refusal> {
        if let Some((setting, value)) = property.value() {
            setting.check(&value)?;
        }
        match *property {
            Property::BlinkPeriod(period) => {
                match (period.as_millis(), self.chain.fixed_blink_period()) {
                    (asked, Some(fixed)) if asked != fixed.into() => Err(self.cannot_have(
                        &format!("blink-period {asked}: it blinks by itself, at {fixed} ms"),
                    )),
                    _ => Ok(()),
                }
            }
            Property::ScrollStep(ScrollStep::Column) => self.needs_dots("scroll-step \"column\""),
            Property::Transition(transition) if transition != Transition::None => {
                self.needs_dots(&format!("transition {:?}", transition.word()))
            }
            Property::LampTest(true)
                if self.chain.has_rom() && !self.has_lamp_test(self.max_brightness) =>
            {
                Err(self.cannot_have(&format!(
                    "a lamp test under max-brightness {}: its test runs at {}%",
                    self.max_brightness,
                    self.chain.safe_percent()
                )))
            }
            _ => Ok(()),
        }
    }

    fn check_post(&self, post: &Post) -> Result<(), Refusal> {
        check_string("key", &post.key, MAX_KEY_BYTES)?;
        check_string("text", &post.text, MAX_TEXT_BYTES)?;
        let options = &post.options;
        let (start, characters) = (options.start, self.chain.characters() as u32);
        check_within("start", start, &(0..=characters - 1), "on this display")?;
        let room = characters - start;
        let width = options.width.unwrap_or(room);
        check_within("width", width, &(1..=room), &format!("from start {start}"))?;
        if let Some(dots) = &options.frame {
            self.check_dots("frame", dots, width as usize)?;
            if options.progress.is_some() {
                let cause = "a frame leaves no room for progress; give one or the other";
                return Err(Refusal::Invalid(cause.to_owned()));
            }
        }
        for (option, value) in options.values() {
            let Some(value) = value else { continue };
            // An option that is also a property must pass the same checks.
            option.check(&value)?;
            if let Ok(property) = Property::new(option, option.name, value) {
                self.check_property(&property)?;
            }
        }
        Ok(())
    }

    fn check_dots(&self, name: &str, dots: &[u8], cells: usize) -> Result<(), Refusal> {
        self.needs_dots(&format!("a {name}"))?;
        let rows = self.chain.rows();
        if dots.len() != cells * rows {
            return Err(Refusal::Invalid(format!(
                "{name} has {} bytes; it needs {}, which is {rows} rows for each cell",
                dots.len(),
                cells * rows
            )));
        }
        match dots
            .iter()
            .position(|&row| row > self.chain.geometry().full_row())
        {
            Some(index) => Err(Refusal::Invalid(format!(
                "{name} byte {index} is {0} ({0:#04X}); a row of five dots is at most 31 (0x1F)",
                dots[index]
            ))),
            None => Ok(()),
        }
    }

    fn needs_dots(&self, what: &str) -> Result<(), Refusal> {
        if self.chain.has_rom() {
            return Err(
                self.cannot_have(&format!("{what}: it shows whole characters from its ROM"))
            );
        }
        Ok(())
    }

    fn cannot_have(&self, what: &str) -> Refusal {
        Refusal::Unsupported(format!("a {} cannot have {what}", self.chain.family_name()))
    }
}

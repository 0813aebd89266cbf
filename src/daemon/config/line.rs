//! The ways to write a GPIO line in the config.

use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::wire::{GpioChip, Line, LineId};

/// Reads lines, which are on the display's `gpio-chip` unless they name another.
pub struct Lines(Option<GpioChip>);

impl Lines {
    pub fn of(table: &Table<'_>) -> Result<Lines, Mistake> {
        let chip = |value: Entry<'_>| match value.whole(0..=u32::MAX) {
            Ok(number) => Ok(format!("gpiochip{number}")),
            Err(_) => value.name().map(str::to_owned),
        };
        Ok(Lines(table.read("gpio-chip", chip)?.map(GpioChip)))
    }

    pub fn one(&self, value: Entry<'_>) -> Result<Line, Mistake> {
        let wrong = || value.expected("one line: \"GPIO22\", \"P9_12\", 22 or \"gpiochip1:28\"");
        let [value] = value.items()[..] else {
            return Err(wrong());
        };
        if value.number().is_ok() {
            let offset = value.whole(0..=u16::MAX.into()).map_err(|_| wrong())?;
            return Ok(Line {
                chip: self.0.clone(),
                id: LineId::Offset(offset),
            });
        }
        let text = value.name().map_err(|_| wrong())?;
        let (chip, line) = match text
            .rsplit_once(':')
            .map(|(chip, line)| (chip.trim(), line.trim()))
        {
            Some(("", _) | (_, "")) => return Err(wrong()),
            Some((chip, line)) => (Some(GpioChip(chip.to_owned())), line),
            None => (self.0.clone(), text),
        };
        let id = line
            .parse()
            .map_or_else(|_| LineId::Name(line.to_owned()), LineId::Offset);
        Ok(Line { chip, id })
    }
}

//! How much text a display has room for.

use crate::client::Properties;
use crate::common::part::Part;
use crate::common::stats::Charset;
use crate::ctl::flags::{self, Given};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub cells: usize,
    pub charset: Charset,
}

/// For a display that is not known: the most common module.
impl Default for Room {
    fn default() -> Self {
        Self {
            cells: 8,
            charset: Charset::Full,
        }
    }
}

impl Room {
    pub fn of(display: &Properties) -> Self {
        let has_rom = |part: &String| part.parse().is_ok_and(Part::has_rom);
        Self {
            cells: display.characters as usize,
            charset: match display.parts.iter().any(has_rom) {
                true => Charset::Ascii,
                false => Charset::Full,
            },
        }
    }

    /// The part of it that a message with these settings gets.
    pub fn for_message(self, settings: &[Given]) -> Self {
        let options = flags::message_options(settings);
        let rest = self
            .cells
            .saturating_sub(options.start.unwrap_or(0) as usize);
        let cells = options.width.map_or(rest, |width| rest.min(width as usize));
        Self { cells, ..self }
    }
}

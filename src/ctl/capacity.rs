use crate::client::Properties;
use crate::common::part::Part;
use crate::common::stats::Charset;
use crate::ctl::flags::{self, NamedValue};

/// How much text a display has room for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    pub cells: usize,
    pub charset: Charset,
}

/// For an unknown display, assume the most common module.
impl Default for Capacity {
    fn default() -> Self {
        Self {
            cells: 8,
            charset: Charset::Full,
        }
    }
}

impl Capacity {
    pub fn of(display: &Properties) -> Self {
        let has_rom = |part: &String| part.parse().is_ok_and(Part::has_rom);
        Self {
            cells: display.characters as usize,
            charset: match display.parts.iter().any(has_rom) {
                true => Charset::Ascii,
                false if display.continuous => Charset::Proportional,
                false => Charset::Full,
            },
        }
    }

    /// The capacity of the zone that a message with these settings occupies.
    pub fn for_message(self, settings: &[NamedValue]) -> Self {
        let options = flags::message_options(settings);
        let rest = self
            .cells
            .saturating_sub(options.start.unwrap_or(0) as usize);
        let cells = options.width.map_or(rest, |width| rest.min(width as usize));
        Self { cells, ..self }
    }
}

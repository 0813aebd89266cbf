//! What a display looks like, according to its properties.

use crate::client::Properties;
use crate::common::dots::Geometry;
use crate::common::part::Rgb;
use crate::common::preview::Appearance;

pub fn geometry(display: &Properties) -> Geometry {
    Geometry {
        columns: display.cell_columns.clamp(1, 8) as usize,
        rows: display.rows as usize,
        is_continuous: display.continuous,
    }
}

pub fn appearance(display: &Properties) -> Appearance {
    let colours = Vec::from_iter(display.colors.iter().map_while(|hex| colour(hex)));
    let cells = display.characters as usize;
    Appearance::new(&display.parts, &colours, cells, geometry(display))
}

/// Reads `#rrggbb`.
pub fn colour(hex: &str) -> Option<Rgb> {
    let [_, rgb @ ..] = u32::from_str_radix(hex.strip_prefix('#')?, 16)
        .ok()?
        .to_be_bytes();
    Some(rgb)
}

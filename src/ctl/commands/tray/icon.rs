//! The icon: five by five LEDs on a dark plate, which shows on light and dark panels alike.

use crate::common::part::{DEFAULT_COLOUR, Rgb};
use crate::common::preview::dimmed;
use crate::ctl::summary::Condition;

/// In pixels. A panel scales the one that is nearest to its own size.
const SIZES: [usize; 4] = [16, 22, 32, 48];

// Lengths are in dot pitches.
const DOTS: usize = 5;
const MARGIN: f64 = 0.35;
const DOT_RADIUS: f64 = 0.42;
const CORNER_RADIUS: f64 = 0.9;

const PLATE: Rgb = [22, 22, 24];
const GREY: Rgb = [150, 150, 150];
const UNLIT_STRENGTH: f64 = 0.3;

/// A width, a height, and the pixels row by row.
pub type Pixmap = (i32, i32, Vec<u8>);

pub fn draw(condition: Condition, colour: Option<Rgb>) -> Vec<Pixmap> {
    let colour = colour.unwrap_or(DEFAULT_COLOUR);
    let (picture, colour) = match condition {
        Condition::Ok => (["####.", "#...#", "#...#", "#...#", "####."], colour),
        Condition::Dark => (["....."; DOTS], colour),
        Condition::Failed => (["#...#", ".#.#.", "..#..", ".#.#.", "#...#"], colour),
        Condition::Absent => ([".....", ".....", "#####", ".....", "....."], GREY),
    };
    let icon = |size: usize| {
        let pixel = |at| pixel([at % size, at / size], size, &picture, colour);
        (
            size as i32,
            size as i32,
            (0..size * size).flat_map(pixel).collect(),
        )
    };
    SIZES.map(icon).into()
}

/// Alpha, red, green and blue.
fn pixel(place: [usize; 2], size: usize, picture: &[&str; DOTS], colour: Rgb) -> [u8; 4] {
    let side = DOTS as f64 + 2.0 * MARGIN;
    let pitch = size as f64 / side;
    // How much of this pixel a circle covers, for a smooth edge.
    let coverage =
        |[x, y]: [f64; 2], radius: f64| ((radius - x.hypot(y)) * pitch + 0.5).clamp(0.0, 1.0);
    let point = place.map(|it| (it as f64 + 0.5) / pitch);
    let beyond_corner = |it: f64| it - it.clamp(CORNER_RADIUS, side - CORNER_RADIUS);
    let alpha = coverage(point.map(beyond_corner), CORNER_RADIUS);

    let dot = point.map(|it| ((it - MARGIN) as usize).min(DOTS - 1));
    let from_centre = [0, 1].map(|axis| point[axis] - MARGIN - dot[axis] as f64 - 0.5);
    let is_lit = picture[dot[1]].as_bytes()[dot[0]] == b'#';
    let strength = if is_lit { 1.0 } else { UNLIT_STRENGTH };
    let light = dimmed(colour, strength * coverage(from_centre, DOT_RADIUS));
    let [red, green, blue] = [0, 1, 2].map(|channel| PLATE[channel].max(light[channel]));
    [(255.0 * alpha) as u8, red, green, blue]
}

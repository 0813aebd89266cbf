use crate::common::dots::Geometry;
use crate::common::part::Rgb;
use crate::common::preview::{Appearance, Module, dimmed, strength};

// Lengths are in dot pitches.
const MARGIN: usize = 1;
/// The gap between cells, and between the cells and the edge of their module. A continuous matrix
/// has neither, nor a margin between its modules.
const GAP: usize = 2;
const DOT_RADIUS: f64 = 0.38;
const GLOW_RADIUS: f64 = 1.3;
/// A longer chain wraps onto the next line.
const CELLS_PER_LINE: usize = 40;

const BACKGROUND: Rgb = [34, 36, 40];
const PACKAGE: Rgb = [10, 10, 11];
const UNLIT_STRENGTH: f64 = 0.09;
const GLOW_STRENGTH: f64 = 0.3;

/// Pixels, row by row from the top.
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Rgb>,
}

impl Picture {
    /// Paints `frame` at `brightness` percent, with dots `pitch` pixels apart.
    pub fn paint(appearance: &Appearance, frame: &[u8], brightness: f64, pitch: usize) -> Picture {
        let cells = |line: &[Module]| line.iter().map(|module| module.cells.len()).sum::<usize>();
        let lines = appearance.wrap(|line| cells(line) <= CELLS_PER_LINE);
        let Geometry { columns, rows, .. } = appearance.geometry;
        let (gap, between) = match appearance.geometry.is_continuous {
            true => (0, 0),
            false => (GAP, MARGIN),
        };
        let module_width = |module: &Module| module.cells.len() * (columns + gap) + gap;
        let module_height = rows + 2 * gap;
        let line_width = |line: &Vec<Module>| line.iter().map(|m| module_width(m) + between).sum();

        let longest = lines.iter().map(line_width).max().unwrap_or(between);
        let width = (longest - between + 2 * MARGIN) * pitch;
        let height = (MARGIN + lines.len() * (module_height + MARGIN)) * pitch;
        let mut picture = Picture {
            width,
            height,
            pixels: vec![BACKGROUND; width * height],
        };
        for (index, line) in lines.iter().enumerate() {
            let (mut left, top) = (MARGIN, MARGIN + index * (module_height + MARGIN));
            let mut lefts = Vec::new();
            for module in line {
                for y in top * pitch..(top + module_height) * pitch {
                    let start = y * width + left * pitch;
                    picture.pixels[start..][..module_width(module) * pitch].fill(PACKAGE);
                }
                lefts.push(left);
                left += module_width(module) + between;
            }
            // The light comes last, since it spills onto the next module.
            for (module, left) in line.iter().zip(lefts) {
                for (place, cell) in module.cells.clone().enumerate() {
                    for (row, column) in grid(rows, columns) {
                        let lit = brightness > 0.0 && appearance.is_set(frame, cell, row, column);
                        let x = left + gap + place * (columns + gap) + column;
                        let light = lit.then(|| strength(brightness));
                        picture.led(x, top + gap + row, pitch, module.colour, light);
                    }
                }
            }
        }
        picture
    }

    /// Adds the light of one LED, which spills into the eight dot positions around it.
    fn led(&mut self, x: usize, y: usize, pitch: usize, colour: Rgb, light: Option<f64>) {
        let offset = |pixel: usize| (pixel as f64 + 0.5) / pitch as f64 - 1.5;
        for (down, across) in grid(3 * pitch, 3 * pitch) {
            let distance = offset(across).hypot(offset(down));
            // The part of this pixel that the dot covers, for a smooth edge.
            let dot = ((DOT_RADIUS - distance) * pitch as f64 + 0.5).clamp(0.0, 1.0);
            let glow = GLOW_STRENGTH * (1.0 - distance / GLOW_RADIUS).max(0.0).powi(2);
            let share = light.map_or(dot * UNLIT_STRENGTH, |light| light * dot.max(glow));
            let index = ((y - 1) * pitch + down) * self.width + (x - 1) * pitch + across;
            for (channel, added) in self.pixels[index].iter_mut().zip(dimmed(colour, share)) {
                *channel = channel.saturating_add(added);
            }
        }
    }
}

fn grid(rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
}

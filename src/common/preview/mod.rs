//! A frame as LEDs for people to look at: in a terminal, or in a picture.

mod dots;
mod terminal;

pub use self::terminal::Terminal;
use crate::common::dots::Geometry;
use crate::common::part::{DEFAULT_COLOUR, Part, Rgb};

/// A display's geometry and LED colours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Appearance {
    modules: Vec<Module>,
    pub geometry: Geometry,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub cells: std::ops::Range<usize>,
    pub colour: Rgb,
}

impl Appearance {
    /// `parts` and `colours` are those of each module. For a module beyond `colours`, the colour
    /// follows from its part.
    pub fn new(parts: &[String], colours: &[Rgb], characters: usize, geometry: Geometry) -> Self {
        let mut next = 0;
        let modules = parts.iter().enumerate().map(|(index, part)| {
            // A newer daemon may drive parts that this program has never heard of.
            let part = part.parse::<Part>().ok();
            let cells = part.map_or(characters / parts.len(), |part| part.family.digits);
            let colour = colours.get(index).copied().or_else(|| part?.rgb());
            next += cells;
            Module {
                cells: next - cells..next,
                colour: colour.unwrap_or(DEFAULT_COLOUR),
            }
        });
        Self {
            modules: modules.collect(),
            geometry,
        }
    }

    pub fn module_cells(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.modules.iter().map(|module| module.cells.clone())
    }

    pub fn is_set(&self, frame: &[u8], cell: usize, row: usize, column: usize) -> bool {
        let bits = frame.get(cell * self.geometry.rows + row).unwrap_or(&0);
        bits >> (self.geometry.columns - 1 - column) & 1 == 1
    }

    /// Breaks the chain into lines that `fits` accepts, between modules where it can.
    pub fn wrap(&self, fits: impl Fn(&[Module]) -> bool) -> Vec<Vec<Module>> {
        let mut lines: Vec<Vec<Module>> = Vec::new();
        for module in &self.modules {
            let mut rest = module.cells.clone();
            while !rest.is_empty() {
                let piece = |end| Module {
                    cells: rest.start..end,
                    colour: module.colour,
                };
                let end = (rest.start + 1..=rest.end)
                    .rfind(|&end| fits(&[piece(end)]))
                    .unwrap_or(rest.start + 1);
                match lines.last_mut() {
                    Some(line) if fits(&[line.as_slice(), &[piece(end)]].concat()) => {
                        line.push(piece(end));
                    }
                    _ => lines.push(vec![piece(end)]),
                }
                rest.start = end;
            }
        }
        lines
    }
}

/// How strong an LED looks, from 0 to 1. The curve is flatter than a screen's gamma, to keep
/// the lowest level, under 1%, apart from an unlit dot.
pub fn strength(brightness: f64) -> f64 {
    0.35 + 0.65 * (brightness / 100.0).clamp(0.0, 1.0).sqrt()
}

pub fn dimmed(colour: Rgb, strength: f64) -> Rgb {
    colour.map(|channel| (f64::from(channel) * strength).round() as u8)
}

//! A frame as lines of text.

use anstyle::{Ansi256Color, Color, Reset, RgbColor, Style};

use super::terminal::{Palette, Terminal};
use super::{Appearance, Geometry, Module, Rgb, dimmed, strength};

const LIT: char = '●';
const UNLIT: char = '·';
const UNLIT_STRENGTH: f64 = 0.25;

/// Blank columns between dots, cells and modules.
#[derive(Clone, Copy)]
struct Spacing {
    dots: usize,
    cells: usize,
    modules: usize,
}

/// A character is twice as high as wide, so this puts the dots on a square grid.
const SQUARE: Spacing = Spacing {
    dots: 1,
    cells: 3,
    modules: 5,
};

const NARROW: Spacing = Spacing {
    dots: 0,
    cells: 1,
    modules: 3,
};

impl Spacing {
    /// On a continuous matrix, all dots are equally far apart.
    fn on(self, geometry: Geometry) -> Spacing {
        let even = Spacing {
            cells: self.dots,
            modules: self.dots,
            ..self
        };
        if geometry.is_continuous { even } else { self }
    }

    /// With a margin of one column on each side.
    fn width(self, line: &[Module], geometry: Geometry) -> usize {
        let cell = geometry.columns + (geometry.columns - 1) * self.dots;
        let module = |module: &Module| module.cells.len() * (cell + self.cells) - self.cells;
        line.iter().map(module).sum::<usize>() + line.len().saturating_sub(1) * self.modules + 2
    }
}

impl Appearance {
    /// Draws `frame` at `brightness` percent, in lines that fit the terminal. A chain that is too
    /// long wraps, with an empty line between its parts.
    pub fn draw(&self, frame: &[u8], brightness: f64, terminal: Terminal) -> Vec<String> {
        let geometry = self.geometry;
        let roomy = SQUARE.on(geometry).width(&self.modules, geometry) <= terminal.width;
        let spacing = if roomy { SQUARE } else { NARROW }.on(geometry);
        let mut lines = Vec::new();
        for modules in self.wrap(|line| spacing.width(line, geometry) <= terminal.width) {
            if !lines.is_empty() {
                lines.push(String::new());
            }
            for row in 0..geometry.rows {
                let mut pen = Pen::new(terminal.palette);
                let mut gap = 1;
                for module in &modules {
                    for cell in module.cells.clone() {
                        for column in 0..geometry.columns {
                            pen.skip(gap);
                            if brightness > 0.0 && self.is_set(frame, cell, row, column) {
                                pen.dot(LIT, dimmed(module.colour, strength(brightness)));
                            } else {
                                pen.dot(UNLIT, dimmed(module.colour, UNLIT_STRENGTH));
                            }
                            gap = spacing.dots;
                        }
                        gap = spacing.cells;
                    }
                    gap = spacing.modules;
                }
                lines.push(pen.finish());
            }
        }
        lines
    }
}

/// Writes one line, with an escape sequence only where the colour changes.
struct Pen {
    line: String,
    palette: Palette,
    ink: Option<Color>,
}

impl Pen {
    /// LEDs need a dark background, whatever the terminal's theme.
    fn new(palette: Palette) -> Self {
        let ground = Style::new().bg_color(palette.nearest([0, 0, 0]));
        Self {
            line: ground.to_string(),
            palette,
            ink: None,
        }
    }

    fn skip(&mut self, columns: usize) {
        self.line.extend(std::iter::repeat_n(' ', columns));
    }

    fn dot(&mut self, dot: char, colour: Rgb) {
        let ink = self.palette.nearest(colour);
        if ink != self.ink {
            self.line += &Style::new().fg_color(ink).to_string();
            self.ink = ink;
        }
        self.line.push(dot);
    }

    fn finish(self) -> String {
        match self.palette {
            Palette::None => self.line,
            Palette::Indexed | Palette::True => format!("{} {Reset}", self.line),
        }
    }
}

impl Palette {
    fn nearest(self, [red, green, blue]: Rgb) -> Option<Color> {
        // The steps of xterm's colour cube are 0, 95, 135, 175, 215 and 255.
        let step = |channel: u8| match channel {
            0..48 => 0,
            48..115 => 1,
            _ => (channel - 35) / 40,
        };
        match self {
            Self::None => None,
            Self::Indexed => {
                Some(Ansi256Color(16 + 36 * step(red) + 6 * step(green) + step(blue)).into())
            }
            Self::True => Some(RgbColor(red, green, blue).into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const L: [u8; 5] = [0x10, 0x10, 0x10, 0x10, 0x1F];

    fn appearance(parts: &[&str], characters: usize) -> Appearance {
        let parts: Vec<_> = parts.iter().map(|&part| part.to_owned()).collect();
        Appearance::new(&parts, &[], characters, Geometry::characters(5))
    }

    fn terminal(width: usize, palette: Palette) -> Terminal {
        Terminal {
            width,
            height: 24,
            palette,
        }
    }

    #[test]
    fn dots_are_square_where_there_is_room_and_narrow_elsewhere() {
        let appearance = appearance(&["FUTURE2"], 2);
        let square = appearance.draw(&L, 53.0, terminal(23, Palette::None));
        assert_eq!(square[0], " ● · · · ·   · · · · ·");
        assert_eq!(square[4], " ● ● ● ● ●   · · · · ·");
        let narrow = appearance.draw(&L, 53.0, terminal(22, Palette::None));
        assert_eq!(narrow[3..], [" ●···· ·····", " ●●●●● ·····"]);
    }

    #[test]
    fn a_continuous_matrix_has_no_gaps() {
        let appearance = Appearance::new(&["MAX7219"; 2].map(Into::into), &[], 2, Geometry::MATRIX);
        let frame = [[0x81; 8], [0xC0; 8]].concat();
        let draw = |width| appearance.draw(&frame, 53.0, terminal(width, Palette::None));
        assert_eq!(draw(33), [" ● · · · · · · ● ● ● · · · · · ·"; 8]);
        assert_eq!(draw(32), [" ●······●●●······"; 8]);
    }

    #[test]
    fn a_long_chain_wraps_between_modules() {
        let lines = appearance(&["SCD5583A"; 3], 24).draw(&[], 53.0, terminal(100, Palette::None));
        let dots: Vec<_> = lines.iter().map(|l| l.matches(UNLIT).count()).collect();
        assert_eq!(dots, [80, 80, 80, 80, 80, 0, 40, 40, 40, 40, 40]);
    }

    #[test]
    fn every_dot_shows_within_any_width_that_holds_a_cell() {
        let appearance = appearance(&["SCD5583A", "SCD55100", "SCD5580A"], 26);
        for width in 7..400 {
            let lines = appearance.draw(&[0x1F; 130], 53.0, terminal(width, Palette::None));
            assert!(lines.iter().all(|line| line.chars().count() < width));
            assert_eq!(lines.concat().matches(LIT).count(), 26 * 25);
        }
    }

    #[test]
    fn brightness_zero_is_dark() {
        let lines = appearance(&["SCD5583A"], 8).draw(&L, 0.0, terminal(80, Palette::None));
        assert!(!lines.concat().contains(LIT));
    }

    #[test]
    fn each_module_has_its_colour_and_dims() {
        let appearance = appearance(&["SCD5580A", "SCD5583A"], 16);
        let row = |brightness| {
            appearance.draw(&[0x1F; 80], brightness, terminal(200, Palette::True))[0].clone()
        };
        for module in &appearance.modules {
            let [red, green, blue] = module.colour;
            let ink = format!("\x1b[38;2;{red};{green};{blue}m●");
            assert_eq!(row(100.0).matches(&ink).count(), 1);
            assert!(!row(13.0).contains(&ink));
        }
    }

    #[test]
    fn indexed_colours_come_from_the_cube() {
        let index = |rgb| Palette::Indexed.nearest(rgb);
        assert_eq!(index([255, 0, 0]), Some(Ansi256Color(196).into()));
        assert_eq!(index([95, 135, 215]), Some(Ansi256Color(68).into()));
    }
}

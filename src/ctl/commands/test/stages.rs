//! The patterns of the wiring test, and what each should look like.

use std::ops::Range;

use super::advice::{self, Advice};
use super::layout;
use crate::client::Properties;
use crate::ctl::appearance::appearance;
use crate::ctl::levels::{allowed_levels, spread};

/// Bright enough to see. Every part's nearest level is within its LED limit, whatever it shows.
pub const BRIGHTNESS: f64 = 53.0;
/// More levels than this are tedious to watch, and too close to tell apart.
const MAX_LEVELS: usize = 14;

#[derive(Default)]
pub struct Stage {
    pub title: &'static str,
    pub expected: &'static str,
    pub advice: &'static [Advice],
    /// The lines of a table that the advice refers to.
    pub key: Vec<String>,
    /// Each pattern with its caption.
    pub patterns: Vec<(String, TestPattern)>,
}

pub enum TestPattern {
    Lamp,
    /// A text and its brightness.
    Text(String, f64),
    Dots(Vec<u8>),
}

pub fn stages(display: &Properties) -> Vec<Stage> {
    let appearance = appearance(display);
    let geometry = appearance.geometry;
    let modules: Vec<Range<usize>> = appearance.module_cells().collect();
    let (cells, rows) = (display.characters as usize, display.rows as usize);
    // Fills each module with its own text, repeated or cut to fit.
    let fill = |text: &dyn Fn(usize) -> String| -> String {
        let module = |(number, cells): (usize, &Range<usize>)| -> String {
            text(number).chars().cycle().take(cells.len()).collect()
        };
        (1..).zip(&modules).map(module).collect()
    };
    let captioned = |text: String| (format!("\"{text}\""), TestPattern::Text(text, BRIGHTNESS));
    let numbers = fill(&|number| match number {
        ..10 => number.to_string(),
        _ => format!("{number:<10}"),
    });
    let row = |row| {
        let dots =
            (0..cells * rows).map(|index| geometry.full_row() * u8::from(index % rows == row));
        let caption = format!("row {}", row + 1);
        (caption, TestPattern::Dots(dots.collect()))
    };
    let column = |column: usize| {
        let dots = vec![1 << (geometry.columns - 1 - column); cells * rows];
        (format!("column {}", column + 1), TestPattern::Dots(dots))
    };
    let level = |level: f64| {
        let number = format!("{level:.1}").trim_end_matches(".0").to_owned();
        // Few dots, or the daemon would dim the highest level to protect the module.
        let text = match modules.iter().all(|cells| cells.len() >= 4) {
            true => fill(&|_| format!("{number:<10}")),
            false => format!("{number} ").repeat(cells),
        };
        (format!("{level}%"), TestPattern::Text(text, level))
    };
    let dots = |caption: &str, dots| (caption.to_owned(), TestPattern::Dots(dots));

    let lamp_test = Stage {
        title: "Lamp test",
        expected: "every dot of every module lit, evenly.",
        advice: advice::LAMP_TEST,
        patterns: vec![("all dots".into(), TestPattern::Lamp)],
        ..Stage::default()
    };
    let module_order = |pattern| Stage {
        title: "Module order",
        expected: "each module showing its number, 1 on the left.",
        advice: advice::MODULE_ORDER,
        patterns: vec![pattern],
        ..Stage::default()
    };
    let [second, third] = match geometry.is_continuous {
        true => [
            Stage {
                title: "Layout",
                expected: "an upright F in the left module, and a small square in each other one.",
                advice: advice::LAYOUT,
                key: layout::key(),
                patterns: vec![dots("an F", layout::marker(cells))],
            },
            module_order(dots("numbers", layout::numbers(cells))),
        ],
        false => [
            module_order(captioned(numbers)),
            Stage {
                title: "Cell order",
                expected: "each module counting from 0, then U and * in turn.",
                advice: advice::CELL_ORDER,
                // Between them U and * set and clear each of the seven bits of ASCII.
                patterns: ["0123456789", "U*"]
                    .map(|text| captioned(fill(&|_| text.into())))
                    .into(),
                ..Stage::default()
            },
        ],
    };
    vec![
        lamp_test,
        second,
        third,
        Stage {
            title: "Rows",
            expected: "one whole row lit in every cell, moving from top to bottom.",
            advice: advice::ROWS,
            patterns: (0..rows).map(row).collect(),
            ..Stage::default()
        },
        Stage {
            title: "Columns",
            expected: "one whole column lit in every cell, moving from left to right.",
            advice: advice::COLUMNS,
            patterns: (0..geometry.columns).map(column).collect(),
            ..Stage::default()
        },
        Stage {
            title: "Brightness",
            expected: "the level in percent, brighter each time.",
            advice: advice::BRIGHTNESS,
            patterns: spread(&allowed_levels(display), MAX_LEVELS)
                .map(level)
                .collect(),
            ..Stage::default()
        },
    ]
}

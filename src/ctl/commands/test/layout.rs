//! Pictures for a continuous matrix, from which a person can tell how its modules are wired.

use crate::common::dots::{Column, rows_of};
use crate::common::font::builtin::NARROW_DIGITS;
use crate::common::part::ModuleLayout;

/// An F looks different in each of the eight layouts. It keeps one dot away from the module's edges.
const F: [Column; 8] = [0, 0x7E, 0x0A, 0x0A, 0x0A, 0x02, 0x02, 0];
/// The same in every layout.
const SQUARE: [Column; 8] = [0, 0, 0, 0x18, 0x18, 0, 0, 0];

/// A frame with an F in the left module, and a square in each of the others.
pub fn marker(modules: usize) -> Vec<u8> {
    let cell = |module| rows_of(if module == 0 { &F } else { &SQUARE });
    (0..modules).flat_map(cell).collect()
}

/// A frame in which each module shows its number, from 1.
pub fn numbers(modules: usize) -> Vec<u8> {
    let cell = |number: usize| {
        let mut columns = Vec::new();
        for digit in number
            .to_string()
            .chars()
            .filter_map(|it| NARROW_DIGITS.get(it))
        {
            columns.extend(digit.glyph.columns().iter().chain(&[0]));
        }
        columns.resize(8, 0);
        rows_of(&columns)
    };
    (1..=modules).flat_map(cell).collect()
}

/// A table of the F as each kind of board shows it under the default settings, and the settings
/// that this board needs.
pub fn key() -> Vec<String> {
    let layouts = [false, true].into_iter().flat_map(|mirror| {
        ModuleLayout::ROTATIONS.map(|rotation| ModuleLayout { rotation, mirror })
    });
    let line = |label: &str, entry: &dyn Fn(ModuleLayout) -> String| {
        let entries = layouts.clone().map(|it| format!("{:7}", entry(it)));
        format!("{label:19}{}", String::from_iter(entries))
    };
    let dots = |layout, y| (1..7).map(move |x| if is_lit(layout, x, y) { '#' } else { '.' });
    let mut lines = Vec::from_iter((1..7).map(|y| line("", &|it| dots(it, y).collect())));
    lines.extend([
        line("module-mirror", &|it| it.mirror.to_string()),
        "If the F is in the left module:".to_owned(),
        line("module-rotation", &|it| it.rotation.to_string()),
        "If it is in the right module, upside-down = true and:".to_owned(),
        line("module-rotation", &|it| {
            ((it.rotation + 180) % 360).to_string()
        }),
    ]);
    lines
}

/// Whether a board with this `layout` lights a dot, when it is sent the F for the default layout.
fn is_lit(layout: ModuleLayout, x: usize, y: usize) -> bool {
    let mut dot = [0; 8];
    dot[x] = 1 << y;
    let bits = |layout: ModuleLayout, cell: &[Column]| u64::from_le_bytes(layout.registers(cell));
    bits(layout, &dot) & bits(ModuleLayout::default(), &F) != 0
}

//! Lists the glyphs of a text from the left.

use std::ops::Range;

use super::{direction::Direction, spelling::Spellings, symbols::Symbol};

pub fn in_reading_order(text: &[Symbol], spellings: &Spellings) -> Vec<Symbol> {
    let mut glyphs = Vec::with_capacity(text.len());
    for &character in text {
        match spellings.of(character) {
            &[glyph] => glyphs.push(glyph),
            several => glyphs.extend_from_slice(several),
        }
    }
    glyphs
}

/// The glyphs from the left, and the position of each in reading order.
pub fn in_visual_order(
    text: &[Symbol],
    spellings: &Spellings,
    direction: &Direction,
) -> (Vec<Symbol>, Vec<u16>) {
    let mut text = text.to_vec();
    for run in direction.runs().iter().filter(|run| run.right_to_left) {
        for character in &mut text[run.characters.clone()] {
            *character = direction.mirror(*character);
        }
    }
    let mut starts = Vec::with_capacity(text.len());
    let mut length = 0;
    for &character in &text {
        starts.push(length as u16);
        length += spellings.of(character).len();
    }
    let (mut glyphs, mut positions) = (Vec::with_capacity(length), Vec::with_capacity(length));
    for run in direction.runs() {
        let Range { start, end } = run.characters;
        for step in 0..end - start {
            let index = if run.right_to_left {
                end - 1 - step
            } else {
                start + step
            };
            let spelling = spellings.of(text[index]);
            if let &[glyph] = spelling {
                glyphs.push(glyph);
                positions.push(starts[index]);
                continue;
            }
            // A stand-in such as `EUR` reads from the left wherever it is.
            let reversed = spelling.len() > 1 && direction.reads_from_the_right(spelling[0]);
            for step in 0..spelling.len() {
                let part = if reversed {
                    spelling.len() - 1 - step
                } else {
                    step
                };
                glyphs.push(spelling[part]);
                positions.push(starts[index].wrapping_add(part as u16));
            }
        }
    }
    (glyphs, positions)
}

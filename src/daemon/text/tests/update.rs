//! Updating a strip when a client defines or removes a glyph.

use proptest::{collection::vec, prelude::*, sample::select};

use super::*;
use crate::daemon::text::single_character;

/// Characters that stand in for each other, are romanised, are mirrored or set the direction.
#[rustfmt::skip]
const CHARACTERS: &[&str] = &[
    "a", "n", ".", " ", "(", ")", "1", "…", "ế", "ê", "ガ", "カ", "゛", "が", "漢", "漢\u{301}",
    "ب", "ا", "ש",
    "≤", "≥", "⛅", "☁", "😀", "👍", "👍🏽", "©", "©\u{fe0f}", "\u{fffd}",
];

proptest! {
    #[test]
    fn an_updated_strip_equals_a_newly_set_one(
        text in vec(select(CHARACTERS), 0..12),
        changes in vec((select(CHARACTERS), 0..3_u8), 1..12),
        flashing in vec(0..20_u32, 0..3),
    ) {
        let (text, font) = (text.concat(), &Font::Dots(OwnGlyphs::default()));
        let mut defined = BTreeMap::new();
        let mut strip = set(5, &text);
        strip.set_flashing(&flashing);
        for (character, row) in changes {
            let character = single_character(character).unwrap();
            match row {
                0 => defined.remove(&character),
                _ => defined.insert(character.clone(), vec![row; 5]),
            };
            let typesetter = Typesetter { geometry: geometry(5), font, defined: &defined };
            let flashing_glyphs = |strip: &Strip| Vec::from_iter((0..strip.len()).map(|at| strip.rom_cell(at).flash));
            let look = |strip: &Strip| (glyphs(strip), flashing_glyphs(strip), shown(strip), strip.is_right_to_left());
            let before = look(&strip);
            let changed = typesetter.update(&mut strip, &character);
            let mut fresh = typesetter.set(&text);
            fresh.set_flashing(&flashing);
            prop_assert_eq!(look(&strip), look(&fresh));
            prop_assert_eq!(changed, look(&strip) != before);
        }
    }
}

#[test]
fn defining_a_glyph_does_not_change_raw_dots() {
    let (font, defined) = (
        &Font::Dots(OwnGlyphs::default()),
        &[(" ".to_owned(), vec![1; 5])].into(),
    );
    let mut strip = Strip::of_dots(&[2; 10], geometry(5));
    assert!(
        !Typesetter {
            geometry: geometry(5),
            font,
            defined
        }
        .update(&mut strip, " ")
    );
    assert_eq!(shown(&strip), "  ");
}

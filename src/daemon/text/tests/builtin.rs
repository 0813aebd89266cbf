//! The built-in fonts.

use std::collections::HashMap;

use super::*;
use crate::common::{dots::lit, font::builtin};

#[test]
fn characters_that_look_the_same_get_the_same_dots() {
    for rows in [5, 7, 8] {
        for (a, b) in [
            ("é", "e\u{301}"),
            ("Å", "\u{212b}"),
            ("Ω", "\u{2126}"),
            ("µ", "μ"),
            ("ABEKMHOPTX", "АВЕКМНОРТХ"),
            ("ABEZHIKMNOPTYX", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ"),
            ("aeopcyx", "аеорсух"),
        ] {
            assert_eq!(
                glyphs(&set(rows, a)),
                glyphs(&set(rows, b)),
                "{a} in {rows} rows"
            );
        }
    }
}

#[test]
fn degrees_and_umlauts_take_one_cell_each() {
    #[rustfmt::skip]
    assert_eq!(drawn(&set(5, "23°C"), 5), [
        "####. ####. .###. .####",
        "....# ....# .#.#. #....",
        ".###. .###. .###. #....",
        "#.... ....# ..... #....",
        "##### ####. ..... .####",
    ]);
    #[rustfmt::skip]
    assert_eq!(drawn(&set(7, "Grüße"), 7), [
        ".###. ..... .#.#. .##.. .....",
        "#...# ..... ..... #..#. .....",
        "#.... #.##. #...# #..#. .###.",
        "#.... ##..# #...# #.#.. #...#",
        "#..## #.... #...# #..#. #####",
        "#...# #.... #..## #...# #....",
        ".###. #.... .##.# #.##. .####",
    ]);
}

#[test]
fn every_built_in_character_has_its_own_picture() {
    for rows in [5, 7] {
        let mut owners = HashMap::new();
        // Eighths of a block round to whole dots.
        let pictures = builtin::font(rows)
            .entries()
            .filter(|(c, _)| !('▀'..='▟').contains(c));
        for (character, entry) in pictures {
            assert_eq!(glyphs(&set(rows, &character.to_string())), [entry.glyph]);
            let first = *owners.entry(entry.glyph).or_insert(character);
            let declared = entry.twins.contains(first) && !character.is_ascii();
            assert!(
                first == character || declared,
                "{first} and {character} in {rows} rows"
            );
        }
    }
}

#[test]
fn the_built_in_fonts_cover_their_scripts() {
    let ranges = [
        ' '..='~',
        'À'..='ÿ',
        'Α'..='Ρ',
        'Σ'..='Ω',
        'α'..='ω',
        'Ѐ'..='џ',
        'ァ'..='ヴ',
        '←'..='↓',
        '▁'..='▏',
    ];
    for character in ranges.into_iter().flatten().chain("°µ€£¥±×÷²³✓✗♥".chars()) {
        for rows in [5, 7, 8] {
            let strip = set(rows, &character.to_string());
            assert!(
                !shown(&strip).contains('\u{fffd}'),
                "{character} in {rows} rows"
            );
            assert_eq!(lit(glyphs(&strip)[0].columns()) == 0, character == ' ');
        }
    }
}

#[test]
fn the_font_files_are_well_formed() {
    for (source, rows) in [
        (include_str!("../../../common/font/5x5.txt"), 5),
        (include_str!("../../../common/font/5x7.txt"), 7),
    ] {
        let mut labelled = 0;
        for block in source.split("\n\n") {
            let lines = block.lines().filter(|line| !line.starts_with("//"));
            let lines: Vec<Vec<&str>> = lines
                .map(|line| line.split_whitespace().collect())
                .collect();
            let [labels, pictures @ ..] = &lines[..] else {
                continue;
            };
            assert_eq!(pictures.len(), rows, "{block}");
            for row in pictures {
                assert_eq!(row.len(), labels.len(), "{block}");
                assert!(
                    row.iter()
                        .all(|dots| dots.len() == 5 && dots.trim_matches(['#', '.']).is_empty()),
                    "{block}"
                );
            }
            labelled += labels
                .iter()
                .map(|label| {
                    if label.starts_with("U+") {
                        1
                    } else {
                        label.chars().count()
                    }
                })
                .sum::<usize>();
        }
        assert_eq!(
            labelled,
            builtin::font(rows)
                .entries()
                .collect::<HashMap<_, _>>()
                .len(),
            "a character is there twice"
        );
    }
}

#[test]
fn the_tall_font_has_the_letters_of_central_europe() {
    let all: String = ('Ā'..='ſ').chain("ȘșȚț".chars()).collect();
    for text in [
        "Zażółć gęślą jaźń",
        "Příliš žluťoučký kůň",
        "İstanbul'da yağış",
        "Timișoara",
        &all,
    ] {
        assert_eq!(shown(&set(7, text)), text);
        assert!(!shown(&set(5, text)).contains('\u{fffd}'));
    }
}

#[test]
fn both_fonts_have_hebrew_and_the_symbols() {
    for character in ('א'..='ת').chain("☀☁☂❄⚡🌡🌙💧⚠🔔🔒✉🔋★♪♫▶⏸⏹⏮⏭↖↗↘↙₴₽₹".chars())
    {
        for rows in [5, 7] {
            assert!(builtin::font(rows).get(character).is_some(), "{character}");
        }
    }
}

#[test]
fn the_small_g_is_lower_than_a_nine() {
    #[rustfmt::skip]
    assert_eq!(drawn(&set(5, "9g"), 5), [
        ".###. .....",
        "#...# .####",
        ".#### .#..#",
        "....# ..###",
        ".###. ####.",
    ]);
}

#[test]
fn every_redrawn_glyph_is_used_and_no_proportional_glyph_has_a_dark_edge() {
    let font = builtin::font(8);
    for (character, redrawn) in font.entries() {
        assert_eq!(
            font.get(character).unwrap().glyph,
            redrawn.glyph,
            "{character}"
        );
    }
    for (character, _) in builtin::font(7).entries() {
        let glyph = font.get(character).unwrap().glyph;
        assert_eq!(glyph, glyph.trimmed(), "{character}");
    }
}

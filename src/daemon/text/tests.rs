use std::collections::HashMap;

use super::*;
use crate::common::frame::picture;

fn set_with(font: &Font, rows: usize, text: &str) -> Strip {
    Typesetter {
        rows,
        font,
        defined: &BTreeMap::new(),
    }
    .set(text)
}

fn set(rows: usize, text: &str) -> Strip {
    set_with(&Font::Dots(BTreeMap::new()), rows, text)
}

fn drawn(strip: &Strip, rows: usize) -> Vec<String> {
    let dots = strip
        .cells()
        .iter()
        .flat_map(|cell| cell.dots.rows().into_iter().take(rows));
    picture(&dots.collect::<Vec<_>>(), rows)
}

#[test]
fn what_shows_nothing_takes_no_cell() {
    for (text, shown) in [
        ("up\r\n\n", "up"),
        ("a\tb\r\nc\nd ", "a b c d "),
        ("\x1b[1;31mhot\x1b[0m\x1b(B\n\x1b[m", "hot"),
        ("\x1b]8;;file:///x\x1b\\link\x1b]8;;\x07!", "link!"),
        ("\u{9b}31mred\x1b", "red"),
        ("\u{feff}a\u{200b}b\u{ad}c\u{200d}d\u{202e}\x07\x7f", "abcd"),
        ("\u{301}x", "x"),
        ("<b>&amp;%s", "<b>&amp;%s"),
    ] {
        assert_eq!(set(7, text).shown, shown, "{text:?}");
    }
}

#[test]
fn a_character_without_a_glyph_gets_a_look_alike() {
    for (rows, text, shown) in [
        (7, "“ő” – it’s…", "\"o\" - it's..."),
        (7, "Łódź ǖ", "Lódz ü"),
        (7, "5\u{a0}℃ ½ ﬁ™ ＡＢ", "5 °C 1/2 fiTM AB"),
        (7, "ガｶﾞぱ", "カ゛カ゛ハ゜"),
        (7, "❤\u{fe0f}✔≠", "♥✓!="),
        (7, "≮漢👨‍👩‍👧🇩🇪👍🏽", "\u{fffd}\u{fffd}\u{fffd}\u{fffd}\u{fffd}"),
        (7, "Z\u{351}\u{36b}\u{343}", "Z"),
        (5, "Àêðё", "AeÐе"),
    ] {
        assert_eq!(set(rows, text).shown, shown, "{text:?}");
    }
}

#[test]
fn characters_that_look_the_same_get_the_same_dots() {
    for rows in [5, 7] {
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
                set(rows, a).cells(),
                set(rows, b).cells(),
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
            .0
            .iter()
            .filter(|(c, _)| !('▀'..='▟').contains(c));
        for (&character, entry) in pictures {
            assert_eq!(
                set(rows, &character.to_string()).cells(),
                [Cell::of(entry.glyph)]
            );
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
        for rows in [5, 7] {
            let strip = set(rows, &character.to_string());
            assert!(
                !strip.shown.contains('\u{fffd}'),
                "{character} in {rows} rows"
            );
            assert_eq!(strip.cells()[0].dots == Glyph::BLANK, character == ' ');
        }
    }
}

#[test]
fn the_font_files_are_well_formed() {
    for (source, rows) in [
        (include_str!("fonts/5x5.txt"), 5),
        (include_str!("fonts/5x7.txt"), 7),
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
            builtin::font(rows).0.len(),
            "a character is there twice"
        );
    }
}

#[test]
fn a_rom_has_ascii_and_the_listed_codes() {
    let rom = Font::Rom(BTreeMap::from([
        ("°".to_owned(), 0x1B),
        ("ア".to_owned(), 0xB1),
    ]));
    let strip = set_with(&rom, 5, "a°アéОß漢");
    let codes: Vec<u8> = strip.cells().iter().map(|cell| cell.code).collect();
    assert_eq!(codes, b"a\x1b\xb1eOss?");
    assert_eq!(strip.shown, "a°アeОss?");
}

#[test]
fn only_runs_of_digits_may_differ() {
    assert!(same_but_for_digits("CPU 9%", "CPU 12%"));
    assert!(!same_but_for_digits("CPU 9%", "CPU %"));
    assert!(!same_but_for_digits("CPU 9%", "MEM 9%"));
}

/// A font whose header gives a wrong box, descent and count. Each glyph is a code, a box and rows.
fn bdf_source(header: &str, glyphs: &[(i32, &str, &str)]) -> String {
    let glyph = |(code, bounds, rows): &(i32, &str, &str)| {
        format!(
            "STARTCHAR c\nENCODING {code}\nBBX {bounds}\nBITMAP\n{}\nENDCHAR\n",
            rows.replace(' ', "\n")
        )
    };
    let glyphs: String = glyphs.iter().map(glyph).collect();
    format!(
        "STARTFONT 2.1\nFONTBOUNDINGBOX 12 20 0 -9\nFONT_DESCENT 5\n{header}\nCHARS 1\n{glyphs}ENDFONT\n"
    )
}

const SMALL_T: (i32, &str, &str) = (84, "3 5 1 0", "E0 40 40 40 40");

#[test]
fn bdf_glyphs_are_placed_by_their_own_boxes_then_shifted_or_clipped() {
    let glyphs = [
        SMALL_T,
        (46, "1 1 2 0", "80"),
        (103, "3 4 1 -2", "E0 A0 E0 20"),
        (95, "7 1 0 -4", "FE"),
        (124, "1 9 2 -2", "80 00 80 80 80 80 80 00 80"),
        (-1, "1 1 0 0", "80"),
    ];
    let font = |rows| Font::Dots(bdf::parse(&bdf_source("", &glyphs), rows).unwrap());
    #[rustfmt::skip]
    assert_eq!(drawn(&set_with(&font(5), 5, "T.g_|"), 5), [
        "###.. ..... ..... ..... .#...",
        ".#... ..... ###.. ..... .#...",
        ".#... ..... #.#.. ..... .#...",
        ".#... ..... ###.. ..... .#...",
        ".#... .#... ..#.. ##### .#...",
    ]);
    #[rustfmt::skip]
    assert_eq!(drawn(&set_with(&font(7), 7, "T.g"), 7), [
        "..... ..... .....",
        "###.. ..... .....",
        ".#... ..... .....",
        ".#... ..... ###..",
        ".#... ..... #.#..",
        ".#... .#... ###..",
        "..... ..... ..#..",
    ]);
}

#[test]
fn the_built_in_font_fills_empty_and_missing_bdf_glyphs() {
    let source = bdf_source("", &[SMALL_T, (176, "5 2 0 0", "00 00")]);
    let font = Font::Dots(bdf::parse(&source, 5).unwrap());
    assert_eq!(set_with(&font, 5, "°x"), set(5, "°x"));
    assert_eq!(
        set_with(&font, 5, "Т").cells(),
        set_with(&font, 5, "T").cells()
    );
}

#[test]
fn a_bdf_in_a_legacy_character_set_is_mapped_to_unicode() {
    let source = bdf_source(
        "CHARSET_REGISTRY \"KOI8\"\nCHARSET_ENCODING \"R\"",
        &[SMALL_T, (0xF6, "1 1 0 0", "80")],
    );
    assert_eq!(
        String::from_iter(bdf::parse(&source, 5).unwrap().keys()),
        "TЖ"
    );
}

#[test]
fn an_unusable_bdf_is_refused_with_the_reason() {
    let one = |glyph| bdf_source("", &[glyph]);
    for (source, reason) in [
        (
            one((65, "6 1 0 0", "FC")),
            "its 'A' is 6x1 dots, and a cell has 5x5",
        ),
        (
            one((48, "1 6 0 0", "80 80 80 80 80 80")),
            "its '0' is 1x6 dots, and a cell has 5x5",
        ),
        (one((65, "5 1 0 0", "00")), "it has no glyph with any dots"),
        (
            one((65, "5 1 0", "80")),
            "its line 8 should be BBX and four numbers",
        ),
        (
            one((65, "5 1 0 0", "G0")),
            "its line 10 should be hexadecimal or ENDCHAR",
        ),
        (
            one(SMALL_T).replace("ENDCHAR\nENDFONT", ""),
            "its line 9 should be followed by ENDCHAR",
        ),
        (
            "\u{1}fcp".to_owned(),
            "it is not a BDF font, which begins with STARTFONT",
        ),
    ] {
        assert_eq!(bdf::parse(&source, 5).unwrap_err().to_string(), reason);
    }
}

use super::*;
use crate::daemon::text::bdf;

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
    let font = |rows| {
        Font::Dots(OwnGlyphs {
            file: bdf::parse(&bdf_source("", &glyphs), rows).unwrap(),
            ..OwnGlyphs::default()
        })
    };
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
    let font = Font::Dots(OwnGlyphs {
        file: bdf::parse(&source, 5).unwrap(),
        ..OwnGlyphs::default()
    });
    assert_eq!(cells(&set_with(&font, 5, "°x")), cells(&set(5, "°x")));
    assert_eq!(
        cells(&set_with(&font, 5, "Т")),
        cells(&set_with(&font, 5, "T"))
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

//! Parsing BDF and PCF files.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::*;
use crate::daemon::text::font_file::{self, Error};

pub const BDF: &str = include_str!("fixtures/sample.bdf");
/// The output of `bdftopcf sample.bdf`.
const PCF: &[u8] = include_bytes!("fixtures/sample.pcf");

pub fn parse(file: impl AsRef<[u8]>, rows: usize) -> Result<BTreeMap<char, Glyph>, Error> {
    font_file::parse(file.as_ref().to_vec(), geometry(rows))
}

pub fn load(file: impl AsRef<[u8]>, rows: usize) -> Font {
    Font::Dots(OwnGlyphs {
        file: parse(file, rows).unwrap(),
        ..OwnGlyphs::default()
    })
}

fn refusal(file: impl AsRef<[u8]>) -> String {
    parse(file, 5).unwrap_err().to_string()
}

fn gzip(file: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(file.as_ref()).unwrap();
    packer.finish().unwrap()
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
        (95, "5 1 0 -4", "F8"),
        (124, "1 9 2 -2", "80 00 80 80 80 80 80 00 80"),
        (-1, "1 1 0 0", "80"),
    ];
    let font = |rows| load(bdf_source("", &glyphs), rows);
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
    let font = load(source, 5);
    assert_eq!(glyphs(&set_with(&font, 5, "°x")), glyphs(&set(5, "°x")));
    assert_eq!(
        glyphs(&set_with(&font, 5, "Т")),
        glyphs(&set_with(&font, 5, "T"))
    );
}

#[test]
fn a_bdf_in_a_legacy_character_set_is_mapped_to_unicode() {
    let source = bdf_source(
        "CHARSET_REGISTRY \"KOI8\"\nCHARSET_ENCODING \"R\"",
        &[SMALL_T, (0xF6, "1 1 0 0", "80")],
    );
    assert_eq!(String::from_iter(parse(&source, 5).unwrap().keys()), "TЖ");
}

#[test]
fn an_unusable_bdf_is_refused_with_the_reason() {
    let one = |glyph| bdf_source("", &[glyph]);
    for (source, reason) in [
        (
            one((65, "6 1 0 0", "FC")),
            "1 of its 1 capitals and digits do not fit: its 'A' is 6x1 dots, and the display has room for 5x5",
        ),
        (
            one((48, "1 6 0 0", "80 80 80 80 80 80")),
            "1 of its 1 capitals and digits do not fit: its '0' is 1x6 dots, and the display has room for 5x5",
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
            "it is truncated: the file ends before the font does",
        ),
        (
            "a note".to_owned(),
            "it is neither a BDF font, which begins with STARTFONT, nor a PCF font",
        ),
    ] {
        assert_eq!(refusal(source), reason);
    }
}

/// A font with all capitals and digits, of which `tailed` reach below five rows.
fn alphabet(tailed: &str) -> String {
    let glyph = |c: char| match tailed.contains(c) {
        true => (c as i32, "4 6 0 -1", "60 90 90 90 60 10"),
        false => (c as i32, "4 5 0 0", "60 90 90 90 60"),
    };
    bdf_source("", &Vec::from_iter(('0'..='9').chain('A'..='Z').map(glyph)))
}

#[test]
fn a_few_capitals_may_stick_out_and_are_clipped() {
    let font = load(alphabet("Q"), 5);
    assert_eq!(
        drawn(&set_with(&font, 5, "Q"), 5),
        [".##..", "#..#.", "#..#.", "#..#.", ".##.."]
    );
    assert!(parse(alphabet("JQ79"), 5).is_ok());
    assert_eq!(
        refusal(alphabet("JQ579")),
        "5 of its 36 capitals and digits do not fit: its '5' is 4x6 dots, and the display has room for 5x5"
    );
}

#[test]
fn a_glyph_wider_than_a_cell_falls_back_to_the_built_in_one() {
    let glyphs = [
        SMALL_T,
        (0x416, "7 2 0 0", "92 7C"),
        (87, "6 1 0 0", "84"),
        (33, "999 1 0 0", "80"),
    ];
    let font = load(bdf_source("", &glyphs), 7);
    assert_eq!(
        drawn(&set_with(&font, 7, "ЖW!"), 7),
        drawn(&set(7, "ЖW!"), 7)
    );
}

#[test]
fn a_font_without_capitals_is_judged_by_the_width_of_all_its_glyphs() {
    let (narrow, wide) = ((0x5D0, "1 1 0 0", "80"), (0x5D1, "16 1 0 0", "8001"));
    assert_eq!(parse(bdf_source("", &[narrow, wide]), 5).unwrap().len(), 1);
    assert!(refusal(bdf_source("", &[wide])).starts_with("1 of its 1 glyphs do not fit"));
}

#[test]
fn hebrew_from_a_font_reads_from_the_right_and_direction_marks_stay_unseen() {
    let glyphs = [
        (0x5D0, "2 1 0 0", "C0"),
        (0x5D1, "1 1 0 0", "80"),
        (0x200F, "1 1 0 0", "80"),
    ];
    let strip = set_with(
        &load(bdf_source("", &glyphs), 5),
        5,
        "\u{200f}\u{5d0}\u{5d1}",
    );
    assert_eq!(drawn(&strip, 5)[2], "#.... ##...");
}

#[test]
fn each_character_set_is_mapped_to_unicode() {
    for (registry, variant, code, character) in [
        ("ISO8859", "16", 0xBA, 'ș'),
        ("iso8859", "8", 0xE0, 'א'),
        ("microsoft", "cp1251", 0xC6, 'Ж'),
        ("JISX0201.1976", "0", 0xB1, 'ｱ'),
        ("JISX0208.1983", "0", 0x2422, 'あ'),
        ("GB2312.1980", "0", 0x3021, '啊'),
        ("KSC5601.1987", "0", 0x3021, '가'),
        ("Misc", "FontSpecific", 0x41, 'A'),
    ] {
        let header = format!("CHARSET_REGISTRY \"{registry}\"\nCHARSET_ENCODING \"{variant}\"");
        let font = parse(bdf_source(&header, &[(code, "1 1 0 0", "80")]), 5).unwrap();
        assert_eq!(Vec::from_iter(font.into_keys()), [character]);
    }
}

#[test]
fn a_font_is_the_same_in_every_form() {
    #[rustfmt::skip]
    assert_eq!(drawn(&set_with(&load(PCF, 5), 5, "F7ъ"), 5), [
        "####. ####. .....",
        "#.... ...#. ##...",
        "###.. ..#.. .###.",
        "#.... .#... .#..#",
        "#.... .#... .###.",
    ]);
    let utf16 = format!("\u{feff}{}", BDF.replace('\n', "\r\n"));
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (head, tail) = BDF.split_at(99);
    let others = [
        BDF.into(),
        BDF.replace('\n', "\r").into(),
        BDF.replace("ENDFONT", "").into(),
        utf16,
        gzip(BDF),
        gzip(PCF),
        [gzip(head), gzip(tail)].concat(),
    ];
    for (index, file) in others.iter().enumerate() {
        assert_eq!(parse(file, 5), parse(PCF, 5), "form {index}");
    }
}

#[test]
fn a_font_cut_anywhere_is_refused_as_truncated() {
    let (bdf, packed) = (BDF.strip_suffix("\nENDFONT\n").unwrap(), gzip(PCF));
    // The shortest prefixes do not identify the format. The end of a PCF file is not needed.
    let files = [
        (bdf.as_bytes(), 9),
        (&PCF[..PCF.len() - 24], 4),
        (&packed, 2),
    ];
    for (file, shortest) in files {
        for length in shortest..file.len() {
            assert_eq!(
                parse(&file[..length], 5),
                Err(Error::Truncated),
                "{length} of {}",
                file.len()
            );
        }
    }
}

#[test]
fn an_inconsistent_pcf_is_rejected_with_the_reason() {
    let word = |at: usize| u32::from_le_bytes(PCF[at..at + 4].try_into().unwrap()) as usize;
    let entry = |kind| (8..).step_by(16).find(|&at| word(at) == kind).unwrap();
    // The offset of each table's data, after its format word.
    let [properties, metrics, bitmaps, encodings] =
        [1, 4, 8, 32].map(|kind| word(entry(kind) + 12) + 4);
    for (at, lie, cause) in [
        (4, &[0xFF; 4][..], "more tables than a font can have"),
        (entry(8), &[0; 4], "one of its tables is missing"),
        (entry(8) + 8, &[0xFF; 4], "truncated"),
        (properties, &[0x7F; 4], "a table is shorter than it claims"),
        (metrics, &[0xFF; 2], "disagree on the number of glyphs"),
        (metrics + 2, &[0xFF], "a glyph has a negative size"),
        (metrics + 5, &[0xFF], "need more bitmaps than it has"),
        (bitmaps + 4, &[0xFF; 4], "need more bitmaps than it has"),
        (encodings + 2, &[0xFF; 2], "its codes are out of range"),
        (
            encodings + 6,
            &[0, 0xFF],
            "a table is shorter than it claims",
        ),
        (encodings + 10, &[0x7F; 2], "a glyph that is not there"),
    ] {
        let mut file = PCF.to_vec();
        file[at..at + lie.len()].copy_from_slice(lie);
        let refusal = refusal(file);
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
}

#[test]
fn corrupt_and_over_large_fonts_are_refused() {
    let mut corrupt = gzip(BDF);
    let checksum = corrupt.len() - 8;
    corrupt[checksum] ^= 1;
    assert_eq!(refusal(corrupt), "it is damaged: its gzip data is corrupt");
    let four_gibibytes = gzip(vec![0; 1 << 20]).repeat(4096);
    assert_eq!(
        refusal(four_gibibytes),
        "unpacked, it is larger than the limit of 16 MiB"
    );
    let crowded = bdf_source(&"STARTCHAR\nBITMAP\nENDCHAR\n".repeat(100_001), &[]);
    assert_eq!(
        refusal(crowded),
        "it has more than the limit of 100000 glyphs"
    );
}

#[test]
fn other_formats_are_named_with_a_way_to_convert_them() {
    for (file, name, remedy) in [
        (b"\x36\x04\x02\x08".to_vec(), "PSF", "monobit-convert"),
        (gzip(b"\x72\xb5\x4a\x86\0\0\0\0"), "PSF", "monobit-convert"),
        (b"\0\x01\0\0\0\x14".to_vec(), "TrueType", "otf2bdf"),
        (b"OTTO\0\x0c".to_vec(), "OpenType", "otf2bdf"),
        (b"wOF2\0\x01\0\0".to_vec(), "WOFF", "otf2bdf"),
        (b"PK\x03\x04".to_vec(), "ZIP", "Unpack"),
        (gzip(gzip(BDF)), "gzip twice", "Unpack"),
        (b"\n\n<!DOCTYPE html>".to_vec(), "HTML", "raw file"),
    ] {
        let error = parse(file, 7).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
        assert!(error.remedy().contains(remedy), "{error}");
    }
}

#[test]
fn on_a_continuous_matrix_a_font_keeps_its_widths_up_to_16() {
    let glyphs = [
        (
            72,
            "12 8 0 0\nDWIDTH 13 0",
            "FFF0 8010 8010 8010 8010 8010 8010 8010",
        ),
        (105, "1 8 1 0\nDWIDTH 4 0", "80 80 80 80 80 80 80 80"),
        (106, "2 1 0 0", "C0"),
        (32, "0 0 0 0\nDWIDTH 5 0", "00"),
        (107, "17 1 0 0\nDWIDTH 18 0", "FFFF80"),
    ];
    let font = parse(bdf_source("", &glyphs), 8).unwrap();
    let columns = |character| font.get(&character).map(Glyph::columns);
    assert_eq!(
        columns('H').unwrap(),
        [&[0xFF][..], &[1; 10], &[0xFF]].concat()
    );
    assert_eq!(columns('i').unwrap(), [0, 0xFF, 0]);
    assert_eq!(columns('j').unwrap(), [0x80; 2]);
    assert_eq!((columns(' '), columns('k')), (Some(&[0; 4][..]), None));
    assert_eq!(parse(PCF, 8), parse(BDF, 8));
}

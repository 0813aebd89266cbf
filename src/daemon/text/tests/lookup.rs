//! What is drawn for a character, and the order in which the fallbacks are tried.

use unicode_properties::UnicodeEmoji;

use super::*;
use crate::daemon::text::look_alike;

#[test]
fn invisible_characters_occupy_no_cell() {
    for (text, expected) in [
        ("up\r\n\n", "up"),
        ("a\tb\r\nc\nd ", "a b c d "),
        ("\x1b[1;31mhot\x1b[0m\x1b(B\n\x1b[m", "hot"),
        ("\x1b]8;;file:///x\x1b\\link\x1b]8;;\x07!", "link!"),
        ("\u{9b}31mred\x1b", "red"),
        ("\u{feff}a\u{200b}b\u{ad}c\u{200d}d\u{202e}\x07\x7f", "abcd"),
        ("\u{301}x", "x"),
        ("<b>&amp;%s", "<b>&amp;%s"),
    ] {
        assert_eq!(shown(&set(7, text)), expected, "{text:?}");
    }
}

#[test]
fn a_character_without_a_glyph_gets_a_look_alike() {
    for (rows, text, expected) in [
        (7, "“ơ” – it’s…", "\"o\" - it's..."),
        (5, "Łódź ǖ", "Łódz ü"),
        (7, "Việt", "Viet"),
        (7, "5\u{a0}℃ ½ ﬁ™ ＡＢ", "5 °C 1/2 fiTM AB"),
        (7, "ガｶﾞぱ", "カ゛カ゛ハ゜"),
        (7, "❤\u{fe0f}✔≠", "♥✓!="),
        (7, "≮𓀀👨‍👩‍👧🇩🇪👍🏽", "\u{fffd}\u{fffd}\u{fffd}\u{fffd}\u{fffd}"),
        (7, "Z\u{351}\u{36b}\u{343}", "Z"),
        (5, "Àêðё", "AeÐе"),
    ] {
        assert_eq!(shown(&set(rows, text)), expected, "{text:?}");
    }
}

#[test]
fn a_rom_has_ascii_and_the_listed_codes() {
    let rom = Font::Rom(BTreeMap::from([
        ("°".to_owned(), 0x1B),
        ("ア".to_owned(), 0xB1),
    ]));
    let strip = set_with(&rom, 5, "a°アéОß😀");
    let codes: Vec<u8> = glyphs(&strip).iter().map(|cell| cell.code).collect();
    assert_eq!(codes, b"a\x1b\xb1eOss?");
    assert_eq!(shown(&strip), "a°アeОss?");
}

#[test]
fn the_first_source_that_has_a_character_draws_it() {
    let dots = |row: u8| Glyph::from_rows(&[row], geometry(7));
    let font = Font::Dots(OwnGlyphs {
        pictures: ["a", "b"].map(|c| (c.to_owned(), dots(2))).into(),
        file: ['a', 'b', 'c'].map(|c| (c, dots(3))).into(),
    });
    let defined = &[("a".to_owned(), vec![1])].into();
    let strip = Typesetter {
        geometry: geometry(7),
        font: &font,
        defined,
    }
    .set("abcdạბ𓀀");
    assert_eq!(shown(&strip), "abcdab\u{fffd}");
    let built_in = |text| glyphs(&set(7, text))[0];
    let expected = [
        dots(1),
        dots(2),
        dots(3),
        built_in("d"),
        dots(1),
        dots(2),
        built_in("\u{fffd}"),
    ];
    assert_eq!(glyphs(&strip), expected);
}

#[test]
fn letters_of_living_scripts_are_romanised() {
    for (text, expected) in [
        ("아이유 - 좋은 날", "AIYu - JohEun Nal"),
        ("周杰伦 - 晴天", "ZhouJieLun - QingTian"),
        ("مرحبا، ٢٤؟", "mrhb, 24?"),
        ("สวัสดี", "swasdi"),
        ("हिन्दी।", "hindi."),
        ("თბილისი", "tbilisi"),
        ("Azərbaycan", "Azerbaycan"),
        ("東京タワー", "DongJingタワー"),
    ] {
        for rows in [5, 7] {
            assert_eq!(shown(&set(rows, text)), expected);
        }
    }
}

#[test]
fn dead_scripts_symbols_and_whole_phrases_are_not_romanised() {
    for character in "𓀀𒀀ᚠ𐤀∰♞ﷺ\u{e000}".chars() {
        assert_eq!(
            shown(&set(7, &character.to_string())),
            "\u{fffd}",
            "{character}"
        );
    }
}

#[test]
fn a_syllable_is_not_replaced_by_its_first_letters() {
    let file = ['조', 'क']
        .map(|c| (c, Glyph::from_rows(&[1], geometry(7))))
        .into();
    let font = Font::Dots(OwnGlyphs {
        file,
        ..OwnGlyphs::default()
    });
    assert_eq!(shown(&set_with(&font, 7, "조좋 क्ष")), "조Joh ks");
}

#[test]
fn emoji_use_the_glyphs_of_similar_symbols() {
    for rows in [5, 7] {
        for (text, expected) in [
            ("☀\u{fe0f} 🌡\u{fe0f}+24°C ↘13km/h", "☀ 🌡+24°C ↘13km/h"),
            ("♪ ⏸ ⚠ ☁ ❄ ☔", "♪ ⏸ ⚠ ☁ ❄ ☂"),
            ("🎵⛅✅⭐🌧\u{fe0f}📈", "♪☁✓★☂↗"),
            ("❤\u{fe0f}\u{200d}🔥👉🏽1\u{fe0f}\u{20e3}", "♥→1"),
            ("™ ™\u{fe0f} © ©\u{fe0f}", "TM T (c) c"),
        ] {
            assert_eq!(shown(&set(rows, text)), expected);
        }
    }
}

#[test]
fn every_emoji_takes_one_cell() {
    for font in [Font::Dots(OwnGlyphs::default()), Font::Rom(BTreeMap::new())] {
        for emoji in ('\0'..='\u{1ffff}').filter(|c| c.is_emoji_char()) {
            let strip = set_with(&font, 5, &format!("{emoji}\u{fe0f}"));
            assert_eq!(strip.len(), 1, "{emoji}");
        }
    }
}

#[test]
fn every_listed_look_alike_is_listed_once_and_can_be_drawn() {
    let mut seen = std::collections::BTreeSet::new();
    for (original, stand_in) in look_alike::list() {
        assert!(seen.insert(original), "{original} is listed twice");
        for rows in [5, 7] {
            let shown = shown(&set(rows, &original.to_string()));
            assert!(!shown.contains('\u{fffd}'), "{original} as {stand_in}");
        }
    }
}

#[test]
fn a_rom_gets_romanised_text_too() {
    let strip = set_with(&Font::Rom(BTreeMap::new()), 5, "さくら 晴 שלום");
    assert_eq!(shown(&strip), "sakura Qing slvm");
    assert!(!strip.is_right_to_left());
}

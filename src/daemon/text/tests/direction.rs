//! Right-to-left text. Expected cells are listed from the left, so that no editor reorders them.

use proptest::prelude::*;
use unicode_bidi::ParagraphBidiInfo;

use super::*;

const PEACE: &str = "שלום";

fn backwards(text: &str) -> String {
    text.chars().rev().collect()
}

#[test]
fn hebrew_reads_from_the_right() {
    for rows in [5, 7] {
        let strip = set(rows, PEACE);
        assert_eq!(strip.shown(0), "\u{5dd}");
        assert_eq!(shown(&strip), backwards(PEACE));
        assert!(strip.is_right_to_left());
    }
    assert_eq!(shown(&set(7, "שָׁלוֹם")), backwards(PEACE));
}

#[test]
fn mixed_text_follows_its_first_letter() {
    let peace = backwards(PEACE);
    for (text, expected, right_to_left) in [
        (format!("Say {PEACE}!"), format!("Say {peace}!"), false),
        (
            format!("{PEACE} 21.5 ok!"),
            format!("!ok 21.5 {peace}"),
            true,
        ),
        (format!("({PEACE}) [a]"), format!("[a] ({peace})"), true),
        (format!("{PEACE} ≤ 5"), format!("5 >= {peace}"), true),
        (format!("\u{200f}ok {PEACE}"), format!("{peace} ok"), true),
        (
            format!("\u{2068}{PEACE}\u{2069}: hi"),
            format!("{peace}: hi"),
            false,
        ),
        ("\u{200f}a (b)".to_owned(), "a (b)".to_owned(), false),
    ] {
        let strip = set(7, &text);
        assert_eq!(shown(&strip), expected, "{text:?}");
        assert_eq!(strip.is_right_to_left(), right_to_left, "{text:?}");
    }
}

#[test]
fn romanised_letters_read_from_the_left() {
    let arabic = set(7, "السلام عليكم (١٢)");
    assert_eq!(shown(&arabic), "lslm `lykm (12)");
    assert!(!arabic.is_right_to_left());
    let both = set(7, &format!("{PEACE} السلام عليكم"));
    assert_eq!(shown(&both), format!("lslm `lykm {}", backwards(PEACE)));
}

#[test]
fn a_ligature_of_hebrew_letters_reads_from_the_right_too() {
    assert_eq!(shown(&set(7, "\u{fb4f}")), backwards("אל"));
}

#[test]
fn blinking_positions_count_in_reading_order() {
    let mut strip = set(7, &format!("{PEACE} 晴"));
    assert_eq!(shown(&strip), format!("Qing {}", backwards(PEACE)));
    strip.set_flashing(&[0, 5, 9, u32::MAX]);
    let flashing = (0..9).filter(|&at| strip.rom_cell(at).flash);
    assert_eq!(flashing.collect::<Vec<_>>(), [0, 8]);
    assert!(strip.flashes_within(48..999) && !strip.flashes_within(6..48));
}

proptest! {
    /// Each run of letters is passed to the algorithm as one letter, which must not change the
    /// order.
    #[test]
    fn the_order_is_that_of_the_unicode_algorithm(text in "[abאבג12 .,+%!-]{0,16}[אב][abאב1 .]{0,4}") {
        let expected = ParagraphBidiInfo::new(&text, None).reorder_line(0..text.len());
        prop_assert_eq!(shown(&set(7, &text)), expected);
    }
}

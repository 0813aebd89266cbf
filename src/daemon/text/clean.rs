//! Normalises a string and splits it into user-perceived characters.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};
use unicode_segmentation::UnicodeSegmentation;

use crate::common::escape;

const JOINER: char = '\u{200D}';
pub const EMOJI_SELECTOR: char = '\u{FE0F}';

/// Returns the user-perceived characters of `text`, in NFC and without the invisible ones.
pub fn characters(text: &str) -> Vec<String> {
    split(&visible(text)).map(Cow::into_owned).collect()
}

/// Like [`normalise`], but also removes direction marks.
pub fn visible(text: &str) -> Cow<'_, str> {
    let mut text = normalise(text);
    if !text.is_ascii() {
        text.to_mut().retain(|c| !is_direction_mark(c));
    }
    text
}

/// Returns `text` as one line in NFC, without invisible characters that affect nothing visible.
pub fn normalise(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.into();
    }
    let mut plain = escape::strip(text).replace("\r\n", "\n");
    let mut previous = ' ';
    plain.retain(|c| {
        let follows_sign = is_sign_or_emoji(std::mem::replace(&mut previous, c));
        let matters = is_line_end(c) || c == '\t' || c == EMOJI_SELECTOR && follows_sign;
        matters || !(c.is_control() || is_invisible(c))
    });
    let spaced = plain
        .trim_end_matches(is_line_end)
        .replace(|c| is_line_end(c) || c == '\t', " ");
    match is_nfc_quick(spaced.chars()) {
        IsNormalized::Yes => spaced.into(),
        _ => spaced.nfc().collect(),
    }
}

/// The characters of a normalised text.
pub fn split(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    // The joiner holds an emoji sequence together, and is of no use after that.
    let clusters = text.graphemes(true).map(|cluster| {
        if cluster.chars().any(|c| c == JOINER) {
            Cow::Owned(cluster.replace(JOINER, ""))
        } else {
            Cow::Borrowed(cluster)
        }
    });
    clusters.filter(|cluster| !cluster.is_empty())
}

/// Whether `c` is a sign that is spelt in several cells, unless U+FE0F makes it an emoji.
pub fn is_sign_or_emoji(c: char) -> bool {
    matches!(c, '©' | '®' | '™' | '‼' | '⁉')
}

/// Whether `c` is an invisible character that controls the order of right-to-left text.
pub fn is_direction_mark(c: char) -> bool {
    matches!(u32::from(c), 0x61C | 0x200E..=0x200F | 0x202A..=0x202E | 0x2066..=0x2069)
}

/// The one character that `text` shows, if it shows exactly one.
pub fn single_character(text: &str) -> Option<String> {
    <[String; 1]>::try_from(characters(text))
        .ok()
        .map(|[character]| character)
}

/// Whether [`single_character`] could have returned `text`. That function strips joiners, so one
/// emoji sequence may look like several characters.
pub fn is_cleaned_character(text: &str) -> bool {
    let joined = Vec::from_iter(text.graphemes(true)).join(&JOINER.to_string());
    single_character(&joined).is_some()
}

fn is_line_end(c: char) -> bool {
    matches!(
        c,
        '\n' | '\r' | '\x0B' | '\x0C' | '\u{85}' | '\u{2028}' | '\u{2029}'
    )
}

/// Whether `c` is default-ignorable in Unicode or an annotation mark, except for the joiner and the
/// direction marks.
fn is_invisible(c: char) -> bool {
    matches!(
        u32::from(c),
        0xAD | 0x34F | 0x115F..=0x1160 | 0x17B4..=0x17B5 | 0x180B..=0x180F
            | 0x200B..=0x200C | 0x2060..=0x2065 | 0x206A..=0x206F | 0x3164
            | 0xFE00..=0xFE0F | 0xFEFF | 0xFFA0 | 0xFFF0..=0xFFFB | 0x1BCA0..=0x1BCA3
            | 0x1D173..=0x1D17A | 0xE0000..=0xE0FFF
    )
}

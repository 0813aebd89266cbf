//! Plainer spellings of a character that has no glyph.

use std::{collections::BTreeMap, sync::LazyLock};

use unicode_normalization::{
    UnicodeNormalization,
    char::{decompose_compatible, is_combining_mark},
};
use unicode_properties::UnicodeEmoji;

use super::clean::{EMOJI_SELECTOR, is_sign_or_emoji};

/// The most characters in one look-alike.
const MAX_PARTS: usize = 4;
const HIRAGANA: std::ops::RangeInclusive<char> = 'ぁ'..='ゖ';
const HANGUL_SYLLABLES: std::ops::RangeInclusive<char> = '가'..='힣';

/// The look-alikes that Unicode's decompositions do not provide.
static LISTED: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| {
    let mut listed = BTreeMap::new();
    for (original, stand_in) in list() {
        listed.insert(original, stand_in);
    }
    listed
});

/// Each character in `look_alikes.txt`, and what stands in for it.
pub fn list() -> impl Iterator<Item = (char, &'static str)> {
    let lines = include_str!("look_alikes.txt").lines();
    lines
        .filter(|line| !line.starts_with("//"))
        .filter_map(|line| line.split_once(' '))
        .flat_map(|(stand_in, originals)| {
            let originals = originals.chars().filter(|&c| c != ' ');
            originals.map(move |original| (original, stand_in))
        })
}

/// Whether `character` is an emoji. An emoji's stand-in must fit in one cell.
pub fn is_emoji(character: &str) -> bool {
    let mut points = character.chars();
    let base = points.next().unwrap_or(' ');
    base.is_emoji_char() && (!is_sign_or_emoji(base) || points.next().is_some())
}

/// Returns the possible stand-ins for `character`, best first.
pub fn candidates(character: &str) -> Vec<String> {
    let single = character.parse::<char>().ok();
    let listed = |c: char| LISTED.get(&c).map(|&stand_in| stand_in.to_owned());
    if let Some(c) = single.filter(|&c| has_no_plainer_form(c)) {
        return Vec::from_iter(listed(c));
    }
    let decomposed: Vec<char> = character.nfd().collect();
    // Combining marks and the tail of an emoji sequence may be dropped, but letters may not. Nor
    // may U+0338, the stroke that negates a sign, since the sign alone would mean the opposite.
    let is_optional = |&c: &char| c != '\u{338}' && (is_combining_mark(c) || !c.is_alphabetic());
    let first = |count: usize| {
        let (kept, dropped) = decomposed.split_at_checked(count)?;
        let can_drop = dropped.iter().all(is_optional);
        can_drop.then(|| kept.iter().collect::<String>())
    };
    let candidates = [
        single.and_then(listed),
        Some(decomposed.iter().map(|&c| plain_kana(c)).collect()),
        Some(character.nfkc().collect()),
        first(2),
        first(1),
        Some(character.to_uppercase()),
        initial(character).map(String::from),
    ];
    let mut distinct: Vec<String> = Vec::new();
    for candidate in candidates.into_iter().flatten() {
        let normal: String = candidate.nfc().collect();
        let is_new = normal != character && !distinct.contains(&normal);
        if is_new && normal.chars().count() <= MAX_PARTS {
            distinct.push(normal);
        }
    }
    distinct
}

/// Returns one letter for a sign in emoji form, whose one cell has no room for `TM` or `(c)`.
fn initial(character: &str) -> Option<char> {
    match character.strip_suffix(EMOJI_SELECTOR)? {
        "©" => Some('c'),
        "®" => Some('R'),
        sign => sign.nfkd().next(),
    }
}

/// A fast path for Han, Hangul and most other letters that need romanising.
fn has_no_plainer_form(c: char) -> bool {
    let mut decomposes = false;
    decompose_compatible(c, |part| decomposes |= part != c);
    HANGUL_SYLLABLES.contains(&c) || !(decomposes || c.is_lowercase() || HIRAGANA.contains(&c))
}

/// Hiragana becomes Katakana, and a voicing mark takes a cell of its own.
fn plain_kana(c: char) -> char {
    match c {
        '\u{3099}' => '゛',
        '\u{309A}' => '゜',
        _ if HIRAGANA.contains(&c) => char::from_u32(u32::from(c) + 0x60).unwrap_or(c),
        _ => c,
    }
}

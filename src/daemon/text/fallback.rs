//! Plainer spellings of a character that has no glyph.

use unicode_normalization::UnicodeNormalization;

/// The most cells that one character may become.
const MOST_CELLS: usize = 4;

/// Look-alikes that Unicode's decompositions do not give: characters, and what stands in for each.
#[rustfmt::skip]
const LOOK_ALIKES: &[(&str, &str)] = &[
    ("‘’‚‛′´ʼʻʹ", "'"), ("“”„‟″«»¨", "\""), ("‐‑‒–—―−─━¯ー", "-"), ("‹⟨〈", "<"), ("›⟩〉", ">"),
    ("⁄∕÷", "/"), ("│┃¦∣", "|"), ("∶꞉", ":"), ("¸、", ","), ("·。", "."), ("•∙⋅●・", "·"),
    ("∗★☆⭐", "*"), ("∼≈〜", "~"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("±", "+-"), ("×✕", "x"),
    ("˚◦∘", "°"), ("°", "*"), ("©", "(c)"), ("®", "(R)"), ("¡", "!"), ("¿", "?"), ("¢", "c"),
    ("€", "EUR"), ("£", "GBP"), ("¥", "Y"), ("µμ", "u"), ("∆", "Δ"), ("∑", "Σ"),
    ("⇐⟵⬅◀◄", "←"), ("⇒⟶➡▶►", "→"), ("⇑⬆▲", "↑"), ("⇓⬇▼", "↓"),
    ("←", "<"), ("→", ">"), ("↑", "^"), ("↓", "v"),
    ("✔☑✅", "✓"), ("✘✖☒❌", "✗"), ("✗", "x"), ("❤♡", "♥"), ("■◼⬛", "█"),
    ("ß", "ss"), ("ẞ", "SS"), ("æ", "ae"), ("Æ", "AE"), ("œ", "oe"), ("Œ", "OE"), ("ø", "o"),
    ("Ø", "O"), ("ł", "l"), ("Ł", "L"), ("đ", "d"), ("ĐÐ", "D"), ("ħ", "h"), ("Ħ", "H"),
    ("ı", "i"), ("ŧ", "t"), ("Ŧ", "T"), ("ŋ", "n"), ("Ŋ", "N"), ("Þ", "Th"), ("ƒ", "f"),
];

/// What may stand in for `character`, best first.
pub fn candidates(character: &str) -> impl Iterator<Item = String> {
    let listed = character.parse::<char>().ok().and_then(|c| {
        let entry = LOOK_ALIKES
            .iter()
            .find(|(originals, _)| originals.contains(c));
        entry.map(|(_, plain)| (*plain).to_owned())
    });
    let decomposed: Vec<char> = character.nfd().collect();
    // A stroke through a sign negates it, so the sign alone would say the opposite.
    let negated = decomposed.contains(&'\u{338}');
    let first =
        |count: usize| (!negated).then(|| decomposed.iter().take(count).collect::<String>());
    let candidates = [
        listed,
        Some(decomposed.iter().map(|&c| plain_kana(c)).collect()),
        Some(character.nfkc().collect()),
        first(2),
        first(1),
        Some(character.to_uppercase()),
    ];
    let normal = candidates
        .into_iter()
        .flatten()
        .map(|text| text.nfc().collect::<String>());
    normal.filter(move |text| text != character && text.chars().count() <= MOST_CELLS)
}

/// Hiragana becomes Katakana, and a voicing mark takes a cell of its own.
fn plain_kana(c: char) -> char {
    match c {
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + 0x60).unwrap_or(c),
        '\u{3099}' => '゛',
        '\u{309A}' => '゜',
        _ => c,
    }
}

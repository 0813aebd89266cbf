//! Decides whether a new text merely updates the old one, and so keeps its scroll position.

use super::clean;

/// The longest word that counts as the unit of a number.
const MAX_UNIT_CHARACTERS: usize = 5;

/// Whether two texts have the same words, ignoring numbers, their units and words with no letter.
pub fn is_same_text(a: &str, b: &str) -> bool {
    a == b || fixed_words(&clean::visible(a)).eq(fixed_words(&clean::visible(b)))
}

fn fixed_words(text: &str) -> impl Iterator<Item = &str> {
    let mut after_number = false;
    text.split_whitespace().filter(move |word| {
        let is_unit = after_number && word.chars().count() <= MAX_UNIT_CHARACTERS;
        after_number = ends_in_number(word);
        !is_unit && word.contains(char::is_alphabetic) && !word.contains(char::is_numeric)
    })
}

/// True of `-0.1` and `rx:900`. But `21°C` has its unit already, and `eth0` is a name.
fn ends_in_number(word: &str) -> bool {
    let before = word.trim_end_matches(char::is_numeric);
    before.len() < word.len() && !before.ends_with(|c: char| c.is_lowercase() || c.is_uppercase())
}

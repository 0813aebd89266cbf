//! Romanisation: spelling the letters of other scripts in Latin letters.

use any_ascii::any_ascii_char;
use unicode_script::{Script, UnicodeScript};

/// Enough for any syllable. A few Arabic ligatures stand for whole phrases.
const MAX_LETTERS: usize = 8;

/// The romanisation of a letter or digit of a living script, with its marks. It is printable
/// ASCII, and empty for a letter that has no sound of its own.
pub fn romanise(character: &str) -> Option<String> {
    let base = character.chars().next()?;
    let script = base.script();
    if !is_living(script) || !base.is_alphanumeric() {
        return None;
    }
    let mut latin = String::new();
    for letters in character.chars().map(any_ascii_char) {
        if letters.len() > MAX_LETTERS {
            return None;
        }
        latin.push_str(letters);
    }
    // No Han character is silent, so an empty result means that its reading is unknown.
    (!latin.is_empty() || script != Script::Han).then_some(latin)
}

/// Whether Unicode Standard Annex 31 lists `script` as in wide or limited use, or it is Mongolian.
#[rustfmt::skip]
fn is_living(script: Script) -> bool {
    use Script::*;
    match script {
        Common | Inherited => false,
        Adlam | Balinese | Bamum | Batak | Bopomofo | Canadian_Aboriginal | Chakma | Cham
        | Cherokee | Hanifi_Rohingya | Javanese | Kayah_Li | Lepcha | Limbu | Lisu | Mandaic
        | Meetei_Mayek | Miao | Mongolian | New_Tai_Lue | Newa | Nko | Nyiakeng_Puachue_Hmong
        | Ol_Chiki | Osage | Saurashtra | Sundanese | Syloti_Nagri | Syriac | Tai_Le | Tai_Tham
        | Tai_Viet | Tifinagh | Vai | Wancho | Yi => true,
        _ => script.is_recommended(),
    }
}

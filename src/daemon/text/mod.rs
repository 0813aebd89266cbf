//! Turns a string into a strip of glyphs.
//!
//! `clean` finds the characters in a string, and `font` their glyphs. For a character that has
//! none, `look_alike` and `roman` offer stand-ins, and `spelling` chooses among them. `direction`
//! puts right-to-left text in visual order. The [`Typesetter`] does all that to make a [`Strip`].

mod clean;
mod direction;
mod font;
pub mod font_file;
mod look_alike;
mod order;
mod placement;
mod roman;
mod same;
mod spelling;
mod strip;
mod symbols;
#[cfg(test)]
mod tests;
mod typesetter;

pub use clean::{characters, is_cleaned_character, single_character};
pub use font::{Font, OwnGlyphs};
pub use same::is_same_text;
pub use strip::Strip;
pub use typesetter::Typesetter;

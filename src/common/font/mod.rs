//! Glyphs, and the built-in fonts. The daemon draws with them, and `dotmatrixctl` measures with them.

pub mod builtin;
mod glyph;

pub use glyph::{Glyph, SPACING};

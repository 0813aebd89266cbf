//! Parses other programs' output for `pipe` and a screen's `follow`, always in bounded memory.

mod blank;
mod records;
mod terminal;
mod utf16;

pub use self::blank::BlankLines;
pub use self::records::{MAX_RECORD_BYTES, Record, Records, Unreadable};
pub use self::terminal::TerminalLine;
pub use self::utf16::Transcoder;

//! Reading what other programs write, for `pipe` and for a screen's `follow`. Whatever the bytes
//! are, reading them takes bounded memory.

mod blank;
mod records;
mod terminal;
mod utf16;

pub use self::blank::BlankLines;
pub use self::records::{MAX_RECORD_BYTES, Record, Records, Unreadable};
pub use self::terminal::TerminalLine;
pub use self::utf16::Transcoder;

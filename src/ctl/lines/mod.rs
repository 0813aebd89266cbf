//! What the bytes that `pipe` reads ask for. Whatever they are, reading them takes bounded memory.

mod escape;
mod json;
mod terminal;
mod update;

pub use self::json::JsonLines;
pub use self::terminal::TerminalLine;
pub use self::update::{Address, Update};

//! This program's parsers, for `fuzz/`.

use clap::Parser;

use super::Cli;
use super::flags::message_options;
use super::lines::{JsonLines, TerminalLine, Update};
use crate::common::setting::MAX_TEXT_BYTES;

/// A command line with one argument on each line.
pub fn arguments(text: &str) {
    Cli::try_parse_from(["dotmatrixctl"].into_iter().chain(text.lines())).ok();
}

pub fn lines(input: &[u8]) {
    let mut line = TerminalLine::default();
    // Repeated, so that short inputs reach the limit too.
    let bytes = input.iter().cycle().take(5000);
    let texts: Vec<String> = bytes.filter_map(|&byte| line.push(byte)).collect();
    for text in texts.into_iter().chain(line.finish()) {
        assert!(text.len() <= MAX_TEXT_BYTES);
        assert!(!text.contains(['\n', '\r', '\0', '\x08', '\x1b']));
    }
}

/// Whatever came before it, a good line must get through.
pub fn json(input: &[u8]) {
    let mut defaults = Update::default();
    defaults.address.display = "main".into();
    let mut lines = JsonLines::new(defaults);
    let bytes = input.iter().chain(b"\n{\"text\": \"last\"}\n");
    let updates: Vec<_> = bytes.filter_map(|&byte| lines.push(byte, |_| {})).collect();
    for update in &updates {
        assert!(update.text.len() <= MAX_TEXT_BYTES && !update.text.contains('\0'));
        let options = message_options(&update.settings).encode();
        assert_eq!(options.map(|o| o.len()).ok(), Some(update.settings.len()));
    }
    assert!(updates.last().is_some_and(|update| update.text == "last"));
}

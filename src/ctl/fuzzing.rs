//! This program's parsers, for `fuzz/`.

use clap::Parser;

use super::{Cli, lines::Lines};

/// A command line with one argument on each line.
pub fn arguments(text: &str) {
    Cli::try_parse_from(["dotmatrixctl"].into_iter().chain(text.lines())).ok();
}

pub fn lines(input: &[u8]) {
    let mut splitter = Lines::default();
    // Repeated, so that short inputs reach the limit too.
    let bytes = input.iter().cycle().take(5000);
    let lines: Vec<String> = bytes.filter_map(|&byte| splitter.push(byte)).collect();
    for line in lines.into_iter().chain(splitter.finish()) {
        assert!(line.len() <= 4096 && !line.contains(['\n', '\r', '\0']));
    }
}

//! Distinguishes trailing blank lines from a blank line that means "show nothing".

use std::time::{Duration, Instant};

/// Many programs end their output with blank lines. A blank line this soon after text is ignored.
const PADDING: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct BlankLines {
    last_text: Option<Instant>,
}

impl BlankLines {
    /// Whether this line, which arrived at `now`, is padding to be ignored.
    pub fn is_padding(&mut self, line: &str, now: Instant) -> bool {
        if !line.trim().is_empty() {
            self.last_text = Some(now);
            return false;
        }
        self.last_text.is_some_and(|text| now - text <= PADDING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blank_lines_right_after_a_text_are_padding() {
        let (start, mut blanks) = (Instant::now(), BlankLines::default());
        let lines = [("", 0), ("a", 10), ("", 10), (" ", 60), ("", 61), ("b", 62)];
        let padding =
            lines.map(|(line, ms)| blanks.is_padding(line, start + Duration::from_millis(ms)));
        assert_eq!(padding, [false, false, true, true, false, false]);
    }
}

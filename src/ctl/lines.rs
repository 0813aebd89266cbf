//! Texts from a stream of bytes, in bounded memory.

/// The longest text that the daemon takes, in bytes.
const LONGEST: usize = 4096;

/// Splits at LF, CR and CRLF, and keeps the start of a line that is too long.
#[derive(Default)]
pub struct Lines {
    line: Vec<u8>,
    cut: bool,
    after_return: bool,
}

impl Lines {
    /// Gives the line that `byte` ends, if it ends one.
    pub fn push(&mut self, byte: u8) -> Option<String> {
        let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
        match byte {
            b'\n' if after_return => {}
            b'\n' | b'\r' => return Some(self.take()),
            // D-Bus cannot carry it, and it would show nothing.
            0 => {}
            _ if self.line.len() < LONGEST => self.line.push(byte),
            _ => self.cut = true,
        }
        None
    }

    /// Gives a last line that had no end.
    pub fn finish(mut self) -> Option<String> {
        (!self.line.is_empty()).then(|| self.take())
    }

    fn take(&mut self) -> String {
        // A character that we cut in two is no sign of Latin-1.
        if std::mem::take(&mut self.cut)
            && let Err(error) = str::from_utf8(&self.line)
            && error.error_len().is_none()
        {
            self.line.truncate(error.valid_up_to());
        }
        let mut text = decode(&self.line);
        self.line.clear();
        while text.len() > LONGEST {
            text.pop();
        }
        text
    }
}

/// UTF-8, or else Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(bytes: &[u8]) -> Vec<String> {
        let mut lines = Lines::default();
        let mut all: Vec<_> = bytes.iter().filter_map(|&byte| lines.push(byte)).collect();
        all.extend(lines.finish());
        all
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        assert_eq!(split(b"a\nb\r\nc\rd\n\ne"), ["a", "b", "c", "d", "", "e"]);
        assert_eq!(split(b"a\r\n"), ["a"]);
        assert!(split(b"").is_empty());
    }

    #[test]
    fn each_line_has_its_own_encoding() {
        assert_eq!(
            split(b"23\xb0C\n23\xc2\xb0C\ncaf\xe9\na\0b"),
            ["23°C", "23°C", "café", "ab"]
        );
    }

    #[test]
    fn a_long_line_is_cut_between_characters() {
        let long = "€".repeat(5000) + "\nnext";
        assert_eq!(split(long.as_bytes()), ["€".repeat(1365), "next".into()]);
        assert_eq!(split(&[0xB0; 5000]), ["°".repeat(2048)]);
    }
}

//! Emulates one line of a terminal, so that progress meters show as they would there.

use std::mem::take;

use unicode_width::UnicodeWidthChar;

use crate::common::escape::{ESCAPE, Progress, Sequence};
use crate::common::setting::MAX_TEXT_BYTES;
use crate::ctl::decoding::{decode, sanitize};

const BACKSPACE: u8 = 0x08;
/// No text has more characters than bytes, so what is written further right could never show.
const COLUMNS: usize = MAX_TEXT_BYTES;
/// Enough for a character and many combining marks.
const MAX_COLUMN_BYTES: usize = 64;

#[derive(Default)]
pub struct TerminalLine {
    /// The bytes in each column; empty for the second column of a wide character. They are decoded
    /// late, because only the whole line shows whether it is UTF-8 or Windows-1252.
    columns: Vec<Vec<u8>>,
    cursor: usize,
    /// The bytes of an incomplete UTF-8 character.
    partial: Vec<u8>,
    sequence: Option<Sequence>,
    /// Whether anything has been written over or erased, as in a progress meter.
    is_rewritten: bool,
    has_change: bool,
    /// The text from before the last erase or backward move, unless it has already been returned.
    before_rewrite: Option<String>,
}

impl TerminalLine {
    /// Consumes a byte. At a newline, returns the line unless [`Self::take_change`] already did.
    pub fn push(&mut self, byte: u8) -> Option<String> {
        if !self.partial.is_empty() && !matches!(byte, 0x80..=0xBF) {
            self.write_as_single_bytes();
        }
        let character = char::from(byte);
        let open = self.sequence.take();
        match character {
            '\n' => return take(self).end(),
            '\r' => self.move_to(0),
            ESCAPE => self.sequence = Some(Sequence::Begun),
            _ => match open.map_or(Progress::Broken, |open| open.next(character)) {
                Progress::Continues(open) => self.sequence = Some(open),
                Progress::Control(letter, number) => self.apply_control(letter, number),
                Progress::Ended => {}
                Progress::Broken => self.print(byte),
            },
        }
        None
    }

    pub fn has_change(&self) -> bool {
        self.has_change || self.before_rewrite.is_some()
    }

    /// Returns the unfinished line, if it has changed. Progress meters erase one figure before they
    /// write the next, so if the line is blank this returns the text from before the erasure.
    pub fn take_change(&mut self) -> Option<String> {
        let before = self.before_rewrite.take();
        let now = take(&mut self.has_change).then(|| self.text());
        now.filter(|text| !is_blank(text)).or(before)
    }

    /// Returns any remaining change at the end of the input.
    pub fn finish(mut self) -> Option<String> {
        self.write_as_single_bytes();
        self.take_change()
    }

    fn end(self) -> Option<String> {
        let text = self.text();
        (self.has_change() || is_blank(&text)).then_some(text)
    }

    fn text(&self) -> String {
        let text = decode(&self.columns.concat());
        // A progress meter's trailing spaces only cover a longer figure, and would cause scrolling.
        let shown = if self.is_rewritten {
            text.trim_end()
        } else {
            &text
        };
        sanitize(shown)
    }

    fn print(&mut self, byte: u8) {
        match byte {
            BACKSPACE => self.move_to(self.cursor.saturating_sub(1)),
            // The daemon shows a tab, a vertical tab and a form feed as a space.
            b' '..=b'~' | b'\t' | 0x0B | 0x0C => self.write(&[byte], 1),
            0x80.. => self.assemble(byte),
            _ => {}
        }
    }

    fn assemble(&mut self, byte: u8) {
        self.partial.push(byte);
        match str::from_utf8(&self.partial) {
            Ok(character) => {
                let width = character.chars().find_map(char::width).unwrap_or(0);
                let bytes = take(&mut self.partial);
                self.write(&bytes, width);
            }
            Err(error) if error.error_len().is_some() => self.write_as_single_bytes(),
            Err(_) => {}
        }
    }

    fn write_as_single_bytes(&mut self) {
        for byte in take(&mut self.partial) {
            self.write(&[byte], 1);
        }
    }

    fn write(&mut self, character: &[u8], width: usize) {
        let (start, end) = (self.cursor, self.cursor.saturating_add(width));
        self.cursor = end;
        if end > COLUMNS {
            return;
        }
        self.has_change = true;
        if width == 0 {
            // A combining mark or a joiner belongs to the character before it.
            let mut before = self.columns.iter_mut().take(start);
            match before.rfind(|column| !column.is_empty()) {
                Some(column) if column.len() < MAX_COLUMN_BYTES => column.extend(character),
                _ => {}
            }
            return;
        }
        self.erase(start, end);
        self.columns
            .resize_with(self.columns.len().max(end), || b" ".into());
        self.columns[start..end].iter_mut().for_each(Vec::clear);
        self.columns[start].extend(character);
    }

    /// Blanks these columns, and the whole of a wide character that is partly in them.
    fn erase(&mut self, start: usize, end: usize) {
        let is_second_half = |column| self.columns.get(column).is_some_and(Vec::is_empty);
        let start = start.saturating_sub(is_second_half(start).into());
        let end = end.saturating_add(is_second_half(end).into());
        for column in self.columns.iter_mut().take(end).skip(start) {
            *column = b" ".into();
            self.is_rewritten = true;
        }
    }

    fn move_to(&mut self, column: usize) {
        if column < self.cursor {
            self.before_rewrite = self.take_change();
        }
        self.cursor = column;
    }

    /// Applies a sequence that moves the cursor or erases. Others, such as colours, are ignored.
    fn apply_control(&mut self, letter: char, number: usize) {
        match letter {
            'C' => self.move_to(self.cursor.saturating_add(number.max(1))),
            'D' => self.move_to(self.cursor.saturating_sub(number.max(1))),
            'G' => self.move_to(number.saturating_sub(1)),
            'K' | 'J' => {
                self.before_rewrite = self.take_change();
                let start = if number == 0 { self.cursor } else { 0 };
                let end = if number == 1 {
                    self.cursor.saturating_add(1)
                } else {
                    COLUMNS
                };
                self.erase(start, end);
                self.has_change |= start < self.columns.len();
            }
            _ => {}
        }
    }
}

fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(bytes: &[u8]) -> Vec<String> {
        let mut line = TerminalLine::default();
        let mut all: Vec<_> = bytes.iter().filter_map(|&byte| line.push(byte)).collect();
        all.extend(line.finish());
        all
    }

    /// Writes each piece, and checks what `take_change` then returns; "" stands for `None`.
    fn check(pieces: &[(&[u8], &str)]) {
        let mut line = TerminalLine::default();
        for (piece, expected) in pieces {
            assert!(piece.iter().all(|&byte| line.push(byte).is_none()));
            let change = line.take_change();
            assert_eq!(change.as_deref(), Some(*expected).filter(|e| !e.is_empty()));
            assert!(!line.has_change());
        }
    }

    #[test]
    fn each_line_counts_once() {
        assert_eq!(
            split(b"a\nb\r\n\r\nc \r\n\nd"),
            ["a", "b", "", "c ", "", "d"]
        );
        assert!(split(b"").is_empty());
        let mut line = TerminalLine::default();
        line.push(b'a');
        assert_eq!(line.take_change().unwrap(), "a");
        assert_eq!([b'\r', b'\n'].map(|byte| line.push(byte)), [None, None]);
    }

    #[test]
    fn a_progress_meter_shows_its_current_figure() {
        check(&[
            (b"\r", ""),
            (b"\r10%", "10%"),
            (b"\r", ""),
            (b"50%\r", "50%"),
        ]);
        check(&[
            (b" 10%\x08\x08\x08\x08 50%", " 50%"),
            (b"\x08\x08\x08\x08\x08", ""),
        ]);
        check(&[(b"100 kB/s\r9 B/s   ", "9 B/s")]);
        check(&[(b"[....]\r[##", "[##..]")]);
    }

    #[test]
    fn erasing_a_figure_does_not_blank_the_display() {
        check(&[
            (b"1%", "1%"),
            (b"\x08\x08  \x08\x08", ""),
            (b"2%\r  \r", "2%"),
        ]);
        check(&[(b"10%", "10%"), (b"\r\x1b[K", ""), (b"9%\x1b[2K", "9%")]);
        check(&[(b"  ", "")]);
        assert_eq!(split(b"99%\r   \r"), ["99%"]);
        assert_eq!(split(b"99%\r   \r\n"), [""]);
    }

    #[test]
    fn escape_sequences_take_no_room() {
        for (written, shown) in [
            ("\x1b[1;31m100%\x1b(B\x1b[m\r 5", " 50%"),
            ("waiting\rok\x1b[K", "ok"),
            ("waiting\x1b[2K\x1b[1Gok", "ok"),
            ("abcd\x1b[3D\x1b[1K", "  cd"),
            ("caf\x1b[é", "café"),
            ("a\x1b[2Cb\x1b[?25l\x07", "a  b"),
            ("\x1b]0;títle\x07a\x1b]8;;link\x1b\\b", "ab"),
            ("a\x1b[99999999999999999999999Cb\rc", "c"),
        ] {
            assert_eq!(split(written.as_bytes()), [shown], "{written:?}");
        }
        assert_eq!(split(b"a\x1b]never ended\nb"), ["a", "b"]);
    }

    #[test]
    fn columns_are_counted_as_a_terminal_does() {
        for (written, shown) in [
            ("5°C\x08\x08°F", "5°F"),
            ("abcd\r晴天", "晴天"),
            ("晴天\ra", "a 天"),
            ("晴天\x08a", "晴 a"),
            ("ae\u{301}\x08o\u{308}", "ao\u{308}"),
        ] {
            assert_eq!(split(written.as_bytes()), [shown], "{written:?}");
        }
    }

    #[test]
    fn a_character_shows_once_it_is_whole() {
        check(&[(b"5 \xe2", "5 "), (b"\x82", ""), (b"\xac", "5 €")]);
    }

    #[test]
    fn each_line_has_its_own_encoding() {
        assert_eq!(
            split(b"23\xb0C\n23\xc2\xb0C\ncaf\xe9\n\xc9\xb0 \xe9t\na\0b\n\xe9"),
            ["23°C", "23°C", "café", "É° ét", "ab", "é"]
        );
    }

    #[test]
    fn what_is_not_utf_8_is_windows_1252() {
        assert_eq!(split(b"5 \x80 \x93ok\x94"), ["5 € “ok”"]);
    }

    #[test]
    fn a_long_line_is_cut_between_characters() {
        let long = "€".repeat(5000) + "\nnext";
        assert_eq!(split(long.as_bytes()), ["€".repeat(1365), "next".into()]);
        assert_eq!(split(&[0xB0; 5000]), ["°".repeat(2048)]);
    }
}

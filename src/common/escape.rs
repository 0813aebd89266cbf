//! Recognises a terminal's escape sequences (ECMA-48): colours, cursor moves, titles and links.
//!
//! The parsers of `vte` and `anstyle-parse` do not fit here. They keep a title in memory however
//! long it grows, and they swallow the non-ASCII text that follows an unfinished sequence.

pub const ESCAPE: char = '\x1B';
const BELL: char = '\x07';

/// The part of a sequence that has been read so far.
#[derive(Clone, Copy)]
pub enum Sequence {
    /// `ESC` alone.
    Begun,
    /// `ESC` and punctuation, as in the `ESC ( B` that ends a colour.
    Intermediate,
    /// `ESC [` and parameters. Holds the last parameter so far.
    Control(usize),
    /// The start of a title or a link.
    String,
}

/// What one more character does to a sequence.
pub enum Progress {
    Continues(Sequence),
    /// An `ESC [` sequence ended. Holds its final letter and its last parameter, or 0.
    Control(char, usize),
    Ended,
    /// The character cannot be part of the sequence, and is ordinary input.
    Broken,
}

impl Sequence {
    /// The caller handles [`ESCAPE`] itself: it always begins a new sequence.
    pub fn next(self, character: char) -> Progress {
        Progress::Continues(match (self, character) {
            (Self::String, BELL) => return Progress::Ended,
            (Self::String, _) | (Self::Begun, ']' | 'P' | 'X' | '^' | '_') => Self::String,
            (Self::Begun, '[') => Self::Control(0),
            (Self::Begun | Self::Intermediate, ' '..='/') => Self::Intermediate,
            (Self::Control(number), '0'..='9') => {
                let digit = character as usize - '0' as usize;
                Self::Control(number.saturating_mul(10).saturating_add(digit))
            }
            (Self::Control(_), ' '..='?') => Self::Control(0),
            (Self::Control(number), '@'..='~') => return Progress::Control(character, number),
            (_, '0'..='~') => return Progress::Ended,
            _ => return Progress::Broken,
        })
    }
}

/// Removes every escape sequence from `text`.
pub fn strip(text: &str) -> String {
    let (mut plain, mut sequence) = (text.to_owned(), None);
    if !text.contains(ESCAPE) && !text.contains('\u{9B}') {
        return plain;
    }
    plain.retain(|character| {
        let progress = match (sequence.take(), character) {
            (_, ESCAPE) => Progress::Continues(Sequence::Begun),
            // Unicode has single characters for the end of a title and for `ESC [`.
            (Some(Sequence::String), '\u{9C}') => Progress::Ended,
            (Some(open @ Sequence::String), _) => open.next(character),
            (_, '\u{9B}') => Progress::Continues(Sequence::Control(0)),
            (Some(open), _) => open.next(character),
            (None, _) => Progress::Broken,
        };
        if let Progress::Continues(open) = progress {
            sequence = Some(open);
        }
        matches!(progress, Progress::Broken)
    });
    plain
}

//! Following a terminal's escape sequences (ECMA-48), a byte at a time.

pub const ESCAPE: u8 = 0x1B;
const BELL: u8 = 0x07;

/// How far a sequence has come.
#[derive(Clone, Copy)]
pub enum Sequence {
    /// Just after `ESC`.
    Begun,
    /// After `ESC` and punctuation, as in the `ESC ( B` that ends a colour.
    Intermediate,
    /// After `ESC [`, with its last number so far.
    Control(usize),
    /// A title or a link.
    String,
}

pub enum Step {
    Within(Sequence),
    /// The letter that ends an `ESC [` sequence, and its last number, or 0.
    Control(u8, usize),
    Ended,
}

impl Sequence {
    pub fn next(self, byte: u8) -> Step {
        Step::Within(match (self, byte) {
            (Self::Begun, b'[') => Self::Control(0),
            (Self::Begun, b']' | b'P' | b'X' | b'^' | b'_') => Self::String,
            (Self::Begun | Self::Intermediate, b' '..=b'/') => Self::Intermediate,
            (Self::Control(number), b'0'..=b'9') => Self::Control(
                number
                    .saturating_mul(10)
                    .saturating_add((byte - b'0').into()),
            ),
            (Self::Control(_), b' '..=b'?') => Self::Control(0),
            (Self::Control(number), _) => return Step::Control(byte, number),
            (Self::Begun | Self::Intermediate, _) | (Self::String, BELL) => return Step::Ended,
            (Self::String, _) => Self::String,
        })
    }
}

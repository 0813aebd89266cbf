//! Input that begins with a UTF-16 byte-order mark, as Windows programs write it.

use std::mem::take;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};

/// Turns UTF-16 into UTF-8, and leaves any other input as it is.
#[derive(Default)]
pub enum Transcoder {
    #[default]
    AtStart,
    /// The first byte, which may be half of a mark.
    Undecided(u8),
    Utf16(Decoder),
    Other,
}

impl Transcoder {
    pub fn push(&mut self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Other => bytes.to_vec(),
            Self::Utf16(decoder) => {
                let room = decoder.max_utf8_buffer_length(bytes.len());
                let mut text = String::with_capacity(room.unwrap_or_default());
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                text.into_bytes()
            }
            Self::AtStart | Self::Undecided(_) => {
                let start = [&take(self).finish(), bytes].concat();
                *self = match start[..] {
                    [] => return start,
                    [half @ (0xFE | 0xFF)] => {
                        *self = Self::Undecided(half);
                        return Vec::new();
                    }
                    [0xFF, 0xFE, ..] => Self::Utf16(UTF_16LE.new_decoder_with_bom_removal()),
                    [0xFE, 0xFF, ..] => Self::Utf16(UTF_16BE.new_decoder_with_bom_removal()),
                    _ => Self::Other,
                };
                self.push(&start)
            }
        }
    }

    /// Returns any byte that is still buffered at the end of the input.
    pub fn finish(self) -> Vec<u8> {
        match self {
            Self::Undecided(byte) => vec![byte],
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result must not depend on how the input is cut up.
    fn transcode(input: &[u8]) -> Vec<u8> {
        let [bytewise, whole] = [1, usize::MAX].map(|size| {
            let mut transcoder = Transcoder::default();
            let mut output = Vec::from_iter(input.chunks(size).flat_map(|it| transcoder.push(it)));
            output.extend(transcoder.finish());
            output
        });
        assert_eq!(bytewise, whole);
        whole
    }

    #[test]
    fn utf_16_needs_a_mark() {
        let units = || "\u{FEFF}5 € 🔔\r\n".encode_utf16();
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let input = Vec::from_iter(units().flat_map(order));
            assert_eq!(transcode(&input), "5 € 🔔\r\n".as_bytes());
        }
        for other in [&b""[..], b"\xff", b"\xfeorn", b"H\0i\0", b"a\xff\xfe"] {
            assert_eq!(transcode(other), other);
        }
    }
}

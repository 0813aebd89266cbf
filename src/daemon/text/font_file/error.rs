//! Why a font cannot be used, and the limits on its size.

/// The maximum size of a font file, both before and after decompression.
pub const MAX_BYTES: u64 = 16 << 20;
/// The limit on the glyphs in a BDF file. The PCF format has a lower one of its own.
pub const MAX_GLYPHS: usize = 100_000;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("it is {name}, not a BDF or PCF font")]
    Foreign {
        name: &'static str,
        remedy: &'static str,
    },
    #[error("it is neither a BDF font, which begins with STARTFONT, nor a PCF font")]
    UnknownFormat,
    #[error("unpacked, it is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    UnpacksTooLarge,
    #[error("it has more than the limit of {MAX_GLYPHS} glyphs")]
    TooManyGlyphs,
    #[error("it is truncated: the file ends before the font does")]
    Truncated,
    #[error("it is damaged: {0}")]
    Damaged(&'static str),
    #[error("its line {line} should be {expected}")]
    Malformed { line: usize, expected: &'static str },
    #[error("it has no glyph with any dots")]
    NoDots,
    #[error(
        "{misfits} of its {total} {judged} do not fit: its {example:?} is {width}x{height} dots, \
         and the display has room for {columns}x{rows}"
    )]
    TooLarge {
        misfits: usize,
        total: usize,
        judged: &'static str,
        example: char,
        width: i32,
        height: i32,
        columns: usize,
        rows: usize,
    },
}

impl Error {
    pub fn remedy(&self) -> &'static str {
        match self {
            Error::Foreign { remedy, .. } => remedy,
            Error::UnknownFormat => "Convert it to BDF, for example with monobit or FontForge.",
            Error::UnpacksTooLarge | Error::TooManyGlyphs => "Use a font with fewer glyphs.",
            Error::Truncated | Error::Damaged(_) => "Copy or install the font again.",
            Error::Malformed { .. } => "Correct that line, or copy the font again.",
            Error::NoDots => "Use another font.",
            Error::TooLarge { rows: ..=5, .. } => {
                "Use a font whose capitals and digits fit, such as 4x6.pcf.gz in xfonts-base."
            }
            Error::TooLarge { .. } => {
                "Use a font whose capitals and digits fit, such as 5x7.pcf.gz in xfonts-base."
            }
        }
    }
}

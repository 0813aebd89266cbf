//! Recognises unsupported formats that are mistaken for usable fonts, and says how to convert them.

use super::error::Error;

const OUTLINES: &str = "Convert it at the height that it was drawn for, such as 8 dots: \
                        `otf2bdf -r 72 -p 8 -o font.bdf FILE`.";
const BITMAPS: &str = "Convert it with monobit, from PyPI: `monobit-convert FILE to font.bdf`.";
const FONTFORGE: &str = "Open it in FontForge, and generate a BDF font from it.";
const UNPACK: &str = "Unpack it, and name the BDF or PCF file in it.";

/// Returns the error for a known unsupported format, identified by the file's first bytes.
pub fn recognise(file: &[u8]) -> Option<Error> {
    let (name, remedy) = match file {
        [0x36, 0x04, ..] | [0x72, 0xB5, 0x4A, 0x86, ..] => ("a PSF console font", BITMAPS),
        [0, 1, 0, 0, ..] | [b't', b'r', b'u', b'e', 0, ..] | [b't', b't', b'c', b'f', ..] => {
            ("a TrueType (TTF) font", OUTLINES)
        }
        [b'O', b'T', b'T', b'O', ..] => ("an OpenType (OTF) font", OUTLINES),
        [b'w', b'O', b'F', b'F' | b'2', ..] => ("a WOFF web font", OUTLINES),
        [0x80, 0x01, ..] | [b'%', b'!', ..] => ("a PostScript Type 1 font", OUTLINES),
        [b'M', b'Z', ..] => ("a Windows FON file", BITMAPS),
        _ if file.starts_with(b"flf2a") => ("a FIGlet font", BITMAPS),
        _ if file.starts_with(b"SplineFontDB") => ("a FontForge SFD file", FONTFORGE),
        [b'P', b'K', 3, 4, ..] => ("a ZIP archive", UNPACK),
        [b'B', b'Z', b'h', ..] => ("packed with bzip2", UNPACK),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => ("packed with xz", UNPACK),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => ("packed with zstd", UNPACK),
        [0x1F, 0x9D, ..] => ("packed with compress", UNPACK),
        [0x1F, 0x8B, ..] => ("packed with gzip twice", UNPACK),
        _ if file.get(257..262) == Some(b"ustar") => ("a tar archive", UNPACK),
        _ if file.trim_ascii_start().starts_with(b"<") => (
            "HTML or XML",
            "Download the font's raw file, and not the page that shows it.",
        ),
        _ => return None,
    };
    Some(Error::Foreign { name, remedy })
}

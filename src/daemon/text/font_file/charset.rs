//! The character set of a font, which says what its codes mean.

use encoding_rs::{EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS};

#[derive(Clone, Copy)]
pub enum FontCharset {
    /// Also used for an unknown character set, since most begin with ASCII.
    Unicode,
    SingleByte(&'static Encoding),
    /// A code is a row and a column, which the encoding writes with their high bits set.
    DoubleByte(&'static Encoding),
}

impl FontCharset {
    /// From the font's properties `CHARSET_REGISTRY` and `CHARSET_ENCODING`.
    pub fn new(registry: &str, variant: &str) -> FontCharset {
        let registry = registry.to_ascii_lowercase();
        let name = registry.split('.').next().unwrap_or_default();
        let label = match name {
            "jisx0201" => return FontCharset::SingleByte(SHIFT_JIS),
            "jisx0208" => return FontCharset::DoubleByte(EUC_JP),
            "gb2312" => return FontCharset::DoubleByte(GBK),
            "ksc5601" => return FontCharset::DoubleByte(EUC_KR),
            "iso8859" => format!("iso-8859-{variant}"),
            _ => format!("{name}-{variant}"),
        };
        Encoding::for_label(label.as_bytes())
            .or_else(|| Encoding::for_label(variant.as_bytes()))
            .map_or(FontCharset::Unicode, FontCharset::SingleByte)
    }

    pub fn decode(self, code: u32) -> Option<char> {
        let decode = |encoding: &'static Encoding, bytes: &[u8]| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            text.chars().next()
        };
        match (self, code.to_be_bytes()) {
            (FontCharset::SingleByte(encoding), [0, 0, 0, byte]) => decode(encoding, &[byte]),
            (FontCharset::DoubleByte(encoding), [0, 0, row @ 1..=0xFF, column]) => {
                decode(encoding, &[row | 0x80, column | 0x80])
            }
            _ => char::from_u32(code),
        }
    }
}

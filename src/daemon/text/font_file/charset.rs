//! The character set of a font, which says what its codes mean.

use encoding_rs::{EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS};

#[derive(Clone, Copy)]
pub enum Charset {
    /// Also any that is unknown, since most begin with ASCII.
    Unicode,
    SingleByte(&'static Encoding),
    /// A code is a row and a column, which the encoding writes with their high bits set.
    DoubleByte(&'static Encoding),
}

impl Charset {
    /// From the font's properties `CHARSET_REGISTRY` and `CHARSET_ENCODING`.
    pub fn new(registry: &str, variant: &str) -> Charset {
        let registry = registry.to_ascii_lowercase();
        let name = registry.split('.').next().unwrap_or_default();
        let label = match name {
            "jisx0201" => return Charset::SingleByte(SHIFT_JIS),
            "jisx0208" => return Charset::DoubleByte(EUC_JP),
            "gb2312" => return Charset::DoubleByte(GBK),
            "ksc5601" => return Charset::DoubleByte(EUC_KR),
            "iso8859" => format!("iso-8859-{variant}"),
            _ => format!("{name}-{variant}"),
        };
        Encoding::for_label(label.as_bytes())
            .or_else(|| Encoding::for_label(variant.as_bytes()))
            .map_or(Charset::Unicode, Charset::SingleByte)
    }

    pub fn decode(self, code: u32) -> Option<char> {
        let decode = |encoding: &'static Encoding, bytes: &[u8]| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            text.chars().next()
        };
        match (self, code.to_be_bytes()) {
            (Charset::SingleByte(encoding), [0, 0, 0, byte]) => decode(encoding, &[byte]),
            (Charset::DoubleByte(encoding), [0, 0, row @ 1..=0xFF, column]) => {
                decode(encoding, &[row | 0x80, column | 0x80])
            }
            _ => char::from_u32(code),
        }
    }
}

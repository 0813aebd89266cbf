//! Turns bytes into text that the daemon accepts.

use encoding_rs::WINDOWS_1252;

use crate::common::setting::MAX_TEXT_BYTES;
use crate::common::string::truncate;

/// Decodes UTF-8, falling back to Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0.into(),
    }
}

/// Truncates a text that is too long, and drops NUL, which D-Bus cannot carry.
pub fn sanitize(text: &str) -> String {
    truncate(&text.replace('\0', ""), MAX_TEXT_BYTES).to_owned()
}

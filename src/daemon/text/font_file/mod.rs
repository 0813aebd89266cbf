//! Font files: BDF and PCF, gzipped or not.
//!
//! `bdf` and `pcf` read the ink of each glyph, and `fit` places it in the rows and columns that the display has.

mod bdf;
mod charset;
mod error;
mod fit;
mod foreign;
mod ink;
mod pcf;

use std::{
    collections::BTreeMap,
    io::{ErrorKind, Read},
};

use flate2::bufread::MultiGzDecoder;

pub use error::{Error, MAX_BYTES};

use crate::common::{dots::Geometry, font::Glyph};

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// Parses a font for a display. Glyphs that are empty or too wide are left out.
pub fn parse(mut file: Vec<u8>, geometry: Geometry) -> Result<BTreeMap<char, Glyph>, Error> {
    if file.starts_with(GZIP_MAGIC) {
        file = unpack(&file)?;
    }
    let glyphs = if file.starts_with(pcf::MAGIC) {
        pcf::read(&file)?
    } else if let Some(format) = foreign::recognise(&file) {
        return Err(format);
    } else {
        bdf::read(file)?
    };
    fit::to_display(glyphs, geometry)
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut file = Vec::new();
    let mut unpacker = MultiGzDecoder::new(packed).take(MAX_BYTES + 1);
    match unpacker.read_to_end(&mut file) {
        Ok(size) if size as u64 > MAX_BYTES => Err(Error::UnpacksTooLarge),
        Ok(_) => Ok(file),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Error::Truncated),
        Err(_) => Err(Error::Damaged("its gzip data is corrupt")),
    }
}

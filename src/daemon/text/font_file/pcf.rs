//! Fonts in the X server's Portable Compiled Format: a list of tables, and then the tables.
//!
//! Every count and offset is checked against the file before it is used.

use std::collections::BTreeMap;

use super::{
    charset::FontCharset,
    error::Error,
    ink::{Bitmap, Ink, MAX_SIDE},
};

pub const MAGIC: &[u8] = b"\x01fcp";

// The kinds of table.
const PROPERTIES: u32 = 1 << 0;
const METRICS: u32 = 1 << 2;
const BITMAPS: u32 = 1 << 3;
const ENCODINGS: u32 = 1 << 5;
const BDF_ACCELERATORS: u32 = 1 << 8;
/// The format has nine kinds, and a font one table of each at most.
const MAX_TABLES: usize = 32;

// The bits of a table's format.
const BIG_ENDIAN: u32 = 1 << 2;
const LEFT_DOT_HIGHEST: u32 = 1 << 3;
const COMPRESSED_METRICS: u32 = 1 << 8;

/// In the table of encodings, a code that has no glyph.
const NO_GLYPH: u16 = 0xFFFF;

pub fn read(file: &[u8]) -> Result<BTreeMap<char, Ink>, Error> {
    let contents = contents(file)?;
    let table = |kind| {
        let found = contents.iter().find(|(other, _)| *other == kind);
        let (_, bytes) = found.ok_or(Error::Damaged("one of its tables is missing"))?;
        PcfTable::new(bytes)
    };
    let charset = charset(table(PROPERTIES)?)?;
    let inks = inks(table(METRICS)?, table(BITMAPS)?)?;

    let mut encodings = table(ENCODINGS)?;
    let mut limit =
        || u8::try_from(encodings.u16()?).map_err(|_| Error::Damaged("its codes are out of range"));
    let (columns, rows) = (limit()?..=limit()?, limit()?..=limit()?);
    let _default_code = encodings.u16()?;
    let mut glyphs = BTreeMap::new();
    for row in rows {
        for column in columns.clone() {
            let index = encodings.u16()?;
            if index != NO_GLYPH {
                let ink = inks.get(usize::from(index));
                let ink =
                    ink.ok_or(Error::Damaged("a code refers to a glyph that is not there"))?;
                let character = charset.decode(u32::from_be_bytes([0, 0, row, column]));
                glyphs.extend(character.zip(ink.clone()));
            }
        }
    }
    Ok(glyphs)
}

/// The kind and the bytes of each table.
fn contents(file: &[u8]) -> Result<Vec<(u32, &[u8])>, Error> {
    let word = |index: usize| {
        let bytes = file.get(4 * index..).and_then(<[u8]>::first_chunk);
        Ok(u32::from_le_bytes(*bytes.ok_or(Error::Truncated)?))
    };
    let count = word(1)? as usize;
    if count > MAX_TABLES {
        return Err(Error::Damaged("it claims more tables than a font can have"));
    }
    let entry = |index: usize| {
        let at = 2 + 4 * index;
        let (kind, size, offset) = (word(at)?, word(at + 2)?, word(at + 3)?);
        // bdftopcf declares 100 bytes for this table, the last, but writes as few as 48.
        let size = match kind {
            BDF_ACCELERATORS => size.min(48),
            _ => size,
        };
        let rest = file.get(offset as usize..);
        let bytes = rest.and_then(|rest| rest.get(..size as usize));
        Ok((kind, bytes.ok_or(Error::Truncated)?))
    };
    (0..count).map(entry).collect()
}

fn charset(mut table: PcfTable<'_>) -> Result<FontCharset, Error> {
    // A property is the offset of its name, whether its value is an offset too, and the value.
    const PROPERTY_BYTES: usize = 9;
    let count = table.size()?;
    let mut properties = table.part(count.saturating_mul(PROPERTY_BYTES))?;
    let _padding = table.part(count.wrapping_neg() % 4)?;
    let size = table.size()?;
    let strings = table.part(size)?.rest;
    let string = |offset: usize| {
        let rest = strings.get(offset..).unwrap_or_default();
        // The names and values that matter are short.
        let mut start = rest[..rest.len().min(32)].split(|&byte| byte == 0);
        str::from_utf8(start.next().unwrap_or_default()).unwrap_or_default()
    };
    let (mut registry, mut variant) = ("", "");
    for _ in 0..count {
        let (name, [is_string], value) =
            (properties.size()?, properties.bytes()?, properties.size()?);
        match string(name) {
            "CHARSET_REGISTRY" if is_string != 0 => registry = string(value),
            "CHARSET_ENCODING" if is_string != 0 => variant = string(value),
            _ => {}
        }
    }
    Ok(FontCharset::new(registry, variant))
}

/// The ink of each glyph, in the order of the file.
fn inks(mut metrics: PcfTable<'_>, mut bitmaps: PcfTable<'_>) -> Result<Vec<Option<Ink>>, Error> {
    let count = if metrics.format & COMPRESSED_METRICS == 0 {
        metrics.size()?
    } else {
        metrics.u16()?.into()
    };
    if count != bitmaps.size()? {
        return Err(Error::Damaged(
            "its tables disagree on the number of glyphs",
        ));
    }
    let mut offsets = bitmaps.part(count.saturating_mul(4))?;
    let _sizes_for_each_padding = bitmaps.part(16)?;
    let row_padding = 1 << (bitmaps.format & 3);

    // Glyphs that shared their bytes could make a small file cost any amount of work.
    let mut unclaimed = bitmaps.rest.len();
    let mut inks = Vec::new();
    for _ in 0..count.min(NO_GLYPH.into()) {
        let [left, right, advance, ascent, descent] = metrics.metrics()?;
        let (width, height) = usize::try_from(right - left)
            .and_then(|width| Ok((width, usize::try_from(ascent + descent)?)))
            .map_err(|_| Error::Damaged("a glyph has a negative size"))?;
        let stride = width.div_ceil(8).next_multiple_of(row_padding);
        let (offset, size) = (offsets.size()?, stride * height);
        let overrun = || Error::Damaged("its glyphs need more bitmaps than it has");
        unclaimed = unclaimed.checked_sub(size).ok_or_else(overrun)?;
        let bytes = bitmaps.dots(offset, size).ok_or_else(overrun)?;
        let bitmap = Bitmap {
            bytes: &bytes,
            stride,
            width,
            x: left,
            y: -ascent,
            advance,
        };
        let fits = width.max(height) <= MAX_SIDE;
        inks.push(fits.then(|| bitmap.ink()));
    }
    Ok(inks)
}

/// A cursor over the unread part of a table.
struct PcfTable<'a> {
    format: u32,
    rest: &'a [u8],
}

impl<'a> PcfTable<'a> {
    fn new(bytes: &'a [u8]) -> Result<PcfTable<'a>, Error> {
        // The format itself is always little-endian.
        let mut table = PcfTable {
            format: 0,
            rest: bytes,
        };
        table.format = u32::from_be_bytes(table.bytes()?);
        Ok(table)
    }

    fn part(&mut self, size: usize) -> Result<PcfTable<'a>, Error> {
        let part = self.rest.split_off(..size);
        Ok(PcfTable {
            format: self.format,
            rest: part.ok_or(Error::Damaged("a table is shorter than it claims"))?,
        })
    }

    /// Reads a number's bytes, and returns them in big-endian order.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.part(N)?.rest);
        if self.format & BIG_ENDIAN == 0 {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn u16(&mut self) -> Result<u16, Error> {
        self.bytes().map(u16::from_be_bytes)
    }

    /// Reads a count or an offset.
    fn size(&mut self) -> Result<usize, Error> {
        self.bytes().map(|bytes| u32::from_be_bytes(bytes) as usize)
    }

    /// Reads a glyph's left and right edges, advance, ascent and descent.
    fn metrics(&mut self) -> Result<[i32; 5], Error> {
        if self.format & COMPRESSED_METRICS == 0 {
            let mut next = || self.bytes().map(i16::from_be_bytes).map(i32::from);
            let numbers = [next()?, next()?, next()?, next()?, next()?];
            let _attributes = next()?;
            Ok(numbers)
        } else {
            let mut next = || self.bytes().map(|[byte]| i32::from(byte) - 0x80);
            Ok([next()?, next()?, next()?, next()?, next()?])
        }
    }

    /// Returns `size` bytes of bitmap from left to right, each with its left dot in the highest
    /// bit.
    fn dots(&self, offset: usize, size: usize) -> Option<Vec<u8>> {
        let left_dot_highest = self.format & LEFT_DOT_HIGHEST != 0;
        // Rows are stored in words, whose bytes run from the right if the two orders differ.
        let word_bytes = 1 << (self.format >> 4 & 3);
        let swapped = left_dot_highest != (self.format & BIG_ENDIAN != 0);
        let swap = if swapped { word_bytes - 1 } else { 0 };
        let byte = |at: usize| {
            let byte = *self.rest.get(at ^ swap)?;
            Some(if left_dot_highest {
                byte
            } else {
                byte.reverse_bits()
            })
        };
        (offset..offset.checked_add(size)?).map(byte).collect()
    }
}

//! Finds what to draw for each character of a text.

use std::collections::{BTreeMap, HashMap};

use unicode_bidi_mirroring::get_mirrored;
use unicode_normalization::char::is_combining_mark;

use super::{
    clean,
    direction::{self, Direction},
    font::Font,
    look_alike,
    placement::Placement,
    roman,
    spelling::StandIns,
    strip::{SourceText, Strip},
    symbols::{Symbol, Symbols},
};
use crate::common::dots::Geometry;
use crate::common::font::{Glyph, builtin};

const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// Lays out text. For each character it uses the first of these that exists: a client's glyph, the
/// display's font, a look-alike, the romanisation, the replacement glyph.
pub struct Typesetter<'a> {
    pub geometry: Geometry,
    pub font: &'a Font,
    /// The glyphs that clients defined.
    pub defined: &'a BTreeMap<String, Vec<u8>>,
}

impl Typesetter<'_> {
    pub fn set(&self, text: &str) -> Strip {
        let mut draft = Draft::new(self);
        let text = clean::normalise(text);
        if text.is_ascii() {
            let glyphs = text.bytes().map(|byte| draft.ascii(byte)).collect();
            return Strip::of_symbols(draft.symbols, glyphs, Placement::of_text(self.geometry));
        }
        let text = clean::split(&text).map(|character| draft.character(&character));
        let text = text.collect();
        draft.finish(text)
    }

    /// Updates `strip` after a client defined or removed the glyph of `character`. Returns whether
    /// the strip may have changed. If so, call [`Typesetter::fit_digits`] again.
    pub fn update(&self, strip: &mut Strip, character: &str) -> bool {
        let resizes_digits = self.geometry.is_continuous && DIGITS.contains(&character);
        strip.redraw(character, self.glyph(character)) || resizes_digits
    }

    /// On a continuous matrix, gives all digits one width, so that a clock stands still. The built-in
    /// digits become narrow if only that makes `strip` fit in `room` columns.
    pub fn fit_digits(&self, strip: &mut Strip, room: usize) {
        if !self.geometry.is_continuous {
            return;
        }
        let digits = |glyph: &dyn Fn(&str) -> Option<Glyph>| {
            Vec::from_iter(DIGITS.iter().filter_map(|&it| Some((it, glyph(it)?))))
        };
        let of_font =
            |font: &builtin::Builtin| digits(&|it| Some(font.get(it.parse().ok()?)?.glyph));
        let mut usual = digits(&|digit| self.glyph(digit));
        let widest = usual.iter().map(|(_, glyph)| glyph.width()).max();
        for (_, glyph) in &mut usual {
            *glyph = glyph.padded(widest.unwrap_or(0));
        }
        strip.replace(&usual);
        let might_fit = strip.width() > room && strip.len() <= room;
        if might_fit && usual == of_font(builtin::font(self.geometry.rows)) {
            strip.replace(&of_font(&builtin::NARROW_DIGITS));
            if strip.width() > room {
                strip.replace(&usual);
            }
        }
    }

    fn glyph(&self, character: &str) -> Option<Glyph> {
        self.defined(character).or_else(|| self.in_font(character))
    }

    fn defined(&self, character: &str) -> Option<Glyph> {
        let rows = self.defined.get(character)?;
        Some(Glyph::from_rows(rows, self.geometry))
    }

    fn in_font(&self, character: &str) -> Option<Glyph> {
        self.font.glyph(character, self.geometry.rows)
    }
}

/// A strip under construction. Each distinct character is looked up once.
struct Draft<'a> {
    typesetter: &'a Typesetter<'a>,
    symbols: Symbols,
    stand_ins: StandIns,
    ascii: [Option<Symbol>; 128],
    others: HashMap<String, Symbol>,
    /// For each symbol, whether it can be drawn without any glyph that a client defines.
    drawable: Vec<bool>,
    /// Whether the font has every character so far.
    all_in_font: bool,
}

impl<'a> Draft<'a> {
    fn new(typesetter: &'a Typesetter<'a>) -> Draft<'a> {
        Draft {
            typesetter,
            symbols: Symbols::new(typesetter.geometry.widest_glyph()),
            stand_ins: StandIns::default(),
            ascii: [None; 128],
            others: HashMap::new(),
            drawable: Vec::new(),
            all_in_font: true,
        }
    }

    /// Returns the symbol for `character`, and adds a last-resort stand-in if it may need one.
    fn character(&mut self, character: &str) -> Symbol {
        let symbol = self.symbol(character);
        if !std::mem::replace(&mut self.drawable[usize::from(symbol)], true) {
            let shows_nothing = |c| is_combining_mark(c) || clean::is_direction_mark(c);
            let parts = if character.chars().all(shows_nothing) {
                Vec::new()
            } else if let Some(latin) = roman::romanise(character) {
                latin.bytes().map(|byte| self.ascii(byte)).collect()
            } else {
                vec![self.symbol(self.typesetter.font.replacement())]
            };
            self.stand_ins.add_last_resort(symbol, &parts);
        }
        symbol
    }

    #[inline]
    fn ascii(&mut self, byte: u8) -> Symbol {
        self.ascii[usize::from(byte)]
            .unwrap_or_else(|| self.add(char::from(byte).encode_utf8(&mut [0; 4])))
    }

    fn symbol(&mut self, character: &str) -> Symbol {
        match character.as_bytes() {
            &[byte] => self.ascii(byte),
            _ => match self.others.get(character) {
                Some(&symbol) => symbol,
                None => self.add(character),
            },
        }
    }

    fn add(&mut self, character: &str) -> Symbol {
        let in_font = self.typesetter.in_font(character);
        let glyph = self.typesetter.defined(character).or(in_font);
        let symbol = self.symbols.add(character, glyph);
        self.drawable.push(in_font.is_some());
        match character.as_bytes() {
            &[byte] => self.ascii[usize::from(byte)] = Some(symbol),
            _ => drop(self.others.insert(character.to_owned(), symbol)),
        }
        if in_font.is_none() {
            self.all_in_font = false;
            self.add_look_alikes(symbol, character);
        }
        symbol
    }

    /// Adds look-alikes recursively: `ｶﾞ` becomes `ガ`, which becomes `カ゛`.
    fn add_look_alikes(&mut self, symbol: Symbol, character: &str) {
        for candidate in look_alike::candidates(character) {
            let parts: Vec<_> = clean::split(&candidate).collect();
            let symbols: Vec<Symbol> = parts.iter().map(|part| self.symbol(part)).collect();
            let one_cell = look_alike::is_emoji(character);
            self.stand_ins.add_look_alike(symbol, &symbols, one_cell);
            let is_in_font = parts
                .iter()
                .all(|part| self.typesetter.in_font(part).is_some());
            if is_in_font && (!one_cell || parts.len() == 1) {
                self.drawable[usize::from(symbol)] = true;
                break;
            }
        }
    }

    fn finish(mut self, text: Vec<Symbol>) -> Strip {
        let is_right_to_left = |symbol| direction::is_right_to_left(self.symbols.base(symbol));
        let direction = self.symbols.all().any(is_right_to_left).then(|| {
            let mut mirrors: Vec<Symbol> = self.symbols.all().map(|s| self.mirror(s)).collect();
            mirrors.extend(self.symbols.all().skip(mirrors.len()));
            Direction::new(&self.symbols, mirrors)
        });
        let placement = Placement::of_text(self.typesetter.geometry);
        if self.all_in_font && direction.is_none() {
            return Strip::of_symbols(self.symbols, text, placement);
        }
        let source = SourceText {
            text,
            stand_ins: self.stand_ins,
            direction,
        };
        Strip::of_source(self.symbols, source, placement)
    }

    fn mirror(&mut self, symbol: Symbol) -> Symbol {
        let single = self.symbols.character(symbol).parse().ok();
        match single.and_then(get_mirrored) {
            Some(mirrored) => self.character(mirrored.encode_utf8(&mut [0; 4])),
            None => symbol,
        }
    }
}

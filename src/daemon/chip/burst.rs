//! The encoders' output, which a transport sends.

/// One byte for a module, with the logic levels of its other inputs while the byte is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// D7–D0.
    pub data: u8,
    /// A parallel part's A3–A0, or an HCMS's RS.
    pub address: u8,
    /// Whether a parallel part's FL is active, which is low.
    pub flash: bool,
}

impl From<u8> for Word {
    fn from(data: u8) -> Word {
        Word {
            data,
            address: 0,
            flash: false,
        }
    }
}

/// Words that go to one module, or to several at once.
///
/// A daisy chain has one CE or LOAD, so it counts as the single module 0. It receives a whole burst during
/// one pulse of that line, whereas the other parts latch each word by itself. On I²C each chip
/// counts as a module, and a burst is one write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Burst {
    pub modules: Vec<usize>,
    pub words: Vec<Word>,
}

impl Burst {
    pub fn bytes(&self) -> Vec<u8> {
        self.words.iter().map(|word| word.data).collect()
    }

    /// The level of an HCMS chain's RS: high for control words, and low for dots.
    pub fn register_select(&self) -> bool {
        self.words.first().is_some_and(|word| word.address != 0)
    }
}

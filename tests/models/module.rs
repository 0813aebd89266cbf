//! What every model of a display module has in common.

/// A net on the board, as an index into its levels.
pub type Pin = usize;

/// A source of random bytes.
pub type Random<'a> = &'a mut dyn FnMut() -> u8;

/// Every pin's level on both sides of one instant.
pub struct Instant<'a> {
    pub before: &'a [bool],
    pub after: &'a [bool],
}

impl Instant<'_> {
    pub fn changed(&self, pin: Pin) -> bool {
        self.before[pin] != self.after[pin]
    }

    pub fn rose(&self, pin: Pin) -> bool {
        !self.before[pin] && self.after[pin]
    }

    pub fn fell(&self, pin: Pin) -> bool {
        self.before[pin] && !self.after[pin]
    }

    /// Whether RST is low. Records its fall, and a write that `ends` meanwhile and so is lost.
    pub fn in_reset(&self, reset: Option<Pin>, ends: bool, record: &mut Record) -> bool {
        let Some(reset) = reset.filter(|&pin| !self.after[pin]) else {
            return false;
        };
        record.resets += usize::from(self.fell(reset));
        if ends {
            record.flaw("a write came while RST was low");
        }
        true
    }
}

/// What a module has been through since the record was last taken.
#[derive(Debug, Default, PartialEq)]
pub struct Record {
    /// The bytes executed. A parallel write has A3–A0 in bits 11–8 and FL in bit 12, and an
    /// HCMS's has RS in bit 8.
    pub writes: Vec<u16>,
    /// How many of them altered the RAM or the control word, as an onlooker would see.
    pub changes: usize,
    pub resets: usize,
    /// Each time that the host broke a rule of the datasheet.
    pub flaws: Vec<String>,
}

impl Record {
    pub fn flaw(&mut self, flaw: impl Into<String>) {
        self.flaws.push(flaw.into());
    }
}

/// The state that noise can upset.
#[derive(Clone, Copy, Debug)]
pub enum Noise {
    Ram,
    Address,
    Control,
}

impl Noise {
    pub const ALL: [Self; 3] = [Self::Ram, Self::Address, Self::Control];
}

/// A module as its pins see the world.
pub trait Module: Send {
    fn pins(&self) -> Vec<Pin>;

    /// The LOAD or CE pin, unless it is tied low.
    fn select(&self) -> Option<Pin>;

    fn sense(&mut self, instant: &Instant, record: &mut Record);

    /// Takes an I²C write, if it is for this module. Returns whether it was.
    fn i2c_write(&mut self, _address: u8, _bytes: &[u8], _record: &mut Record) -> bool {
        false
    }

    fn upset(&mut self, noise: Noise, random: Random);

    /// Makes it a flaw to show the RAM before it has been written, as it is in a new module.
    fn distrust(&mut self);

    /// Rows of dots digit by digit, or a parallel part's character codes.
    fn ram(&self) -> Vec<u8>;

    fn control(&self) -> u8;

    /// In percent.
    fn brightness(&self) -> f64;

    /// Which digits blink with no help from the host.
    fn blinking(&self) -> Vec<bool>;
}

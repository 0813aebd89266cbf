//! A daisy chain of HCMS-29xx or HCMS-39xx, from the HCMS-39xx's datasheet.

use std::collections::VecDeque;

use super::module::{Instant, Module, Noise, Pin, Random, Record};

/// A chip's dot register is 20 columns of 8 bits. A column's bottom bit has no LED.
const BITS_PER_CHIP: usize = 160;
const BITS_PER_CELL: usize = 40;
const PULSE_WIDTH: [f64; 16] = [
    0.0, 1.7, 3.3, 5.0, 6.7, 8.3, 11.7, 15.0, 18.0, 23.0, 30.0, 37.0, 47.0, 60.0, 80.0, 100.0,
];
const PEAK_CURRENT: [f64; 4] = [73.0, 50.0, 31.0, 100.0];
/// What a chip can light above 50% within its 0.766 W, at 5 V.
const LED_LIMIT: usize = 74;

pub struct HcmsPins {
    pub clock: Pin,
    /// DIN of the right-hand module.
    pub data: Pin,
    pub enable: Pin,
    pub register_select: Pin,
    pub reset: Option<Pin>,
}

#[derive(Clone, Copy, Default)]
struct Chip {
    control_register: u8,
    control_words: [u8; 2],
}

impl Chip {
    fn is_simultaneous(&self) -> bool {
        self.control_words[1] & 1 != 0
    }

    fn brightness(&self) -> f64 {
        let word = usize::from(self.control_words[0]);
        if word & 0x40 == 0 {
            return 0.0;
        }
        (PULSE_WIDTH[word & 0xF] * PEAK_CURRENT[word >> 4 & 3] * 10.0).round() / 1000.0
    }
}

/// What has come in since CE fell, until it is latched.
struct Write {
    to_control: bool,
    bits: Vec<bool>,
}

/// The whole chain, since the host sees only one set of pins.
pub struct Hcms {
    pins: HcmsPins,
    /// From the left.
    chips: Vec<Chip>,
    /// All the dot registers. The front is the bit that has travelled furthest.
    dot_register: VecDeque<bool>,
    dot_latch: Vec<bool>,
    /// Whether the latch still holds what power-up left there.
    random: bool,
    write: Option<Write>,
}

impl Hcms {
    /// `parts` are the modules from the left.
    pub fn new(parts: &[&str], pins: HcmsPins) -> Self {
        let chips_in = |part: &&str| match part.as_bytes()[part.len() - 2] {
            b'0' | b'6' => 1,
            b'1' | b'7' => 2,
            _ => panic!("there is no model of {part}"),
        };
        let chips = parts.iter().map(chips_in).sum();
        Self {
            pins,
            chips: vec![Chip::default(); chips],
            dot_register: vec![false; chips * BITS_PER_CHIP].into(),
            dot_latch: vec![false; chips * BITS_PER_CHIP],
            random: true,
            write: None,
        }
    }

    fn shift(&mut self, mut bit: bool) {
        let Some(write) = &mut self.write else {
            return;
        };
        write.bits.push(bit);
        if !write.to_control {
            self.dot_register.pop_front();
            self.dot_register.push_back(bit);
            return;
        }
        for chip in self.chips.iter_mut().rev() {
            let d7 = chip.control_register & 0x80 != 0;
            chip.control_register = chip.control_register << 1 | u8::from(bit);
            if !chip.is_simultaneous() {
                bit = d7;
            }
        }
    }

    /// For each chip, how many LEDs too many are lit.
    fn overloads(&self) -> Vec<usize> {
        let overload = |(chip, bits): (&Chip, &[bool])| {
            let leds = bits.chunks(8).flat_map(|column| &column[1..]);
            let excess = leds.filter(|&&lit| lit).count().saturating_sub(LED_LIMIT);
            if chip.brightness() > 50.0 { excess } else { 0 }
        };
        let latches = self.dot_latch.chunks(BITS_PER_CHIP);
        self.chips.iter().zip(latches).map(overload).collect()
    }

    fn latch(&mut self, Write { to_control, bits }: Write, record: &mut Record) {
        let state = |it: &Self| {
            let words: Vec<_> = it.chips.iter().map(|chip| chip.control_words).collect();
            (it.ram(), words)
        };
        let (before, overloads) = (state(self), self.overloads());
        let whole = if to_control {
            let simultaneous = self.chips.iter().all(Chip::is_simultaneous);
            bits.len() == 8 * self.chips.len() || (simultaneous && bits.len() == 8)
        } else {
            bits.len() == self.dot_latch.len()
        };
        if !whole {
            record.flaw(format!("CE rose after {} bits", bits.len()));
        }
        if to_control {
            self.latch_control(record);
        } else {
            self.dot_latch = self.dot_register.iter().copied().collect();
            self.random &= !whole;
        }
        // What power-up or noise lit is not the host's doing.
        let mut overloads = self.overloads().into_iter().zip(overloads);
        if overloads.any(|(now, before)| now > before) {
            record.flaw("a chip passed the LED limit");
        }
        let byte = |bits: &[bool]| {
            let rs = u16::from(to_control);
            bits.iter()
                .fold(rs, |byte, &bit| byte << 1 | u16::from(bit))
        };
        record.writes.extend(bits.chunks_exact(8).map(byte));
        record.changes += usize::from(before != state(self));
    }

    fn latch_control(&mut self, record: &mut Record) {
        for chip in &mut self.chips {
            let byte = chip.control_register;
            chip.control_words[usize::from(byte >> 7)] = byte & 0x7F;
            if byte > 0x83 {
                record.flaw(format!("{byte:02X} sets reserved bits"));
            } else if byte < 0x80 && self.random && chip.brightness() > 0.0 {
                record.flaw(format!("{byte:02X} lights dots that are still random"));
            }
        }
    }
}

impl Module for Hcms {
    fn pins(&self) -> Vec<Pin> {
        let pins = [self.pins.clock, self.pins.enable];
        pins.into_iter().chain(self.pins.reset).collect()
    }

    fn select(&self) -> Option<Pin> {
        Some(self.pins.enable)
    }

    fn sense(&mut self, now: &Instant, record: &mut Record) {
        let HcmsPins {
            clock,
            data,
            enable,
            register_select,
            reset,
        } = self.pins;
        if now.in_reset(reset, now.rose(enable), record) {
            self.chips.fill(Chip::default());
            self.write = None;
            return;
        }
        if now.fell(enable) {
            if now.changed(register_select) {
                record.flaw("RS moved as CE fell");
            }
            if self.write.is_some() {
                record.flaw("CE fell again before a low clock had latched the last write");
            }
            self.write = Some(Write {
                to_control: now.before[register_select],
                bits: Vec::new(),
            });
        }
        if now.rose(clock) && !(now.before[enable] && now.after[enable]) {
            if now.changed(data) || now.changed(enable) {
                record.flaw("DIN or CE moved as the clock rose");
            }
            self.shift(now.before[data]);
        }
        if let Some(write) = (self.write).take_if(|_| now.after[enable] && !now.after[clock]) {
            self.latch(write, record);
        }
    }

    fn upset(&mut self, noise: Noise, random: Random) {
        match noise {
            Noise::Ram => {
                self.dot_latch.fill_with(|| random() >= 0x80);
                self.dot_register = self.dot_latch.clone().into();
            }
            // The nearest thing to an address is the way that a control word takes.
            Noise::Address => {
                for chip in &mut self.chips {
                    chip.control_words[1] = random() & 3;
                }
            }
            Noise::Control => {
                for chip in &mut self.chips {
                    chip.control_words[0] ^= (random() & 0x7F).max(1);
                }
            }
        }
    }

    fn distrust(&mut self) {
        self.random = true;
    }

    fn ram(&self) -> Vec<u8> {
        // A column goes in from the bottom up, so its last bit is the top row's.
        let rows = |cell: &[bool]| -> [u8; 7] {
            std::array::from_fn(|row| {
                let dots = cell.chunks(8).map(|column| column[7 - row]);
                dots.fold(0, |byte, dot| byte << 1 | u8::from(dot))
            })
        };
        let cells = self.dot_latch.chunks(BITS_PER_CELL);
        cells.flat_map(rows).collect()
    }

    /// Word 0 of the left chip.
    fn control(&self) -> u8 {
        self.chips[0].control_words[0]
    }

    /// NaN if the chips differ.
    fn brightness(&self) -> f64 {
        let first = self.chips[0].brightness();
        let even = self.chips.iter().all(|chip| chip.brightness() == first);
        if even { first } else { f64::NAN }
    }

    fn blinking(&self) -> Vec<bool> {
        vec![false; self.dot_latch.len() / BITS_PER_CELL]
    }
}

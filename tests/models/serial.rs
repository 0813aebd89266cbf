//! The Siemens serial modules, from their datasheets.

use super::module::{Instant, Module, Noise, Pin, Random, Record};

const DUTY: [f64; 8] = [100.0, 53.0, 40.0, 27.0, 20.0, 13.0, 6.6, 0.0];
const LAMP_TEST: u8 = 0xF8;

#[derive(Clone, Copy)]
pub struct Family {
    pub digits: usize,
    pub rows: usize,
    pub first_address: u8,
    /// How many LEDs may be lit at 100%.
    pub led_limit: u32,
}

impl Family {
    pub fn of(part: &str) -> Self {
        let (digits, rows, first_address, led_limit) = match &part[..6] {
            "SCD558" => (8, 5, 0xA0, 128),
            "SCD551" => (10, 5, 0xB0, 128),
            "SCDQ55" | "SCDV55" => (4, 5, 0xA0, 64),
            "SCE578" | "SCF578" | "SDA570" => (8, 7, 0xA0, 160),
            "SCF574" => (4, 7, 0xA0, 80),
            _ => panic!("there is no model of {part}"),
        };
        Self {
            digits,
            rows,
            first_address,
            led_limit,
        }
    }

    /// The fewest bytes that turn one content of the RAM into another.
    pub fn least_bytes(&self, from: &[u8], to: &[u8]) -> usize {
        let digit = |(from, to): (&[u8], &[u8])| {
            let mut changed = (0..self.rows).filter(|&row| from[row] != to[row]);
            let rows = match self.rows {
                5 => changed.count(),
                _ => changed.next_back().map_or(0, |last| last + 1),
            };
            rows + usize::from(rows > 0)
        };
        from.chunks(self.rows)
            .zip(to.chunks(self.rows))
            .map(digit)
            .sum()
    }

    fn full_brightness(&self) -> u8 {
        if self.rows == 5 { 0xF0 } else { 0xE0 }
    }
}

pub struct SerialPins {
    pub clock: Pin,
    pub data: Pin,
    pub load: Pin,
    pub reset: Option<Pin>,
}

pub struct Serial {
    family: Family,
    pins: SerialPins,
    shift: u8,
    bits: usize,
    ram: Vec<u8>,
    /// Which rows still hold what power-up left there.
    random: Vec<bool>,
    /// Whether the host has selected a digit since power-up.
    addressed: bool,
    digit: usize,
    /// Where a 5x7 part puts its next row.
    row: usize,
    control: u8,
}

impl Serial {
    pub fn new(family: Family, pins: SerialPins) -> Self {
        Self {
            family,
            pins,
            shift: 0,
            bits: 0,
            ram: vec![0; family.digits * family.rows],
            random: vec![true; family.digits * family.rows],
            addressed: false,
            digit: 0,
            row: 0,
            control: family.full_brightness(),
        }
    }

    fn clear(&mut self) {
        self.ram.fill(0);
        self.random.fill(false);
        self.select_digit(0);
    }

    fn select_digit(&mut self, digit: usize) {
        (self.digit, self.row, self.addressed) = (digit, 0, true);
    }

    fn store(&mut self, row: usize, dots: u8, record: &mut Record) {
        if !self.addressed {
            record.flaw("a row came before any digit was selected");
        }
        let at = self.digit * self.family.rows + row;
        (self.ram[at], self.random[at]) = (dots, false);
    }

    fn set_control(&mut self, word: u8, record: &mut Record) {
        self.control = word;
        let hidden = self.brightness() == 0.0 || (self.family.rows, word) == (5, LAMP_TEST);
        if !hidden && self.random.contains(&true) {
            record.flaw(format!("{word:02X} lights RAM that is still random"));
        }
    }

    fn execute(&mut self, byte: u8, record: &mut Record) {
        let Family {
            digits,
            rows,
            first_address,
            ..
        } = self.family;
        let digit = usize::from(byte.wrapping_sub(first_address));
        match (byte, rows) {
            (0x00..=0x9F, 5) => self.store(usize::from(byte >> 5), byte & 0x1F, record),
            (0x00..=0x1F, 7) if self.row < 7 => {
                self.store(self.row, byte, record);
                self.row += 1;
            }
            _ if digit < digits => self.select_digit(digit),
            (0xC0, 5) => self.clear(),
            // The SCF578x's instruction table gives Clear the brightness bits, which are 100% here.
            (0xC0, 7) => {
                self.clear();
                self.control = self.family.full_brightness();
            }
            (0xF0..=0xF6 | LAMP_TEST | 0xFF, 5) | (0xE0..=0xFF, 7) => {
                self.set_control(byte, record)
            }
            _ => record.flaw(format!("{byte:02X} means nothing here")),
        }
    }

    /// How many LEDs too many are lit.
    fn overload(&self) -> u32 {
        if self.brightness() < 100.0 {
            return 0;
        }
        let lit: u32 = self.ram.iter().map(|row| row.count_ones()).sum();
        lit.saturating_sub(self.family.led_limit)
    }

    fn load(&mut self, record: &mut Record) {
        let byte = self.shift;
        if self.bits != 8 {
            record.flaw(format!("LOAD rose after {} bits", self.bits));
        }
        let (ram, control, overload) = (self.ram.clone(), self.control, self.overload());
        self.execute(byte, record);
        // What power-up or noise lit is not the host's doing.
        if self.overload() > overload {
            record.flaw(format!("{byte:02X} passed the LED limit"));
        }
        record.writes.push(byte.into());
        record.changes += usize::from(ram != self.ram || control != self.control);
    }
}

impl Module for Serial {
    fn pins(&self) -> Vec<Pin> {
        let SerialPins {
            clock, load, reset, ..
        } = self.pins;
        [clock, load].into_iter().chain(reset).collect()
    }

    fn select(&self) -> Option<Pin> {
        Some(self.pins.load)
    }

    fn sense(&mut self, now: &Instant, record: &mut Record) {
        let SerialPins {
            clock,
            data,
            load,
            reset,
        } = self.pins;
        if now.in_reset(reset, now.rose(load), record) {
            self.clear();
            self.control = self.family.full_brightness();
            return;
        }
        if now.fell(load) {
            self.bits = 0;
        }
        if now.rose(clock) && !(now.before[load] && now.after[load]) {
            if now.changed(data) || now.changed(load) {
                record.flaw("DATA or LOAD moved as the clock rose");
            }
            self.shift = self.shift >> 1 | u8::from(now.before[data]) << 7;
            self.bits += 1;
        }
        if now.rose(load) {
            self.load(record);
        }
    }

    fn upset(&mut self, noise: Noise, random: Random) {
        let Family { digits, rows, .. } = self.family;
        match noise {
            Noise::Ram => self.ram.fill_with(|| random() & 0x1F),
            Noise::Address => {
                self.digit = usize::from(random()) % digits;
                self.row = usize::from(random()) % rows;
            }
            Noise::Control => self.control ^= (random() & 0xF).max(1),
        }
    }

    fn distrust(&mut self) {
        self.random.fill(true);
        self.addressed = false;
    }

    fn ram(&self) -> Vec<u8> {
        self.ram.clone()
    }

    fn control(&self) -> u8 {
        self.control
    }

    fn brightness(&self) -> f64 {
        let duty = DUTY[usize::from(self.control & 7)];
        match (self.control & 8 != 0, self.family.rows) {
            (false, _) => duty,
            (true, 7) => duty / 8.0,
            (true, _) if self.control == LAMP_TEST => 53.0,
            (true, _) => 0.0,
        }
    }

    fn blinking(&self) -> Vec<bool> {
        vec![false; self.family.digits]
    }
}

//! A daisy chain of MAX7219s with their 8x8 matrices, from the MAX7219's datasheet.

use super::module::{Instant, Module, Noise, Pin, Random, Record};

pub struct Max7219Pins {
    pub clock: Pin,
    /// DIN of the chain.
    pub data: Pin,
    pub load: Pin,
}

/// How a board is built, as its viewer sees it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Board {
    /// With the input on the right: 0, 90, 180 or 270.
    pub rotation: u32,
    pub mirror: bool,
    /// Whether the whole board is turned round, which puts its input on the left.
    pub upside_down: bool,
}

impl Board {
    pub fn all() -> impl Iterator<Item = Board> {
        (0..16).map(|bits| Board {
            rotation: bits % 4 * 90,
            mirror: bits & 4 != 0,
            upside_down: bits & 8 != 0,
        })
    }

    /// The digit and the segment bit of the dot at this distance from a module's top left corner.
    fn wire(self, x: usize, y: usize) -> (usize, usize) {
        let (x, y) = if self.upside_down {
            (7 - x, 7 - y)
        } else {
            (x, y)
        };
        match (self.rotation, self.mirror) {
            (0, false) => (y, 7 - x),
            (90, false) => (x, y),
            (180, false) => (7 - y, x),
            (270, false) => (7 - x, 7 - y),
            (0, true) => (y, x),
            (90, true) => (7 - x, y),
            (180, true) => (7 - y, 7 - x),
            (270, true) => (x, 7 - y),
            _ => panic!("there is no {self:?}"),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Registers {
    digits: [u8; 8],
    decode_mode: u8,
    intensity: u8,
    scan_limit: u8,
    is_awake: bool,
    is_testing: bool,
}

impl Registers {
    fn shows_digits(&self) -> bool {
        self.is_awake && !self.is_testing
    }

    /// A decoded digit stands for a seven-segment figure. Any wrong pattern will do for that here.
    fn segments(&self, digit: usize) -> u8 {
        match self.digits[digit] {
            _ if self.is_testing => 0xFF,
            _ if digit > self.scan_limit.into() => 0,
            value if self.decode_mode >> digit & 1 == 1 => !value,
            value => value,
        }
    }

    /// In 32nds.
    fn duty(&self) -> u8 {
        match (self.is_testing, self.is_awake) {
            (true, _) => 31,
            (false, true) => 2 * self.intensity + 1,
            (false, false) => 0,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Chip {
    shift_register: u16,
    registers: Registers,
    /// A bit for each digit that has been written since power-up.
    written: u8,
}

impl Chip {
    fn latch(&mut self, record: &mut Record) {
        let (before, registers) = (self.registers, &mut self.registers);
        let [address, value] = self.shift_register.to_be_bytes();
        match address & 0xF {
            0x0 => {}
            digit @ 0x1..=0x8 => {
                registers.digits[usize::from(digit) - 1] = value;
                self.written |= 1 << (digit - 1);
            }
            0x9 => registers.decode_mode = value,
            0xA => registers.intensity = value & 0xF,
            0xB => registers.scan_limit = value & 0x7,
            0xC => registers.is_awake = value & 1 == 1,
            0xF => registers.is_testing = value & 1 == 1,
            other => record.flaw(format!("there is no register {other:X}")),
        }
        if registers.is_testing && !before.is_testing {
            record.flaw("the test mode lights every dot at full brightness");
        }
        if registers.shows_digits() && !before.shows_digits() && self.written != 0xFF {
            record.flaw("a chip shows digits that are still random");
        }
        record.changes += usize::from(*registers != before);
    }
}

/// The whole chain, since the host sees only one set of pins.
pub struct Max7219 {
    pins: Max7219Pins,
    board: Board,
    /// From the input.
    chips: Vec<Chip>,
    /// Since LOAD fell.
    clocks: usize,
}

impl Max7219 {
    pub fn new(modules: usize, board: Board, pins: Max7219Pins) -> Self {
        Self {
            pins,
            board,
            chips: vec![Chip::default(); modules],
            clocks: 0,
        }
    }
}

impl Module for Max7219 {
    fn pins(&self) -> Vec<Pin> {
        vec![self.pins.clock, self.pins.load]
    }

    fn select(&self) -> Option<Pin> {
        Some(self.pins.load)
    }

    fn sense(&mut self, now: &Instant, record: &mut Record) {
        let Max7219Pins { clock, data, load } = self.pins;
        if now.fell(load) {
            self.clocks = 0;
        }
        // The chips shift whatever the level of LOAD.
        if now.rose(clock) {
            if now.changed(data) && !now.after[load] {
                record.flaw("DIN moved as the clock rose");
            }
            let mut bit = now.before[data];
            for Chip { shift_register, .. } in &mut self.chips {
                let out = *shift_register >> 15 == 1;
                *shift_register = *shift_register << 1 | u16::from(bit);
                bit = out;
            }
            self.clocks += 1;
        }
        if now.rose(load) {
            if self.clocks != 16 * self.chips.len() {
                record.flaw(format!("LOAD rose after {} bits", self.clocks));
            }
            for chip in self.chips.iter_mut().rev() {
                record.writes.push(chip.shift_register);
                chip.latch(record);
            }
        }
    }

    fn upset(&mut self, noise: Noise, random: Random) {
        for chip in &mut self.chips {
            match noise {
                Noise::Ram => chip.registers.digits.fill_with(&mut *random),
                Noise::Address => chip.shift_register = u16::from_be_bytes([random(), random()]),
                Noise::Control => {
                    chip.registers = Registers {
                        digits: chip.registers.digits,
                        decode_mode: random(),
                        intensity: random() & 0xF,
                        scan_limit: random() & 0x7,
                        is_awake: random() >= 0x80,
                        is_testing: random() >= 0x80,
                    }
                }
            }
        }
    }

    /// At power-up the control registers are cleared, which shuts the chips down.
    fn distrust(&mut self) {
        for chip in &mut self.chips {
            let digits = chip.registers.digits;
            *chip = Chip::default();
            chip.registers.digits = digits;
        }
    }

    /// What the viewer sees, whether or not the chips are awake.
    fn ram(&self) -> Vec<u8> {
        let rows = |chip: &Chip| -> [u8; 8] {
            let dot = |(digit, bit): (usize, usize)| chip.registers.segments(digit) >> bit & 1;
            std::array::from_fn(|y| (0..8).fold(0, |row, x| row << 1 | dot(self.board.wire(x, y))))
        };
        match self.board.upside_down {
            true => self.chips.iter().flat_map(rows).collect(),
            false => self.chips.iter().rev().flat_map(rows).collect(),
        }
    }

    /// The intensity of the chip at the input.
    fn control(&self) -> u8 {
        self.chips[0].registers.intensity
    }

    /// NaN if the chips differ.
    fn brightness(&self) -> f64 {
        let duty = self.chips[0].registers.duty();
        match self.chips.iter().all(|chip| chip.registers.duty() == duty) {
            true => (f64::from(duty) * 1000.0 / 31.0).round() / 10.0,
            false => f64::NAN,
        }
    }

    fn blinking(&self) -> Vec<bool> {
        vec![false; self.chips.len()]
    }
}

//! The PLCD558x, from its datasheet.

use super::module::{Instant, Module, Noise, Pin, Random, Record};

const DUTY: [f64; 8] = [100.0, 80.0, 53.0, 40.0, 27.0, 20.0, 13.0, 0.0];
const CLEAR: u8 = 0x80;
const LAMP_TEST: u8 = 0x40;
const BLINK: u8 = 0x10;
const FLASH: u8 = 0x08;

pub struct ParallelPins {
    pub data: Vec<Pin>,
    pub address: Vec<Pin>,
    pub write: Pin,
    pub flash: Pin,
    pub enable: Option<Pin>,
    pub reset: Option<Pin>,
}

#[derive(Clone, Copy, PartialEq)]
struct Memory {
    codes: [u8; 8],
    flash: [bool; 8],
    control: u8,
}

const BLANK: Memory = Memory {
    codes: [b' '; 8],
    flash: [false; 8],
    control: 0,
};

pub struct Parallel {
    pins: ParallelPins,
    memory: Memory,
    /// Which characters still hold what power-up left there.
    random: [bool; 8],
    /// Whether the host has set the clear bit, as opposed to noise.
    clearing: bool,
}

impl Parallel {
    pub fn new(pins: ParallelPins) -> Self {
        Self {
            pins,
            memory: BLANK,
            random: [true; 8],
            clearing: false,
        }
    }

    fn writing(&self, levels: &[bool]) -> bool {
        !levels[self.pins.write] && self.pins.enable.is_none_or(|pin| !levels[pin])
    }

    /// D7–D0, then A3–A0 above them, then FL.
    fn inputs(&self, levels: &[bool]) -> u16 {
        let pins = self
            .pins
            .data
            .iter()
            .chain(&self.pins.address)
            .chain([&self.pins.flash]);
        pins.rev()
            .fold(0, |word, &pin| word << 1 | u16::from(levels[pin]))
    }

    fn latch(&mut self, inputs: u16, record: &mut Record) {
        let [data, address] = inputs.to_le_bytes();
        let digit = usize::from(address & 7);
        let before = self.memory;
        let is_control = address >> 3 == 0b10;
        if self.clearing && !is_control {
            record.flaw("RAM was written with the clear bit still set");
        }
        match address >> 3 {
            0b11 => (self.memory.codes[digit], self.random[digit]) = (data, false),
            0b10 => (self.memory.control, self.clearing) = (data, data & CLEAR != 0),
            _ => self.memory.flash[digit] = data & 1 != 0,
        }
        if self.memory.control & CLEAR != 0 {
            self.memory = Memory {
                control: self.memory.control,
                ..BLANK
            };
            self.random = [false; 8];
        }
        if is_control && self.brightness() > 0.0 && self.random.contains(&true) {
            record.flaw(format!("{data:02X} lights RAM that is still random"));
        }
        record.writes.push(inputs);
        record.changes += usize::from(before != self.memory);
    }
}

impl Module for Parallel {
    fn pins(&self) -> Vec<Pin> {
        let ParallelPins {
            data,
            address,
            write,
            flash,
            enable,
            reset,
        } = &self.pins;
        let pins = data.iter().chain(address).chain([write, flash]);
        pins.chain(enable).chain(reset).copied().collect()
    }

    fn select(&self) -> Option<Pin> {
        self.pins.enable
    }

    fn sense(&mut self, now: &Instant, record: &mut Record) {
        let (was_writing, writing) = (self.writing(now.before), self.writing(now.after));
        if now.in_reset(self.pins.reset, was_writing && !writing, record) {
            (self.memory, self.random, self.clearing) = (BLANK, [false; 8], false);
            return;
        }
        if !was_writing && !writing {
            return;
        }
        // The inputs are not edge triggered: the address must stand from before the write
        // until after it, the data across its end.
        let moved = self.inputs(now.before) ^ self.inputs(now.after);
        if moved > 0xFF || (moved != 0 && !writing) {
            record.flaw(format!("inputs {moved:04X} moved during a write"));
        }
        if !writing {
            self.latch(self.inputs(now.before), record);
        }
    }

    fn upset(&mut self, noise: Noise, random: Random) {
        match noise {
            Noise::Ram => {
                self.memory.codes.fill_with(&mut *random);
                self.memory.flash.fill_with(|| random() >= 0x80);
            }
            // The address comes with each write.
            Noise::Address => {}
            Noise::Control => self.memory.control ^= random().max(1),
        }
    }

    fn distrust(&mut self) {
        (self.random, self.clearing) = ([true; 8], false);
    }

    fn ram(&self) -> Vec<u8> {
        self.memory.codes.to_vec()
    }

    fn control(&self) -> u8 {
        self.memory.control
    }

    fn brightness(&self) -> f64 {
        match self.memory.control & LAMP_TEST {
            0 => DUTY[usize::from(self.memory.control & 7)],
            _ => 53.0,
        }
    }

    fn blinking(&self) -> Vec<bool> {
        let Memory { flash, control, .. } = self.memory;
        flash
            .map(|bit| control & BLINK != 0 || (bit && control & FLASH != 0))
            .to_vec()
    }
}

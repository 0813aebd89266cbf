//! The PLCD558x, from its datasheet. Nothing here comes from the daemon.

use fastrand::Rng;

use super::module::{Instant, Module, Noise, Pin, Record};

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
}

impl Parallel {
    pub fn new(pins: ParallelPins) -> Self {
        Self {
            pins,
            memory: BLANK,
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
        match address >> 3 {
            0b11 => self.memory.codes[digit] = data,
            0b10 => self.memory.control = data,
            _ => self.memory.flash[digit] = data & 1 != 0,
        }
        if self.memory.control & CLEAR != 0 {
            self.memory = Memory {
                control: self.memory.control,
                ..BLANK
            };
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
        if let Some(reset) = self.pins.reset.filter(|&pin| !now.after[pin]) {
            record.resets += usize::from(now.fell(reset));
            self.memory = BLANK;
            return;
        }
        let (was_writing, writing) = (self.writing(now.before), self.writing(now.after));
        if !was_writing && !writing {
            return;
        }
        // The inputs are not edge triggered: the address must stand from before the write
        // until after it, the data across its end.
        let moved = self.inputs(now.before) ^ self.inputs(now.after);
        if moved > 0xFF || (moved != 0 && !writing) {
            record
                .flaws
                .push(format!("inputs {moved:04X} moved during a write"));
        }
        if !writing {
            self.latch(self.inputs(now.before), record);
        }
    }

    fn upset(&mut self, noise: Noise, rng: &mut Rng) {
        match noise {
            Noise::Ram => {
                rng.fill(&mut self.memory.codes);
                self.memory.flash.fill_with(|| rng.bool());
            }
            // The address comes with each write.
            Noise::Address => {}
            Noise::Control => self.memory.control ^= rng.u8(1..),
        }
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

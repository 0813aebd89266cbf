//! An IS31FL3730 with two LTP-305 cells, from the IS31FL3730's datasheet. It takes whole I²C writes.

use super::module::{Instant, Module, Noise, Pin, Random, Record};

/// The most that the boards' maker drives the cells with.
const RATED_MILLIAMPS: u8 = 35;

/// The data registers of matrix 1, which is the right cell, and of matrix 2.
type Matrices = [[u8; 11]; 2];

#[derive(Clone, Copy, PartialEq)]
struct State {
    configuration: u8,
    lighting: u8,
    pwm: u8,
    shown: Matrices,
}

impl State {
    const POWER_UP: State = State {
        configuration: 0,
        lighting: 0,
        pwm: 0x80,
        shown: [[0; 11]; 2],
    };

    fn milliamps(&self) -> u8 {
        [
            40, 45, 50, 55, 60, 65, 70, 75, 5, 10, 15, 20, 25, 30, 35, 40,
        ][usize::from(self.lighting & 0xF)]
    }

    /// In 128ths.
    fn duty(&self) -> u8 {
        match self.configuration & 0x80 {
            0 => self.pwm.min(0x80),
            _ => 0,
        }
    }

    /// The data registers of the matrices that are scanned.
    fn scanned(&self) -> Matrices {
        let [right, left] = self.shown;
        match self.configuration >> 3 & 0b11 {
            0b00 => [right, [0; 11]],
            0b01 => [[0; 11], left],
            _ => [right, left],
        }
    }

    fn is_overdriven(&self) -> bool {
        self.milliamps() > RATED_MILLIAMPS && self.duty() > 0 && self.scanned() != [[0; 11]; 2]
    }
}

pub struct Is31fl3730 {
    address: u8,
    state: State,
    /// What the next update will show.
    pending: Matrices,
}

impl Is31fl3730 {
    pub fn new(address: u8) -> Self {
        Self {
            address,
            state: State::POWER_UP,
            pending: State::POWER_UP.shown,
        }
    }

    fn store(&mut self, register: usize, value: u8, record: &mut Record) {
        let before = self.state;
        match register {
            0x00 => self.state.configuration = value,
            0x01..=0x0B => self.pending[0][register - 0x01] = value,
            0x0C => self.state.shown = self.pending,
            0x0D => self.state.lighting = value,
            0x0E..=0x18 => self.pending[1][register - 0x0E] = value,
            0x19 => self.state.pwm = value,
            0xFF => *self = Self::new(self.address),
            _ => record.flaw(format!("there is no register {register:02X}")),
        }
        let [right, left] = self.state.shown;
        if self.state != before {
            record.changes += 1;
            if self.state.is_overdriven() {
                record.flaw(format!("dots are lit at {} mA", self.state.milliamps()));
            }
            if self.state.shown != before.shown && (right[6] & 0x80 != 0 || left[7] & 0x40 != 0) {
                record.flaw("a decimal point is lit");
            }
            if self.state.configuration & 0b0110_0111 != 0 {
                record.flaw("the configuration is not that of two 8x8 matrices without audio");
            }
        }
    }
}

impl Module for Is31fl3730 {
    fn pins(&self) -> Vec<Pin> {
        vec![]
    }

    fn select(&self) -> Option<Pin> {
        None
    }

    fn sense(&mut self, _: &Instant, _: &mut Record) {}

    fn i2c_write(&mut self, address: u8, bytes: &[u8], record: &mut Record) -> bool {
        if address == self.address {
            record
                .writes
                .extend(bytes.iter().map(|&byte| u16::from(byte)));
            for (offset, &value) in bytes.iter().skip(1).enumerate() {
                self.store(usize::from(bytes[0]) + offset, value, record);
            }
        }
        address == self.address
    }

    /// To upset the control registers is to cut the power, which also clears the dots.
    fn upset(&mut self, noise: Noise, random: Random) {
        match noise {
            Noise::Ram => {
                for matrix in &mut self.pending {
                    matrix[..8].fill_with(&mut *random);
                }
                self.state.shown = self.pending;
            }
            Noise::Address => {}
            Noise::Control => *self = Self::new(self.address),
        }
    }

    /// The chip powers up blank.
    fn distrust(&mut self) {}

    fn ram(&self) -> Vec<u8> {
        let [right, left] = self.state.scanned();
        let row = |dot: &dyn Fn(usize) -> u8| (0..5).fold(0, |row, x| row << 1 | dot(x) & 1);
        let left = (0..7).map(|y| row(&|x| left[x] >> y));
        left.chain((0..7).map(|y| row(&|x| right[y] >> x)))
            .collect()
    }

    fn control(&self) -> u8 {
        self.state.configuration
    }

    fn brightness(&self) -> f64 {
        let current = f64::from(self.state.milliamps()) / f64::from(RATED_MILLIAMPS);
        (1000.0 * current * f64::from(self.state.duty()) / 128.0).round() / 10.0
    }

    fn blinking(&self) -> Vec<bool> {
        vec![false; 2]
    }
}

//! The copper: pins, their levels, and the modules that listen to them.

use fastrand::Rng;

use super::module::{Instant, Module, Noise, Pin, Record};

pub struct Slot {
    pub module: Box<dyn Module>,
    pub record: Record,
}

pub struct Circuit {
    levels: Vec<bool>,
    /// The levels one instant ago; equal to `levels` between instants.
    before: Vec<bool>,
    listeners: Vec<Vec<usize>>,
    pub slots: Vec<Slot>,
    /// A clock whose last pulse is still to come, and its idle level.
    late_pulse: Option<(Pin, bool)>,
    rng: Rng,
}

impl Circuit {
    pub fn new(seed: u64) -> Self {
        Self {
            levels: Vec::new(),
            before: Vec::new(),
            listeners: Vec::new(),
            slots: Vec::new(),
            late_pulse: None,
            rng: Rng::with_seed(seed),
        }
    }

    /// A new pin, pulled up. Once driven it keeps its level, even when the host lets go of it:
    /// no pull-up covers for a LOAD that was left low.
    pub fn pin(&mut self) -> Pin {
        self.levels.push(true);
        self.before.push(true);
        self.listeners.push(Vec::new());
        self.levels.len() - 1
    }

    pub fn level(&self, pin: Pin) -> bool {
        self.levels[pin]
    }

    /// Powers a module up, at random as real ones do, and returns its slot's number.
    pub fn mount(&mut self, module: Box<dyn Module>) -> usize {
        let slot = self.slots.len();
        for pin in module.pins() {
            self.listeners[pin].push(slot);
        }
        self.slots.push(Slot {
            module,
            record: Record::default(),
        });
        for noise in Noise::ALL {
            self.upset(slot, noise);
        }
        slot
    }

    pub fn upset(&mut self, slot: usize, noise: Noise) {
        self.slots[slot]
            .module
            .upset(noise, &mut || self.rng.u8(..));
    }

    /// Moves these pins in the same instant.
    pub fn drive(&mut self, pins: &[(Pin, bool)]) {
        let mut woken: Vec<usize> = Vec::new();
        for &(pin, level) in pins {
            if std::mem::replace(&mut self.levels[pin], level) != level {
                woken.extend(&self.listeners[pin]);
            }
        }
        woken.sort_unstable();
        woken.dedup();
        let instant = Instant {
            before: &self.before,
            after: &self.levels,
        };
        for &slot in &woken {
            let Slot { module, record } = &mut self.slots[slot];
            module.sense(&instant, record);
        }
        for &(pin, level) in pins {
            self.before[pin] = level;
        }
        if !woken.is_empty() {
            self.finish_late_pulse();
        }
    }

    pub fn pulse(&mut self, clock: Pin, idle: bool) {
        self.drive(&[(clock, !idle)]);
        self.drive(&[(clock, idle)]);
    }

    /// Pulses a clock only after the next edge that reaches a module.
    pub fn pulse_late(&mut self, clock: Pin, idle: bool) {
        self.late_pulse = Some((clock, idle));
    }

    pub fn finish_late_pulse(&mut self) {
        if let Some((clock, idle)) = self.late_pulse.take() {
            self.pulse(clock, idle);
        }
    }

    /// Notes a flaw against every module on this pin.
    pub fn blame(&mut self, pin: Pin, flaw: &str) {
        for &slot in &self.listeners[pin] {
            self.slots[slot].record.flaws.push(flaw.into());
        }
    }
}

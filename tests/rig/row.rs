//! A test's view of one display's modules.

use std::sync::Arc;

use super::circuit::Slot;
use super::kernel::{Kernel, Usage};
use super::module::{Noise, Record};
use super::{Client, Device, Wiring};

pub struct Row {
    pub(super) kernel: Arc<Kernel>,
    pub(super) slots: Vec<usize>,
    pub name: String,
    pub wiring: Wiring,
    /// What an update passes through: spidevs first, then GPIO chips.
    pub devices: Vec<Device>,
    /// The lines of its table in the configuration.
    pub(super) keys: String,
}

impl Row {
    /// Sets a key of the configuration. `value` is TOML.
    pub fn with(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        let others = self
            .keys
            .lines()
            .filter(|line| !line.starts_with(&format!("{key} =")));
        let others: String = others.flat_map(|line| [line, "\n"]).collect();
        self.keys = format!("{others}{key} = {value}\n");
        self
    }

    pub fn config(&self) -> String {
        format!("[display.{}]\n{}", self.name, self.keys)
    }

    /// All the modules' RAM, from the left.
    pub fn ram(&self) -> Vec<u8> {
        self.each(|slot| slot.module.ram()).concat()
    }

    pub fn controls(&self) -> Vec<u8> {
        self.each(|slot| slot.module.control())
    }

    pub fn brightness(&self) -> Vec<f64> {
        self.each(|slot| slot.module.brightness())
    }

    pub fn blinking(&self) -> Vec<bool> {
        self.each(|slot| slot.module.blinking()).concat()
    }

    /// Each module's record since it was last taken.
    pub fn take_records(&self) -> Vec<Record> {
        self.each(|slot| std::mem::take(&mut slot.record))
    }

    /// Each module's writes since the records were last taken, none of which may break a rule.
    #[track_caller]
    pub fn take_writes(&self) -> Vec<Vec<u16>> {
        let records = self.take_records();
        let flaws: Vec<_> = records.iter().flat_map(|record| &record.flaws).collect();
        assert!(
            flaws.is_empty(),
            "{:?}: {flaws:?} in {records:02X?}",
            self.wiring
        );
        records.into_iter().map(|record| record.writes).collect()
    }

    /// The usage of all its devices since it was last taken.
    pub fn take_usage(&self) -> Usage {
        self.devices
            .iter()
            .map(Device::take_usage)
            .fold(Usage::default(), |sum, one| Usage {
                opens: sum.opens + one.opens,
                calls: sum.calls + one.calls,
                bytes: sum.bytes + one.bytes,
            })
    }

    pub fn upset(&self, noise: Noise) {
        let circuit = &mut self.kernel.lock().circuit;
        for &slot in &self.slots {
            circuit.upset(slot, noise);
        }
    }

    pub fn power_cycle(&self) {
        Noise::ALL.into_iter().for_each(|noise| self.upset(noise));
    }

    /// Whether every LOAD or CE is high.
    pub fn is_deselected(&self) -> bool {
        let selects = self.each(|slot| slot.module.select());
        let circuit = &self.kernel.lock().circuit;
        selects.into_iter().flatten().all(|pin| circuit.level(pin))
    }

    /// What the RAM should hold, going by what the daemon says it shows.
    pub fn wanted_ram(&self, client: &mut Client) -> Vec<u8> {
        match self.wiring {
            Wiring::Parallel => client
                .at(&self.name)
                .ask::<String>("GetShownText")
                .into_bytes(),
            _ => client.at(&self.name).ask("GetFrame"),
        }
    }

    /// Flushes, and checks the modules against what the daemon says it shows.
    #[track_caller]
    pub fn assert_current(&self, client: &mut Client) {
        let context = format!("{} ({:?})", self.name, self.wiring);
        client.at(&self.name).call("Flush", &());
        assert_eq!(self.ram(), self.wanted_ram(client), "the RAM of {context}");
        let wanted: f64 = client.get("EffectiveBrightness");
        for level in self.brightness() {
            assert!(
                (level - wanted).abs() < 0.05,
                "{context} is at {level}%, not {wanted}%"
            );
        }
        assert!(
            self.is_deselected(),
            "a LOAD or CE of {context} was left low"
        );
    }

    fn each<T>(&self, mut read: impl FnMut(&mut Slot) -> T) -> Vec<T> {
        let circuit = &mut self.kernel.lock().circuit;
        self.slots
            .iter()
            .map(|&slot| read(&mut circuit.slots[slot]))
            .collect()
    }
}

//! Counts what a series of updates costs on the wire, beside the least that it could.

use super::{Family, Rig, Usage, Wiring};

/// Totals over all updates.
#[derive(Debug, Default)]
pub struct Traffic {
    pub bytes: usize,
    pub least_bytes: usize,
    pub calls: usize,
    pub allowed_calls: usize,
    /// Updates that took too many bytes on some module, or too many calls.
    pub wasteful_updates: usize,
}

impl Traffic {
    /// Shows the texts on two modules. The first only sets the scene.
    pub fn of(wiring: Wiring, part: &str, texts: impl Iterator<Item = String>) -> Self {
        Self::of_modules(wiring, &[part; 2], texts)
    }

    pub fn calls_a_byte(&self) -> f64 {
        self.calls as f64 / self.bytes as f64
    }

    /// Like [`Traffic::of`], on any number of modules of one family.
    pub fn of_modules(
        wiring: Wiring,
        parts: &[&str],
        mut texts: impl Iterator<Item = String>,
    ) -> Self {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", parts);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        client.apply("SetText", &texts.next().unwrap());
        row.take_records();
        row.take_usage();

        let family = Family::of(parts[0]);
        let size = family.digits * family.rows;
        let mut total = Self::default();
        for text in texts {
            let before = row.ram();
            client.call("SetText", &text);
            row.assert_current(&mut client);
            let after = row.ram();
            let modules = before.chunks(size).zip(after.chunks(size));
            let least: Vec<_> = modules
                .map(|(from, to)| family.least_bytes(from, to))
                .collect();
            let sent: Vec<_> = row.take_writes().iter().map(Vec::len).collect();
            let Usage {
                opens,
                calls,
                bytes,
            } = row.take_usage();
            let allowed_calls = match wiring {
                Wiring::ChipSelect => sent.iter().map(|bytes| bytes.div_ceil(32)).sum(),
                _ => 3 * bytes,
            };
            let too_long = sent.iter().zip(&least).any(|(sent, least)| sent > least);
            total.wasteful_updates += usize::from(too_long || opens + calls > allowed_calls);
            total.bytes += bytes;
            total.least_bytes += least.iter().sum::<usize>();
            total.calls += opens + calls;
            total.allowed_calls += allowed_calls;
        }
        total
    }
}

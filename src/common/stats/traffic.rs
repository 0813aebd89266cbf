//! Bytes a second, from the counters of the network interfaces.

use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;

use super::Reading;
use crate::common::sysfs::{numbers, text};

/// Ten gigabits a second, in bytes: more than any machine with 32-bit counters can move.
const FASTEST: f64 = 1.25e9;

/// The counters of each interface, for what it received and what it sent.
pub struct Traffic(HashMap<String, [Bytes; 2]>);

#[derive(Clone, Copy)]
struct Bytes {
    bytes: u64,
    packets: u64,
}

impl Traffic {
    /// Reads the counters. If no interface is named, only hardware interfaces count (if there are
    /// any), since bridges and tunnels repeat their traffic.
    pub fn read(root: &Path, named: Option<&str>) -> Option<Self> {
        let table = text(&root.join("proc/net/dev"));
        let mut counts: HashMap<_, _> = table.lines().filter_map(row).collect();
        if let Some(named) = named {
            counts.retain(|name, _| name == named);
        } else {
            counts.remove("lo");
            let interfaces = root.join("sys/class/net");
            let is_hardware = |name: &String| interfaces.join(name).join("device").exists();
            if counts.keys().any(is_hardware) {
                counts.retain(|name, _| is_hardware(name));
            }
        }
        (!counts.is_empty()).then_some(Self(counts))
    }

    /// The rates since `old`. An interface that is new, or whose counters were reset, adds nothing.
    pub fn since(&self, old: &Self, elapsed: Duration) -> Reading {
        let [received, sent] = [0, 1].map(|direction| {
            let rates = self.0.iter().filter_map(|(name, counts)| {
                counts[direction].rate_since(old.0.get(name)?[direction], elapsed)
            });
            // A sum of no floats would be -0.
            rates.fold(0.0, |sum, rate| sum + rate)
        });
        Reading::Network { received, sent }
    }
}

impl Bytes {
    fn rate_since(self, old: Self, elapsed: Duration) -> Option<f64> {
        let rate = |bytes: u64| bytes as f64 / elapsed.as_secs_f64();
        if let Some(growth) = self.bytes.checked_sub(old.bytes) {
            return Some(rate(growth));
        }
        // Many drivers count in 32 bits on a 32-bit machine, and so wrap every 4 GiB. Unlike a
        // wrap, a reset also lowers the packet count.
        let [new_bytes, old_bytes] = [self, old].map(|count| u32::try_from(count.bytes).ok());
        let wrapped = rate(new_bytes?.wrapping_sub(old_bytes?).into());
        (self.packets >= old.packets && wrapped <= FASTEST).then_some(wrapped)
    }
}

fn row(line: &str) -> Option<(String, [Bytes; 2])> {
    let (name, columns) = line.split_once(':')?;
    let columns = numbers(columns);
    let count = |first: usize| {
        Some(Bytes {
            bytes: *columns.get(first)?,
            packets: *columns.get(first + 1)?,
        })
    };
    Some((name.trim().into(), [count(0)?, count(8)?]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::sysfs::FakeRoot;

    /// An interface, and the bytes and packets that it has received. It has sent 7 bytes.
    type Row = (&'static str, u64, u64);

    /// The bytes a second received, over two seconds.
    fn received(named: Option<&str>, before: &[Row], after: &[Row]) -> f64 {
        let root = FakeRoot::with(&[
            ("sys/class/net/eth0/device", ""),
            ("sys/class/net/wlan0/device", ""),
        ]);
        let [before, after] = [before, after].map(|rows| {
            let line = |(name, bytes, packets): &Row| {
                format!("{name:>6}:{bytes} {packets} 0 0 0 0 0 0 7 1 0 0 0 0 0 0\n")
            };
            root.write(&[("proc/net/dev", &rows.iter().map(line).collect::<String>())]);
            Traffic::read(root.path(), named).unwrap()
        });
        match after.since(&before, Duration::from_secs(2)) {
            Reading::Network {
                received,
                sent: 0.0,
            } => received,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn hardware_counts_once_unless_an_interface_is_named() {
        let before = ["lo", "br0", "eth0", "wlan0"].map(|name| (name, 1000, 1));
        let after = [
            ("lo", 9000, 2),
            ("br0", 4000, 2),
            ("eth0", 5000, 2),
            ("wlan0", 1200, 2),
        ];
        assert_eq!(received(None, &before, &after), 2100.0);
        assert_eq!(received(Some("br0"), &before, &after), 1500.0);
    }

    #[test]
    fn a_counter_that_wraps_is_told_from_one_that_is_reset() {
        let rate = |(old, old_packets), (new, new_packets)| {
            let (before, after) = (("eth0", old, old_packets), ("eth0", new, new_packets));
            received(None, &[before], &[after])
        };
        let nearly_full = (1 << 32) - 3000;
        assert_eq!(rate((nearly_full, 900), (1000, 903)), 2000.0);
        assert_eq!(rate((nearly_full, 900), (1000, 3)), 0.0);
        assert_eq!(rate((9000, 6), (1000, 9)), 0.0);
        assert_eq!(rate((nearly_full + (1 << 32), 900), (1000, 903)), 0.0);
    }
}

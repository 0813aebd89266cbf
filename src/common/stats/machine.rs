//! Taking readings from Linux.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::traffic::Traffic;
use super::{Item, Reading, address, sensors};
use crate::common::sysfs::{first_number, numbers, text};

/// One bar for each cell of the longest display.
const HISTORY: usize = 640;

/// Which disk, interface and sensor to read, and the unit of temperature.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// A path on the file system that [`Item::Disk`] measures.
    pub disk: PathBuf,
    /// For [`Item::Ip`] and [`Item::Network`].
    pub interface: Option<String>,
    /// For [`Item::Temperature`].
    pub sensor: Option<String>,
    pub fahrenheit: bool,
}

/// This machine. Rates are measured from one [`sample`](Self::sample) to the next.
pub struct Machine {
    /// Where `proc` and `sys` are.
    root: PathBuf,
    sources: Selection,
    ticks: Option<Ticks>,
    traffic: Option<(Instant, Traffic)>,
    cpu: VecDeque<f64>,
    network: Option<Reading>,
}

#[derive(Clone, Copy)]
struct Ticks {
    busy: u64,
    total: u64,
}

impl Machine {
    /// Takes the first sample.
    pub fn new(sources: Selection) -> Self {
        Self::under("/".into(), sources, Instant::now())
    }

    fn under(root: PathBuf, sources: Selection, now: Instant) -> Self {
        let mut machine = Self {
            root,
            sources,
            ticks: None,
            traffic: None,
            cpu: VecDeque::new(),
            network: None,
        };
        machine.sample(now);
        machine
    }

    /// Measures processor use and traffic since the last sample.
    pub fn sample(&mut self, now: Instant) {
        self.sample_processor();
        self.sample_traffic(now);
    }

    /// Takes a sample if this item needs one, and reads it.
    pub fn measure(&mut self, item: Item, now: Instant) -> Option<Reading> {
        match item {
            Item::Cpu | Item::Sparkline => self.sample_processor(),
            Item::Network => self.sample_traffic(now),
            _ => {}
        }
        self.read(item)
    }

    fn sample_processor(&mut self) {
        let ticks = self.ticks();
        if let (Some(old), Some(new)) = (self.ticks, ticks)
            && new.total > old.total
        {
            if self.cpu.len() == HISTORY {
                self.cpu.pop_front();
            }
            let busy = new.busy.saturating_sub(old.busy);
            self.cpu.extend(percent(busy, new.total - old.total));
        }
        self.ticks = ticks;
    }

    fn sample_traffic(&mut self, now: Instant) {
        let traffic = Traffic::read(&self.root, self.sources.interface.as_deref());
        self.network = match (&self.traffic, &traffic) {
            (Some((then, old)), Some(new)) if now > *then => Some(new.since(old, now - *then)),
            _ => None,
        };
        self.traffic = traffic.map(|traffic| (now, traffic));
    }

    /// `None` if the machine has no such sensor, or a rate still lacks its second sample.
    pub fn read(&self, item: Item) -> Option<Reading> {
        match item {
            Item::Cpu => self.cpu.back().copied().map(Reading::Cpu),
            Item::Sparkline => {
                (!self.cpu.is_empty()).then(|| Reading::Sparkline(self.cpu.clone().into()))
            }
            Item::Memory => self.memory().map(Reading::Memory),
            Item::Temperature => self.temperature(),
            Item::Load => first_number(&self.root.join("proc/loadavg")).map(Reading::Load),
            Item::Disk => self.disk().map(Reading::Disk),
            Item::Network => self.network.clone(),
            Item::Ip => Some(Reading::Ip(address::address(
                &self.root,
                self.sources.interface.as_deref(),
            ))),
            Item::Uptime => first_number(&self.root.join("proc/uptime"))
                .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
                .map(Reading::Uptime),
            Item::Clock => Some(Reading::Clock(chrono::Local::now().time())),
            Item::Date => Some(Reading::Date(chrono::Local::now().date_naive())),
            Item::Hostname => Some(text(&self.root.join("proc/sys/kernel/hostname")))
                .filter(|name| !name.is_empty())
                .map(Reading::Hostname),
        }
    }

    /// The names that [`Selection::sensor`] can have.
    pub fn sensors(&self) -> Vec<String> {
        sensors::names(&self.root)
    }

    /// The names that [`Selection::interface`] can have.
    pub fn interfaces(&self) -> Vec<String> {
        address::interfaces(&self.root)
    }

    fn ticks(&self) -> Option<Ticks> {
        let stat = text(&self.root.join("proc/stat"));
        let mut ticks = numbers(stat.lines().next()?.strip_prefix("cpu ")?);
        // The guest times that follow are already included in the user and nice times.
        ticks.truncate(8);
        let total: u64 = ticks.iter().sum();
        let idle_or_waiting: u64 = ticks.get(3..5)?.iter().sum();
        Some(Ticks {
            busy: total - idle_or_waiting,
            total,
        })
    }

    fn temperature(&self) -> Option<Reading> {
        let celsius = sensors::temperature(&self.root, self.sources.sensor.as_deref())?;
        Some(match self.sources.fahrenheit {
            true => Reading::Fahrenheit(celsius * 1.8 + 32.0),
            false => Reading::Temperature(celsius),
        })
    }

    fn memory(&self) -> Option<f64> {
        let info = text(&self.root.join("proc/meminfo"));
        let field = |name| numbers(info.lines().find_map(|line| line.strip_prefix(name))?).pop();
        let total = field("MemTotal:")?;
        percent(total.saturating_sub(field("MemAvailable:")?), total)
    }

    /// As `df` counts it: blocks reserved for root are neither used nor free.
    fn disk(&self) -> Option<f64> {
        let disk = rustix::fs::statvfs(&self.sources.disk).ok()?;
        let used = disk.f_blocks.saturating_sub(disk.f_bfree);
        percent(used, used.saturating_add(disk.f_bavail))
    }
}

fn percent(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| (100.0 * part as f64 / whole as f64).min(100.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::sysfs::FakeRoot;

    fn machine(files: &[(&str, &str)], now: Instant) -> (FakeRoot, Machine) {
        let root = FakeRoot::with(files);
        let machine = Machine::under(root.path().into(), Selection::default(), now);
        (root, machine)
    }

    #[test]
    fn processor_use_is_that_between_two_samples() {
        let now = Instant::now();
        let (root, mut machine) = machine(&[("proc/stat", "cpu  900 0 0 100 0 0 0 0 9 0")], now);
        assert_eq!(machine.read(Item::Cpu), None);
        root.write(&[("proc/stat", "cpu  920 0 5 170 5 0 0 0 29 0")]);
        machine.sample(now);
        // No tick has passed since the last sample, so this one adds no reading.
        machine.sample(now);
        assert_eq!(machine.read(Item::Cpu), Some(Reading::Cpu(25.0)));
        let bars = Reading::Sparkline(vec![25.0]);
        assert_eq!(machine.read(Item::Sparkline), Some(bars));
    }

    #[test]
    fn traffic_is_that_between_two_samples() {
        let now = Instant::now();
        let before = [("proc/net/dev", "eth0: 1000 1 0 0 0 0 0 0 500 1")];
        let (root, mut machine) = machine(&before, now);
        root.write(&[("proc/net/dev", "eth0: 5000 4 0 0 0 0 0 0 2500 3")]);
        machine.sample(now + Duration::from_secs(2));
        let (received, sent) = (2000.0, 1000.0);
        let expected = Reading::Network { received, sent };
        assert_eq!(machine.read(Item::Network), Some(expected));
    }

    #[test]
    fn plain_readings() {
        let files = [
            (
                "proc/meminfo",
                "MemTotal: 800 kB\nMemFree: 8 kB\nMemAvailable: 600 kB\n",
            ),
            ("proc/loadavg", "0.52 0.40 0.31 1/123 456\n"),
            ("proc/uptime", "90.00 170.12\n"),
        ];
        let (_root, machine) = machine(&files, Instant::now());
        assert_eq!(machine.read(Item::Memory), Some(Reading::Memory(25.0)));
        assert_eq!(machine.read(Item::Load), Some(Reading::Load(0.52)));
        let uptime = Reading::Uptime(Duration::from_secs(90));
        assert_eq!(machine.read(Item::Uptime), Some(uptime));
    }

    #[test]
    fn fahrenheit_is_the_unit_of_the_level_too() {
        let files = [("sys/class/thermal/thermal_zone0/temp", "50000\n")];
        let (_root, mut machine) = machine(&files, Instant::now());
        machine.sources.fahrenheit = true;
        assert_eq!(
            machine.read(Item::Temperature).unwrap().level(),
            Some(122.0)
        );
    }

    #[test]
    fn what_is_missing_or_garbled_gives_no_reading() {
        let files = [
            ("proc/stat", "cpu x"),
            ("proc/uptime", "-1"),
            ("proc/meminfo", ""),
        ];
        let (_root, mut machine) = machine(&files, Instant::now());
        machine.sample(Instant::now());
        use Item::*;
        for item in [
            Cpu,
            Sparkline,
            Memory,
            Temperature,
            Load,
            Disk,
            Network,
            Uptime,
        ] {
            assert_eq!(machine.read(item), None, "{item:?}");
        }
    }
}

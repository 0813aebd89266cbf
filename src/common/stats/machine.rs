//! Taking readings from Linux.

use std::collections::{HashMap, VecDeque};
use std::fs;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Item, Reading};

/// One bar for each cell of the longest display.
const HISTORY: usize = 640;

/// Parts of the names that drivers give to a processor's temperature sensor, the best first.
const PROCESSOR_SENSORS: [&str; 5] = ["cpu", "coretemp", "k10temp", "x86_pkg", "soc"];

/// This machine. Rates are measured from one [`sample`](Self::sample) to the next.
pub struct Machine {
    /// Where `proc` and `sys` are.
    root: PathBuf,
    disk: PathBuf,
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

/// Bytes received and sent, by interface.
type Traffic = HashMap<String, [u64; 2]>;

impl Machine {
    /// Takes the first sample. [`Item::Disk`] is the file system that holds `disk`.
    pub fn new(disk: impl Into<PathBuf>) -> Self {
        Self::under("/".into(), disk.into(), Instant::now())
    }

    fn under(root: PathBuf, disk: PathBuf, now: Instant) -> Self {
        let mut machine = Self {
            root,
            disk,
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

        let traffic = self.traffic();
        self.network = match (&self.traffic, &traffic) {
            (Some((then, old)), Some(new)) if now > *then => Some(rates(old, new, now - *then)),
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
            Item::Temperature => self.temperature().map(Reading::Temperature),
            Item::Load => first_number(&self.root.join("proc/loadavg")).map(Reading::Load),
            Item::Disk => self.disk().map(Reading::Disk),
            Item::Network => self.network.clone(),
            Item::Ip => self.address().map(Reading::Ip),
            Item::Uptime => first_number(&self.root.join("proc/uptime"))
                .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
                .map(Reading::Uptime),
            Item::Clock => Some(Reading::Clock(chrono::Local::now().time())),
        }
    }

    fn file(&self, path: &str) -> Option<String> {
        fs::read_to_string(self.root.join(path)).ok()
    }

    fn ticks(&self) -> Option<Ticks> {
        let stat = self.file("proc/stat")?;
        let mut ticks = numbers(stat.lines().next()?.strip_prefix("cpu ")?);
        // The guest times that follow are already counted in the first two.
        ticks.truncate(8);
        let total: u64 = ticks.iter().sum();
        let idle_or_waiting: u64 = ticks.get(3..5)?.iter().sum();
        Some(Ticks {
            busy: total - idle_or_waiting,
            total,
        })
    }

    fn memory(&self) -> Option<f64> {
        let info = self.file("proc/meminfo")?;
        let field = |name| numbers(info.lines().find_map(|line| line.strip_prefix(name))?).pop();
        let total = field("MemTotal:")?;
        percent(total.saturating_sub(field("MemAvailable:")?), total)
    }

    /// As `df` counts it: blocks reserved for root are neither used nor free.
    fn disk(&self) -> Option<f64> {
        let disk = rustix::fs::statvfs(&self.disk).ok()?;
        let used = disk.f_blocks.saturating_sub(disk.f_bfree);
        percent(used, used.saturating_add(disk.f_bavail))
    }

    /// The processor's sensor if one is so named, or else the first thermal zone that answers.
    fn temperature(&self) -> Option<f64> {
        let mut sensors = Vec::new();
        for (class, name, value, trusted) in [
            ("sys/class/thermal", "type", "temp", true),
            // Any other sensor here is a drive's or a radio's, and reading it may wake that.
            ("sys/class/hwmon", "name", "temp1_input", false),
        ] {
            let devices = fs::read_dir(self.root.join(class)).into_iter().flatten();
            for device in devices.flatten().map(|entry| entry.path()) {
                let name = fs::read_to_string(device.join(name)).unwrap_or_default();
                let rank = PROCESSOR_SENSORS.iter().position(|s| name.contains(s));
                if rank.is_some() || trusted {
                    sensors.push((rank.unwrap_or(usize::MAX), device.join(value)));
                }
            }
        }
        sensors.sort();
        let millidegrees = sensors.iter().find_map(|(_, path)| first_number(path))?;
        Some(millidegrees / 1000.0)
    }

    /// Counts real interfaces alone if there are any, as bridges and tunnels repeat their traffic.
    fn traffic(&self) -> Option<Traffic> {
        let table = self.file("proc/net/dev")?;
        let mut traffic: Traffic = table
            .lines()
            .filter_map(|line| {
                let (name, counters) = line.split_once(':')?;
                let counters = numbers(counters);
                Some((name.trim().into(), [*counters.first()?, *counters.get(8)?]))
            })
            .collect();
        traffic.remove("lo");
        let interfaces = self.root.join("sys/class/net");
        let is_real = |name: &String| interfaces.join(name).join("device").exists();
        if traffic.keys().any(is_real) {
            traffic.retain(|name, _| is_real(name));
        }
        (!traffic.is_empty()).then_some(traffic)
    }

    /// The address by which others most likely reach this machine.
    fn address(&self) -> Option<IpAddr> {
        let routed = self.default_interface();
        let interfaces = if_addrs::get_if_addrs().ok()?;
        let usable = interfaces
            .iter()
            .filter(|i| !i.is_loopback() && i.is_oper_up());
        let best = usable.min_by_key(|i| {
            let elsewhere = Some(&i.name) != routed.as_ref();
            (i.is_link_local(), i.ip().is_ipv6(), elsewhere)
        });
        best.map(if_addrs::Interface::ip)
    }

    fn default_interface(&self) -> Option<String> {
        let routes = self.file("proc/net/route")?;
        let defaults =
            routes.lines().filter_map(
                |line| match line.split_whitespace().collect::<Vec<_>>()[..] {
                    [name, "00000000", _, _, _, _, metric, "00000000", ..] => {
                        Some((metric.parse::<u32>().ok()?, name))
                    }
                    _ => None,
                },
            );
        defaults.min().map(|(_, name)| name.to_owned())
    }
}

/// An interface that is new, or whose counters began again, adds nothing.
fn rates(old: &Traffic, new: &Traffic, elapsed: Duration) -> Reading {
    let [received, sent] = [0, 1].map(|direction| {
        let growth = new.iter().filter_map(|(name, counters)| {
            counters[direction].checked_sub(old.get(name)?[direction])
        });
        growth.sum::<u64>() as f64 / elapsed.as_secs_f64()
    });
    Reading::Network { received, sent }
}

fn percent(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| (100.0 * part as f64 / whole as f64).min(100.0))
}

fn numbers(text: &str) -> Vec<u64> {
    let words = text.split_whitespace();
    words.map_while(|word| word.parse().ok()).collect()
}

fn first_number(path: &Path) -> Option<f64> {
    let text = fs::read_to_string(path).ok()?;
    text.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    fn write(root: &TempDir, files: &[(&str, &str)]) {
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    fn machine(files: &[(&str, &str)], now: Instant) -> (TempDir, Machine) {
        let root = TempDir::new().unwrap();
        write(&root, files);
        let machine = Machine::under(root.path().into(), root.path().join("absent"), now);
        (root, machine)
    }

    #[test]
    fn processor_use_is_that_between_two_samples() {
        let now = Instant::now();
        let (root, mut machine) = machine(&[("proc/stat", "cpu  900 0 0 100 0 0 0 0 9 0")], now);
        assert_eq!(machine.read(Item::Cpu), None);
        write(&root, &[("proc/stat", "cpu  920 0 5 170 5 0 0 0 29 0")]);
        machine.sample(now);
        // No tick has passed since, which is no reading at all.
        machine.sample(now);
        assert_eq!(machine.read(Item::Cpu), Some(Reading::Cpu(25.0)));
        let bars = Reading::Sparkline(vec![25.0]);
        assert_eq!(machine.read(Item::Sparkline), Some(bars));
    }

    #[test]
    fn traffic_counts_real_interfaces_once() {
        let table = |eth: u64, wlan: u64| {
            let line = |name, n| format!("{name:>6}:{n} 1 0 0 0 0 0 0 {} 1 0 0 0 0 0 0\n", n / 2);
            let lines = [("lo", eth), ("br0", eth), ("eth0", eth), ("wlan0", wlan)];
            lines.map(|(name, bytes)| line(name, bytes)).concat()
        };
        let now = Instant::now();
        let files = [
            ("proc/net/dev", table(1000, 9000).leak() as &str),
            ("sys/class/net/eth0/device", ""),
            ("sys/class/net/wlan0/device", ""),
        ];
        let (root, mut machine) = machine(&files, now);
        write(&root, &[("proc/net/dev", &table(5000, 10))]);
        machine.sample(now + Duration::from_secs(2));
        let (received, sent) = (2000.0, 1000.0);
        let expected = Reading::Network { received, sent };
        assert_eq!(machine.read(Item::Network), Some(expected));
    }

    #[test]
    fn plain_readings() {
        let routes = "Iface Destination Gateway Flags RefCnt Use Metric Mask\n\
            wlan0 00000000 010200C0 0003 0 0 600 00000000\n\
            eth0 00000000 010200C0 0003 0 0 100 00000000\n\
            br0 000200C0 00000000 0001 0 0 0 00FFFFFF\n";
        let files = [
            (
                "proc/meminfo",
                "MemTotal: 800 kB\nMemFree: 8 kB\nMemAvailable: 600 kB\n",
            ),
            ("proc/loadavg", "0.52 0.40 0.31 1/123 456\n"),
            ("proc/uptime", "90.00 170.12\n"),
            ("proc/net/route", routes),
        ];
        let (_root, machine) = machine(&files, Instant::now());
        assert_eq!(machine.read(Item::Memory), Some(Reading::Memory(25.0)));
        assert_eq!(machine.read(Item::Load), Some(Reading::Load(0.52)));
        let uptime = Reading::Uptime(Duration::from_secs(90));
        assert_eq!(machine.read(Item::Uptime), Some(uptime));
        assert_eq!(machine.default_interface().as_deref(), Some("eth0"));
    }

    #[test]
    fn the_processor_s_temperature_is_preferred() {
        let files = [
            ("sys/class/hwmon/hwmon0/name", "nvme\n"),
            ("sys/class/hwmon/hwmon0/temp1_input", "31000\n"),
            ("sys/class/thermal/thermal_zone0/type", "acpitz\n"),
            ("sys/class/thermal/thermal_zone0/temp", "27800\n"),
        ];
        let (root, machine) = machine(&files, Instant::now());
        assert_eq!(machine.temperature(), Some(27.8));
        let processor = [
            ("sys/class/hwmon/hwmon1/name", "k10temp\n"),
            ("sys/class/hwmon/hwmon1/temp1_input", "61500\n"),
        ];
        write(&root, &processor);
        assert_eq!(machine.temperature(), Some(61.5));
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

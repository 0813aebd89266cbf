//! Finding a temperature sensor.

use std::path::{Path, PathBuf};

use crate::common::sysfs::{entries, first_number, text};

/// Parts of the names that drivers give to a processor's sensor, the best first.
const PROCESSOR_NAMES: [&str; 7] = [
    "cpu", "coretemp", "k10temp", "zenpower", "k8temp", "x86_pkg", "soc",
];

/// Label prefixes that mark the processor's input in any driver, best first. AMD's `Tctl` controls
/// the fan, and on some processors is `Tdie` plus up to 27 degrees.
const PROCESSOR_LABELS: [&str; 4] = ["Tdie", "Tctl", "Package", "CPU"];

/// A thermal zone, or one input of an hwmon device.
struct Sensor {
    name: String,
    label: String,
    is_zone: bool,
    millidegrees: PathBuf,
}

/// Reads the named sensor, or else the processor's, or else the first thermal zone, in °C.
pub fn temperature(root: &Path, named: Option<&str>) -> Option<f64> {
    let mut sensors = sensors(root);
    sensors.retain(|sensor| match named {
        Some(name) => sensor.name == name,
        // Any other hwmon device is a drive or a radio, and reading it may wake it.
        None => sensor.is_zone || sensor.rank() != [usize::MAX; 2],
    });
    sensors.sort_by_key(Sensor::rank);
    let mut readings = sensors.iter().map(|sensor| &sensor.millidegrees);
    Some(readings.find_map(|path| first_number(path))? / 1000.0)
}

/// The names that [`temperature`] accepts.
pub fn names(root: &Path) -> Vec<String> {
    let mut names: Vec<_> = sensors(root).into_iter().map(|s| s.name).collect();
    names.sort();
    names.dedup();
    names
}

impl Sensor {
    /// A lower rank means that the sensor is more likely to be the processor's.
    fn rank(&self) -> [usize; 2] {
        let name = self.name.to_ascii_lowercase();
        let by_name = PROCESSOR_NAMES.iter().position(|part| name.contains(part));
        let mut labels = PROCESSOR_LABELS.iter();
        let by_label = labels.position(|start| self.label.starts_with(start));
        [by_name, by_label].map(|rank| rank.unwrap_or(usize::MAX))
    }
}

fn sensors(root: &Path) -> Vec<Sensor> {
    let mut sensors = Vec::new();
    // Fans and other cooling devices share this folder, and have a type too.
    for (_, zone) in numbered(&root.join("sys/class/thermal"), "thermal_zone", "") {
        sensors.push(Sensor {
            name: text(&zone.join("type")),
            label: String::new(),
            is_zone: true,
            millidegrees: zone.join("temp"),
        });
    }
    for (_, device) in numbered(&root.join("sys/class/hwmon"), "hwmon", "") {
        let name = text(&device.join("name"));
        for (number, input) in numbered(&device, "temp", "_input") {
            sensors.push(Sensor {
                name: name.clone(),
                label: text(&device.join(format!("temp{number}_label"))),
                is_zone: false,
                millidegrees: input,
            });
        }
    }
    sensors
}

/// The entries of `folder` that are named `before`, a number and `after`, in order of number.
fn numbered(folder: &Path, before: &str, after: &str) -> Vec<(u32, PathBuf)> {
    let number = |name: &str| name.strip_prefix(before)?.strip_suffix(after)?.parse().ok();
    let entries = entries(folder).into_iter();
    let mut found: Vec<_> = entries
        .filter_map(|(name, path)| Some((number(&name)?, path)))
        .collect();
    found.sort();
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::sysfs::FakeRoot;

    fn desktop() -> FakeRoot {
        FakeRoot::with(&[
            ("sys/class/hwmon/hwmon0/name", "nvme\n"),
            ("sys/class/hwmon/hwmon0/temp1_input", "31000\n"),
            ("sys/class/hwmon/hwmon0/temp1_label", "Composite\n"),
            ("sys/class/hwmon/hwmon5/name", "rpi_volt\n"),
            ("sys/class/thermal/cooling_device0/type", "cpufreq-cpu0\n"),
            ("sys/class/thermal/thermal_zone0/type", "acpitz\n"),
            ("sys/class/thermal/thermal_zone0/temp", "16800\n"),
        ])
    }

    #[test]
    fn the_processor_s_temperature_is_preferred() {
        assert_eq!(temperature(desktop().path(), None), Some(16.8));
        // Each input has a label, and the one that is wanted reads 52.
        let drivers: [(_, &[_]); 6] = [
            ("zenpower", &[(1, "", 52)]),
            ("k10temp", &[(1, "Tctl", 72), (2, "Tdie", 52)]),
            ("coretemp", &[(2, "Core 0", 52), (10, "Core 8", 40)]),
            ("cpu_thermal", &[(1, "", 52)]),
            ("dell_smm", &[(1, "Ambient", 25), (2, "CPU", 52)]),
            ("a_future_driver", &[(1, "Tctl", 52)]),
        ];
        for (driver, inputs) in drivers {
            let root = desktop();
            root.write(&[("sys/class/hwmon/hwmon1/name", driver)]);
            for (number, label, degrees) in inputs {
                let file = |kind| format!("sys/class/hwmon/hwmon1/temp{number}_{kind}");
                let value = format!("{degrees}000\n");
                root.write(&[(&file("label"), label), (&file("input"), &value)]);
            }
            assert_eq!(temperature(root.path(), None), Some(52.0), "{driver}");
        }
    }

    #[test]
    fn any_sensor_can_be_named() {
        let root = desktop();
        assert_eq!(names(root.path()), ["acpitz", "nvme"]);
        let read = ["nvme", "acpitz", "nv"].map(|name| temperature(root.path(), Some(name)));
        assert_eq!(read, [Some(31.0), Some(16.8), None]);
    }
}

//! Reading a light sensor through the kernel's IIO files.

use std::{io, path::Path};

use crate::common::{file, sysfs};
use crate::daemon::dimming::SensorChoice;

const DEVICES: &str = "/sys/bus/iio/devices";
/// Some drivers number their only channel.
const CHANNELS: [&str; 2] = ["in_illuminance", "in_illuminance0"];
const MAX_BYTES: u64 = 1 << 20;

/// Returns the light in lux, or why there is no reading. Blocks for as long as the driver does.
pub fn read_lux(choice: &SensorChoice) -> Result<f64, String> {
    read_among(DEVICES.as_ref(), choice)
}

fn read_among(devices: &Path, choice: &SensorChoice) -> Result<f64, String> {
    let within = |folder| sysfs::entries(folder).into_iter().map(|(_, path)| path);
    let (candidates, absence): (Vec<_>, _) = match choice {
        SensorChoice::Auto => (
            within(devices).collect(),
            format!("no device in {devices:?} measures light"),
        ),
        // An I²C device's folder has the IIO device's inside it.
        SensorChoice::Named { folder, .. } if folder.is_dir() => (
            [folder.clone()].into_iter().chain(within(folder)).collect(),
            format!("{folder:?} has no in_illuminance_input or in_illuminance_raw"),
        ),
        SensorChoice::Named { name, folder } => (
            within(devices).filter(|it| has_name(it, name)).collect(),
            format!("{folder:?} is no folder, and no light sensor is named {name:?}"),
        ),
    };
    let first = candidates.iter().find_map(|folder| read_device(folder));
    first.unwrap_or(Err(absence))
}

/// Whether `name` is the device's name from its driver, or its I²C device's, such as `1-0023`.
fn has_name(device: &Path, name: &str) -> bool {
    let real = device.canonicalize().unwrap_or_default();
    sysfs::text(&device.join("name")).eq_ignore_ascii_case(name)
        || real.parent().and_then(Path::file_name) == Some(name.as_ref())
}

/// `None` if the device does not measure light.
fn read_device(folder: &Path) -> Option<Result<f64, String>> {
    let mut readings = CHANNELS.iter().map(|channel| read_channel(folder, channel));
    Some(match readings.find_map(Result::transpose)? {
        Ok(lux) if !(0.0..f64::INFINITY).contains(&lux) => {
            Err(format!("{folder:?} reports {lux} lux"))
        }
        reading => reading,
    })
}

fn read_channel(folder: &Path, channel: &str) -> Result<Option<f64>, String> {
    let number = |suffix| read_number(&folder.join(format!("{channel}_{suffix}")));
    if let Some(lux) = number("input")? {
        return Ok(Some(lux));
    }
    let Some(raw) = number("raw")? else {
        return Ok(None);
    };
    let (offset, scale) = (number("offset")?, number("scale")?);
    Ok(Some((raw + offset.unwrap_or(0.0)) * scale.unwrap_or(1.0)))
}

/// `None` if there is no such file.
fn read_number(path: &Path) -> Result<Option<f64>, String> {
    match file::read_any(path, MAX_BYTES) {
        Ok(bytes) => {
            let number = String::from_utf8_lossy(&bytes).trim().parse();
            number
                .map(Some)
                .map_err(|_| format!("{path:?} holds no number"))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot read {path:?}: {error}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_of(files: &[(&str, &str)]) -> Result<f64, String> {
        read_among(sysfs::FakeRoot::with(files).path(), &SensorChoice::Auto)
    }

    #[test]
    fn a_sensor_has_names_that_are_the_same_at_every_boot() {
        let root = sysfs::FakeRoot::with(&[
            ("iio/iio:device0/name", "veml6030\n"),
            ("iio/iio:device0/in_illuminance_input", "1\n"),
            ("i2c/1-0023/iio:device1/name", "bh1750\n"),
            ("i2c/1-0023/iio:device1/in_illuminance_raw", "2\n"),
            ("veml6030/in_illuminance_input", "3\n"),
        ]);
        let devices = root.path().join("iio");
        let link = devices.join("iio:device1");
        std::os::unix::fs::symlink("../i2c/1-0023/iio:device1", link).unwrap();
        let read = |name: &str| {
            let (name, folder) = (name.to_owned(), root.path().join(name));
            read_among(&devices, &SensorChoice::Named { name, folder })
        };
        for name in [
            "bh1750",
            "BH1750",
            "1-0023",
            "i2c/1-0023",
            "iio/iio:device1",
        ] {
            assert_eq!(read(name), Ok(2.0), "{name}");
        }
        assert_eq!(read("veml6030"), Ok(3.0), "a folder beside the config wins");
        assert!(read("tsl2561").unwrap_err().ends_with("named \"tsl2561\""));
    }

    #[test]
    fn the_first_device_that_measures_light_is_read() {
        let files = [
            ("iio:device0/in_voltage0_raw", "7\n"),
            ("iio:device1/in_illuminance0_input", "12.500000\n"),
            ("iio:device2/in_illuminance_input", "99\n"),
        ];
        assert_eq!(first_of(&files), Ok(12.5));
        assert!(
            first_of(&files[..1])
                .unwrap_err()
                .ends_with("measures light")
        );
    }

    #[test]
    fn the_offset_is_added_before_scaling() {
        let files = [
            ("a/in_illuminance_raw", "100\n"),
            ("a/in_illuminance_scale", "0.5\n"),
            ("a/in_illuminance_offset", "-20\n"),
        ];
        assert_eq!(
            [1, 2, 3].map(|count| first_of(&files[..count]).unwrap()),
            [100.0, 50.0, 40.0]
        );
    }

    #[test]
    fn an_invalid_reading_is_an_error() {
        for garbage in ["", "dark", "-3", "NaN", "inf", "1e999", "1 2"] {
            assert!(
                first_of(&[("a/in_illuminance_input", garbage)]).is_err(),
                "{garbage}"
            );
        }
    }
}

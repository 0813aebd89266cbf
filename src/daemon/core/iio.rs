//! Reading a light sensor through the kernel's IIO files.

use std::{io, path::Path};

use crate::common::{file, sysfs};
use crate::daemon::dimming::SensorChoice;

const DEVICES: &str = "/sys/bus/iio/devices";
/// Some drivers number their only channel.
const CHANNELS: [&str; 2] = ["in_illuminance", "in_illuminance0"];
const MAX_BYTES: u64 = 1 << 20;

/// The light in lux, or why there is no reading. It takes as long as the driver does.
pub fn read_lux(choice: &SensorChoice) -> Result<f64, String> {
    match choice {
        SensorChoice::Auto => read_first(DEVICES.as_ref()),
        SensorChoice::Folder(folder) => read_device(folder).unwrap_or_else(|| {
            Err(format!(
                "{folder:?} has no in_illuminance_input or in_illuminance_raw"
            ))
        }),
    }
}

fn read_first(devices: &Path) -> Result<f64, String> {
    let folders = sysfs::entries(devices);
    let first = folders.iter().find_map(|(_, folder)| read_device(folder));
    first.unwrap_or_else(|| Err(format!("no device in {devices:?} measures light")))
}

/// `None` if the device does not measure light.
fn read_device(folder: &Path) -> Option<Result<f64, String>> {
    let mut readings = CHANNELS.iter().map(|channel| read_channel(folder, channel));
    Some(match readings.find_map(Result::transpose)? {
        Ok(lux) if !(0.0..f64::INFINITY).contains(&lux) => {
            Err(format!("{folder:?} gives {lux} lux"))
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
        read_first(sysfs::FakeRoot::with(files).path())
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
    fn garbage_is_no_reading() {
        for garbage in ["", "dark", "-3", "NaN", "inf", "1e999", "1 2"] {
            assert!(
                first_of(&[("a/in_illuminance_input", garbage)]).is_err(),
                "{garbage}"
            );
        }
    }
}

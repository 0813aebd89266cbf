//! The keys that dim a display.

use std::path::Path;

use crate::common::setting::{Kind, quote};
use crate::common::toml_file::{Mistake, Table, Value};
use crate::daemon::dimming::{Dimming, LightRange, Schedule, SensorChoice};

pub const KEYS: &[&str] = &["dim-schedule", "light-sensor", "light-range"];

const SCHEDULE: &str = r#"Write times and percentages, as in { "22:00" = 13, "7:00 AM" = 100 }."#;

pub fn read(table: &Table<'_>, folder: &Path) -> Result<Dimming, Mistake> {
    let range = table.read("light-range", range)?;
    let sensor = table.read("light-sensor", |value| sensor(value, folder))?;
    if sensor.is_none() {
        table.forbid(&["light-range"], "has no effect without light-sensor")?;
    }
    let schedule = table.read("dim-schedule", schedule)?;
    Ok(Dimming {
        schedule: schedule.filter(|schedule| *schedule != Schedule::default()),
        light: sensor.map(|sensor| (sensor, range.unwrap_or(LightRange::DEFAULT))),
    })
}

fn schedule(table: Value<'_>) -> Result<Schedule, Mistake> {
    let mut schedule = Schedule::default();
    for entry in table
        .entries()
        .map_err(|mistake| mistake.remedy(SCHEDULE))?
    {
        let has = |what| entry.mistake(format!("dim-schedule has {}{what}", quote(entry.key)));
        let time = Schedule::parse_time(entry.key)
            .ok_or_else(|| has(", which is not a time of day").remedy(SCHEDULE))?;
        let percent = entry
            .percent()
            .ok()
            .filter(|it| Kind::PERCENTAGES.contains(it));
        let percent =
            percent.ok_or_else(|| has(" with no percentage from 0 to 100").remedy(SCHEDULE))?;
        if !schedule.add(time, percent.abs()) {
            return Err(has(", a time that it has already").remedy("Remove one of the two."));
        }
    }
    Ok(schedule)
}

fn sensor(value: Value<'_>, folder: &Path) -> Result<SensorChoice, Mistake> {
    match value.name() {
        Ok(name) if name.eq_ignore_ascii_case("auto") => Ok(SensorChoice::Auto),
        Ok(name) => Ok(SensorChoice::Folder(folder.join(name))),
        Err(_) => Err(value.expected(r#""auto", or the folder of an IIO device"#)),
    }
}

fn range(value: Value<'_>) -> Result<LightRange, Mistake> {
    let range = match value.items()[..] {
        [dark, bright] => LightRange::new(dark.number()?, bright.number()?),
        _ => None,
    };
    range.ok_or_else(|| value.expected("two rising numbers of lux above 0, such as [1, 400]"))
}

//! The keys that dim a display.

use std::path::Path;

use crate::common::setting::quote;
use crate::common::toml_file::{Entry, Mistake, Table};
use crate::daemon::dimming::{ByLight, Dimming, LightRange, Schedule, SensorChoice};

pub const KEYS: &[&str] = &["dim-schedule", "light-sensor", "light-range", "light-floor"];

const SCHEDULE: &str = r#"Write times and percentages, as in { "22:00" = 13, "7:00 AM" = 100 }."#;

/// `lowest` is the display's lowest level.
pub fn read(table: &Table<'_>, folder: &Path, lowest: f64) -> Result<Dimming, Mistake> {
    let range = table.read("light-range", range)?;
    let floor = table.read("light-floor", Entry::bounded_percent)?;
    let sensor = table.read("light-sensor", |value| sensor(value, folder))?;
    if sensor.is_none() {
        table.forbid(
            &["light-range", "light-floor"],
            "has no effect without light-sensor",
        )?;
    }
    let schedule = table.read("dim-schedule", schedule)?;
    Ok(Dimming {
        schedule: schedule.filter(|schedule| *schedule != Schedule::default()),
        light: sensor.map(|sensor| ByLight {
            sensor,
            range: range.unwrap_or(LightRange::DEFAULT),
            floor: floor.unwrap_or(lowest),
        }),
    })
}

fn schedule(table: Entry<'_>) -> Result<Schedule, Mistake> {
    let mut schedule = Schedule::default();
    for entry in table
        .entries()
        .map_err(|mistake| mistake.remedy(SCHEDULE))?
    {
        let has = |what| entry.mistake(format!("dim-schedule has {}{what}", quote(entry.key)));
        let time = Schedule::parse_time(entry.key)
            .ok_or_else(|| has(", which is not a time of day").remedy(SCHEDULE))?;
        let percent = entry.bounded_percent();
        let percent =
            percent.map_err(|_| has(" with no percentage from 0 to 100").remedy(SCHEDULE))?;
        if !schedule.add(time, percent) {
            return Err(has(", a time that it has already").remedy("Remove one of the two."));
        }
    }
    Ok(schedule)
}

fn sensor(value: Entry<'_>, folder: &Path) -> Result<SensorChoice, Mistake> {
    match value.name() {
        Ok(name) if name.eq_ignore_ascii_case("auto") => Ok(SensorChoice::Auto),
        Ok(name) => Ok(SensorChoice::Named {
            name: name.to_owned(),
            folder: folder.join(name),
        }),
        Err(_) => Err(value.expected(r#""auto", a driver's name such as "bh1750", or a folder"#)),
    }
}

fn range(value: Entry<'_>) -> Result<LightRange, Mistake> {
    let range = match value.items()[..] {
        [dark, bright] => LightRange::new(dark.number()?, bright.number()?),
        _ => None,
    };
    range.ok_or_else(|| value.expected("two rising numbers of lux above 0, such as [1, 400]"))
}

//! The keys that say where a screen's readings come from.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use chrono::{Datelike, NaiveDate, NaiveDateTime};
use clap::ValueEnum;

use super::super::clock::Clock;
use super::super::locale::Locale;
use super::super::pattern::TimeFormat;
use super::super::screen::{INTERVALS, Probe, Screen, ShellCommand, Source, TIME_LIMIT};
use crate::common::duration::LONGEST;
use crate::common::stats::{Item, Selection};
use crate::common::toml_file::{Entry, Mistake, Table};

/// A screen has at most one of these keys.
pub const KINDS: [&str; 6] = ["stat", "time", "until", "file", "command", "follow"];
pub const KEYS: &[&str] = &[
    "every",
    "time-limit",
    "timeout",
    "locale",
    "fahrenheit",
    "disk",
    "interface",
    "sensor",
];

/// The values of [`KEYS`].
#[derive(Clone)]
pub struct SourceOptions {
    folder: PathBuf,
    every: Option<Duration>,
    time_limit: Duration,
    /// Zero means that a reading never expires.
    timeout: Duration,
    locale: Locale,
    machine: Selection,
}

impl SourceOptions {
    /// The defaults, for a file in `folder`.
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            every: None,
            time_limit: TIME_LIMIT,
            timeout: Duration::ZERO,
            locale: Locale::default(),
            machine: Selection {
                disk: "/".into(),
                ..Selection::default()
            },
        }
    }

    /// Overrides the options that `table` has keys for.
    pub fn with(mut self, table: &Table<'_>) -> Result<Self, Mistake> {
        let interval = |value: Entry<'_>| value.duration(*INTERVALS.start()..=LONGEST);
        let name = |value: Entry<'_>| Ok(Some(value.name()?.to_owned()));
        table.update("every", &mut self.every, |it| interval(it).map(Some))?;
        table.update("time-limit", &mut self.time_limit, interval)?;
        table.update("timeout", &mut self.timeout, |it| {
            it.duration(Duration::ZERO..=LONGEST)
        })?;
        table.update("locale", &mut self.locale, parsed)?;
        let machine = &mut self.machine;
        table.update("fahrenheit", &mut machine.fahrenheit, Entry::boolean)?;
        table.update("disk", &mut machine.disk, |it| {
            Ok(self.folder.join(it.name()?))
        })?;
        table.update("interface", &mut machine.interface, name)?;
        table.update("sensor", &mut machine.sensor, name)?;
        Ok(self)
    }

    /// Sets the screen's source from `table`, and rejects keys that have no effect on that source.
    pub fn apply(self, screen: &mut Screen, table: &Table<'_>) -> Result<(), Mistake> {
        let mut given = Vec::from_iter(KINDS.iter().filter_map(|&it| Some((it, table.get(it)?))));
        given.sort_by_key(|(_, value)| value.offset());
        let kind = match given[..] {
            [] => "text",
            [(kind, value)] => {
                screen.source = self.source(kind, value)?;
                kind
            }
            [(first, _), (second, value), ..] => {
                let cause = format!("it has two sources, {first} and {second}");
                let remedy = "Put a [[screen]] heading before each.";
                return Err(value.mistake(cause).remedy(remedy));
            }
        };
        let used: &[&str] = match kind {
            "stat" => KEYS,
            "time" => &["locale"],
            "file" | "command" => &["every", "time-limit", "timeout"],
            "follow" => &["time-limit", "timeout"],
            _ => &[],
        };
        let unused = Vec::from_iter(KEYS.iter().copied().filter(|key| !used.contains(key)));
        table.forbid(&unused, &format!("has no effect on a {kind} screen"))?;
        let can_age = matches!(screen.source, Source::Polled { .. } | Source::Follow { .. });
        screen.timeout = Some(self.timeout).filter(|timeout| can_age && !timeout.is_zero());
        screen.locale = self.locale;
        Ok(())
    }

    fn source(&self, kind: &str, value: Entry<'_>) -> Result<Source, Mistake> {
        let (folder, time_limit) = (self.folder.clone(), self.time_limit);
        let every = |seconds| self.every.unwrap_or(Duration::from_secs(seconds));
        let polled = |probe, seconds| Source::Polled {
            probe,
            every: every(seconds),
            time_limit,
        };
        Ok(match kind {
            "stat" => Source::stat(item(value)?, self.machine.clone(), every(1), time_limit),
            "time" => {
                let pattern: TimeFormat = parsed(value)?;
                Source::Clock(Clock::Custom(pattern.in_locale(self.locale)))
            }
            "until" => Source::Clock(until(value)?),
            "file" => {
                let path = value.name()?.to_owned();
                polled(Probe::File { path, folder }, 10)
            }
            "command" => polled(Probe::Command(shell_command(value, folder)?), 60),
            _ => Source::Follow {
                command: shell_command(value, folder)?,
                time_limit,
            },
        })
    }
}

fn parsed<T: FromStr<Err = &'static str>>(value: Entry<'_>) -> Result<T, Mistake> {
    let parsed = value.text()?.parse();
    parsed.map_err(|hint: &str| value.expected(hint.trim_start_matches("expected ")))
}

fn item(value: Entry<'_>) -> Result<Item, Mistake> {
    let names = Vec::from_iter(Item::value_variants().iter().map(Item::to_string));
    let name = value.keyword(&Vec::from_iter(names.iter().map(String::as_str)))?;
    Item::from_str(&name, false).map_err(|cause| value.mistake(cause))
}

fn until(value: Entry<'_>) -> Result<Clock, Mistake> {
    let typed = value
        .as_written()
        .unwrap_or_default()
        .replace(['T', 't'], " ");
    let is_sane = |date: NaiveDate| (1970..=9999).contains(&date.year());
    let day = typed.parse().ok().filter(|&day| is_sane(day));
    let time = ["%F %R", "%F %T%.f"]
        .iter()
        .find_map(|pattern| NaiveDateTime::parse_from_str(&typed, pattern).ok())
        .filter(|time| is_sane(time.date()));
    let clock = day.map(Clock::UntilDay).or(time.map(Clock::UntilTime));
    clock.ok_or_else(|| {
        value.expected("a local date or time with no zone, such as 2027-03-20 or 2027-03-20 18:30")
    })
}

fn shell_command(value: Entry<'_>, folder: PathBuf) -> Result<ShellCommand, Mistake> {
    let line = value.text()?.to_owned();
    if line.trim().is_empty() || line.contains('\0') {
        return Err(value.expected("a line for the shell"));
    }
    Ok(ShellCommand { line, folder })
}

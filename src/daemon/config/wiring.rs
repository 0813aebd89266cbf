//! The keys that say how a display is connected.

use std::{ops::RangeInclusive, path::PathBuf};

use crate::common::part::{Part, Pinout};
use crate::common::toml_file::{Mistake, Table, Value};
use crate::daemon::wire::{GpioChip, Line, LineId, Scheme, Wiring};

#[rustfmt::skip]
pub const KEYS: &[&str] = &[
    "spi", "clock", "data", "address", "write", "flash", "register-select", "load", "enable",
    "reset", "gpio-chip", "speed-hz",
];

/// The keys that name an SPI device or lines.
pub fn pin_keys() -> impl Iterator<Item = &'static str> {
    let others = ["gpio-chip", "speed-hz"];
    KEYS.iter()
        .copied()
        .filter(move |key| !others.contains(key))
}

pub const MAX_MODULES: u32 = 64;
const MODULES: RangeInclusive<usize> = 1..=MAX_MODULES as usize;
const DEFAULT_SPEED_HZ: u32 = 1_000_000;
/// Below this a write would pass for a stuck device.
const MIN_SPEED_HZ: u32 = 1_000;

/// What the config takes for the parts of one pinout.
struct Form {
    /// Besides `reset` and `gpio-chip`, which any display may have.
    keys: &'static [&'static str],
    /// Completes "It needs".
    needs: &'static str,
    read: fn(&Reader<'_, '_>) -> Result<Scheme, Mistake>,
}

fn form(pinout: Pinout) -> Form {
    match pinout {
        Pinout::Serial => Form {
            keys: &["spi", "clock", "data", "load", "speed-hz"],
            needs: "spi = \"/dev/spidev0.0\", or clock, data and load lines to be bit-banged",
            read: serial,
        },
        Pinout::Parallel => Form {
            keys: &["data", "address", "write", "flash", "enable"],
            needs: "data, address, write and flash lines",
            read: parallel,
        },
        Pinout::DaisyChain => Form {
            keys: &[
                "spi",
                "clock",
                "data",
                "enable",
                "register-select",
                "speed-hz",
            ],
            needs: "a register-select line, with spi = \"/dev/spidev0.0\" or with clock, data \
                    and enable lines to be bit-banged",
            read: daisy_chain,
        },
    }
}

/// An emulated display may have no wiring. If it has, that is checked all the same.
pub fn read(table: &Table<'_>, part: Part, emulated: bool) -> Result<Option<Wiring>, Mistake> {
    let lines = Lines::of(table)?;
    let reset = table.read("reset", |value| lines.one(value))?;
    let speeds = MIN_SPEED_HZ..=part.max_speed_hz();
    let speed_hz = table.read("speed-hz", |value| value.whole(speeds))?;
    let Form { keys, needs, read } = form(part.pinout());

    let mut pins = pin_keys().filter(|&key| key != "reset");
    if pins.all(|key| table.get(key).is_none()) {
        let unwired = table.mistake("it has no wiring");
        let remedy = format!("It needs {needs}; or else emulate = true.");
        return emulated.then_some(None).ok_or(unwired.remedy(remedy));
    }
    let mut foreign = KEYS
        .iter()
        .filter(|key| !keys.contains(key) && !["reset", "gpio-chip"].contains(key));
    if let Some(value) = foreign.find_map(|key| table.get(key)) {
        let cause = format!("{} does not apply to the {part}", value.key);
        let remedy = format!("Remove it. This part needs {needs}.");
        return Err(value.mistake(cause).remedy(remedy));
    }
    let scheme = read(&Reader {
        table,
        lines,
        needs,
        speed_hz: speed_hz.unwrap_or(DEFAULT_SPEED_HZ),
    })?;
    Ok(Some(Wiring { scheme, reset }))
}

/// A daisy chain's frame cannot be sent in pieces, so it must take no more than a second.
pub fn check_frame_time(table: &Table<'_>, wiring: &Wiring, cells: usize) -> Result<(), Mistake> {
    const BITS_PER_CELL: usize = 40;
    let least_hz = cells * BITS_PER_CELL;
    match (&wiring.scheme, table.get("speed-hz")) {
        (Scheme::DaisyBitBang { speed_hz, .. }, Some(value)) if (*speed_hz as usize) < least_hz => {
            Err(value.expected(&format!(
                "{least_hz} or more, or a frame of {cells} characters takes over a second"
            )))
        }
        _ => Ok(()),
    }
}

struct Reader<'t, 'a> {
    table: &'t Table<'a>,
    lines: Lines,
    needs: &'static str,
    speed_hz: u32,
}

impl<'a> Reader<'_, 'a> {
    fn require(&self, key: &str) -> Result<Value<'a>, Mistake> {
        let remedy = format!("This part needs {}.", self.needs);
        self.table.require(key, &remedy)
    }

    fn line(&self, key: &str) -> Result<Line, Mistake> {
        self.lines.one(self.require(key)?)
    }

    fn list(&self, key: &str, lengths: RangeInclusive<usize>) -> Result<Vec<Line>, Mistake> {
        list(self.require(key)?, lengths, "lines", |item| {
            self.lines.one(item)
        })
    }

    /// The value of `spi`, which leaves no room for the keys of a bit-banged wiring.
    fn spi(&self) -> Result<Option<Value<'a>>, Mistake> {
        self.table.read("spi", |paths| {
            let why = "is for a bit-banged bus, but spi is given too";
            self.table.forbid(&["clock", "data", "enable"], why)?;
            Ok(paths)
        })
    }
}

fn serial(keys: &Reader<'_, '_>) -> Result<Scheme, Mistake> {
    let speed_hz = keys.speed_hz;
    Ok(match keys.spi()? {
        Some(paths) if keys.table.get("load").is_none() => Scheme::ChipSelect {
            paths: list(paths, MODULES, "paths", path)?,
            speed_hz,
        },
        Some(paths) => Scheme::SpiLoad {
            path: one_path(paths, "one path when load is given")?,
            speed_hz,
            load: keys.list("load", MODULES)?,
        },
        None => Scheme::BitBang {
            clock: keys.line("clock")?,
            data: keys.line("data")?,
            speed_hz,
            load: keys.list("load", MODULES)?,
        },
    })
}

fn parallel(keys: &Reader<'_, '_>) -> Result<Scheme, Mistake> {
    Ok(Scheme::Parallel {
        data: keys.list("data", 8..=8)?,
        address: keys.list("address", 4..=4)?,
        write: keys.line("write")?,
        flash: keys.line("flash")?,
        enable: match keys.table.get("enable") {
            Some(_) => keys.list("enable", MODULES)?,
            None => vec![],
        },
    })
}

fn daisy_chain(keys: &Reader<'_, '_>) -> Result<Scheme, Mistake> {
    let speed_hz = keys.speed_hz;
    Ok(match keys.spi()? {
        Some(paths) => Scheme::DaisySpi {
            path: one_path(paths, "one path for the whole chain, and set modules")?,
            speed_hz,
            register_select: keys.line("register-select")?,
        },
        None => Scheme::DaisyBitBang {
            clock: keys.line("clock")?,
            data: keys.line("data")?,
            speed_hz,
            register_select: keys.line("register-select")?,
            enable: keys.line("enable")?,
        },
    })
}

fn one_path(paths: Value<'_>, expected: &str) -> Result<PathBuf, Mistake> {
    match paths.items()[..] {
        [one] => path(one),
        _ => Err(paths.expected(expected)),
    }
}

pub fn path(value: Value<'_>) -> Result<PathBuf, Mistake> {
    value.name().map(PathBuf::from)
}

fn list<T>(
    value: Value<'_>,
    lengths: RangeInclusive<usize>,
    what: &str,
    read: impl Fn(Value<'_>) -> Result<T, Mistake>,
) -> Result<Vec<T>, Mistake> {
    let items = value.items();
    if lengths.contains(&items.len()) {
        return items.into_iter().map(read).collect();
    }
    let (least, most) = lengths.into_inner();
    let wanted = if least == most {
        format!("exactly {most}")
    } else {
        format!("{least} to {most}")
    };
    let cause = format!("the number of {what} in {} is {}", value.key, items.len());
    Err(value.mistake(cause).remedy(format!("Give {wanted}.")))
}

/// Reads lines, which lie on the display's `gpio-chip` unless they name another.
pub struct Lines(Option<GpioChip>);

impl Lines {
    pub fn of(table: &Table<'_>) -> Result<Lines, Mistake> {
        let chip = |value: Value<'_>| match value.whole(0..=u32::MAX) {
            Ok(number) => Ok(format!("gpiochip{number}")),
            Err(_) => value.name().map(str::to_owned),
        };
        Ok(Lines(table.read("gpio-chip", chip)?.map(GpioChip)))
    }

    pub fn one(&self, value: Value<'_>) -> Result<Line, Mistake> {
        let wrong = || value.expected("one line: \"GPIO22\", \"P9_12\", 22 or \"gpiochip1:28\"");
        let [value] = value.items()[..] else {
            return Err(wrong());
        };
        if value.number().is_ok() {
            let offset = value.whole(0..=u16::MAX.into()).map_err(|_| wrong())?;
            return Ok(Line {
                chip: self.0.clone(),
                id: LineId::Offset(offset),
            });
        }
        let text = value.name().map_err(|_| wrong())?;
        let (chip, line) = match text
            .rsplit_once(':')
            .map(|(chip, line)| (chip.trim(), line.trim()))
        {
            Some(("", _) | (_, "")) => return Err(wrong()),
            Some((chip, line)) => (Some(GpioChip(chip.to_owned())), line),
            None => (self.0.clone(), text),
        };
        let id = line
            .parse()
            .map_or_else(|_| LineId::Name(line.to_owned()), LineId::Offset);
        Ok(Line { chip, id })
    }
}

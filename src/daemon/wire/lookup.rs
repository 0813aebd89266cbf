//! Finds the GPIO line that a name or number in the config stands for.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use gpio_cdev::Chip;

use super::{Fault, GpioChip, Line, LineId};

/// One line, however it was spelt. A chip that vanishes and returns is another chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PinId {
    /// The device and inode of the chip's file.
    pub chip: (u64, u64),
    pub offset: u32,
}

/// A line that exists, but is not yet ours.
#[derive(Clone)]
pub struct Found {
    pub id: PinId,
    pub line: gpio_cdev::Line,
    /// As the config has it.
    pub name: String,
}

/// Opens the machine's chips once, and only if they are needed.
#[derive(Default)]
pub struct Finder {
    chips: Option<Chips>,
}

struct Chips {
    open: Vec<Chip>,
    /// Why the first of the others did not open. It may be the one that is wanted.
    fault: Option<Fault>,
}

impl Finder {
    pub fn find_all<'a>(
        &mut self,
        lines: impl IntoIterator<Item = &'a Line>,
    ) -> Result<Vec<Found>, Fault> {
        lines.into_iter().map(|line| self.find(line)).collect()
    }

    pub fn find(&mut self, wanted: &Line) -> Result<Found, Fault> {
        let line = match &wanted.chip {
            Some(GpioChip(path)) if path.contains('/') => on_chip(&open(Path::new(path))?, wanted)?,
            _ => self.chips.get_or_insert_with(Chips::list).find(wanted)?,
        };
        let chip = line.chip();
        let file = fs::metadata(chip.path()).map_err(|error| cannot_open(chip.path(), &error))?;
        let id = PinId {
            chip: (file.dev(), file.ino()),
            offset: line.offset(),
        };
        Ok(Found {
            id,
            line,
            name: wanted.to_string(),
        })
    }
}

impl Chips {
    fn list() -> Chips {
        let entries = fs::read_dir("/dev").into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("gpiochip"))
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        let mut chips = Chips {
            open: Vec::new(),
            fault: None,
        };
        for path in paths {
            match open(&path) {
                Ok(chip) => chips.open.push(chip),
                Err(fault) => chips.fault = chips.fault.or(Some(fault)),
            }
        }
        chips
    }

    fn find(&self, wanted: &Line) -> Result<gpio_cdev::Line, Fault> {
        let header = self
            .open
            .iter()
            .find(|chip| GpioChip::is_pi_header(chip.label()));
        let missing = |cause: String, remedy: &str| {
            self.fault
                .clone()
                .unwrap_or_else(|| Fault::new(cause, remedy))
        };
        match (&wanted.chip, &wanted.id) {
            (Some(GpioChip(name)), _) => {
                // The file's name counts too: a Pi 5 keeps `gpiochip4` as a link.
                let named = |chip: &&Chip| {
                    chip.name() == name || chip.label() == name || chip.path().ends_with(name)
                };
                let chip = self.open.iter().find(named).ok_or_else(|| {
                    missing(format!("there is no GPIO chip {name:?}"), LIST_CHIPS)
                })?;
                on_chip(chip, wanted)
            }
            (None, LineId::Offset(offset)) => {
                let cause = format!("line {offset} has no chip, as this is not a Raspberry Pi");
                on_chip(
                    header
                        .ok_or_else(|| missing(cause, "Set gpio-chip, or use the line's name."))?,
                    wanted,
                )
            }
            (None, LineId::Name(name)) => {
                if let Some(line) = header.and_then(|chip| named(chip, name)) {
                    return Ok(line);
                }
                let mut found = self.open.iter().filter_map(|chip| named(chip, name));
                let line = found.next().ok_or_else(|| {
                    missing(
                        format!("no GPIO chip has a line named {name:?}"),
                        LIST_LINES,
                    )
                })?;
                match found.find(|other| other.chip().name() != line.chip().name()) {
                    Some(_) => Err(Fault::new(
                        format!("several GPIO chips have a line named {name:?}"),
                        "Set gpio-chip to choose one.",
                    )),
                    None => Ok(line),
                }
            }
        }
    }
}

const LIST_CHIPS: &str = "`gpiodetect` lists the chips.";
const LIST_LINES: &str = "`gpioinfo` lists the lines.";

fn open(path: &Path) -> Result<Chip, Fault> {
    Chip::new(path).map_err(|error| cannot_open(path, &error))
}

fn cannot_open(path: &Path, error: &(dyn std::error::Error + 'static)) -> Fault {
    Fault::open(path, error, LIST_CHIPS)
}

fn on_chip(chip: &Chip, wanted: &Line) -> Result<gpio_cdev::Line, Fault> {
    let line = match &wanted.id {
        LineId::Offset(offset) => chip.lines().nth(*offset as usize),
        LineId::Name(name) => named(chip, name),
    };
    let cause = || format!("{} has no line {wanted}", chip.path().display());
    line.ok_or_else(|| Fault::new(cause(), LIST_LINES))
}

/// A BeagleBone adds the pin's function to its name, as in `P9_22 [spi0_sclk]`.
fn named(chip: &Chip, wanted: &str) -> Option<gpio_cdev::Line> {
    let matches = |name: &str| {
        let first_word = name.split_whitespace().next().unwrap_or(name);
        name == wanted || first_word.eq_ignore_ascii_case(wanted)
    };
    chip.lines().find(|line| {
        line.info()
            .is_ok_and(|info| info.name().is_some_and(matches))
    })
}

//! Finds the GPIO line that a name or number in the config stands for.

use std::{
    fs, io,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    rc::Rc,
};

use super::uapi::OpenChip;
use crate::daemon::wire::{
    fault::Fault,
    line::{GpioChip, Line, LineId},
};

const LIST_CHIPS: &str = "`gpiodetect` lists the chips.";
const LIST_LINES: &str = "`gpioinfo` lists the lines.";
const NO_HEADER: &str = "No chip is a Raspberry Pi's header; a Pi 5 needs a kernel that drives \
                         its RP1. On another board, `gpioinfo` lists the lines.";

/// Identifies a line, however it was spelt. A chip that is removed and returns counts as new.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PinId {
    /// The device and inode of the chip's file.
    pub chip: (u64, u64),
    pub offset: u32,
}

/// A line that exists, but has not been requested yet.
pub struct Found {
    pub id: PinId,
    pub(super) chip: Rc<OpenChip>,
    /// As the config has it.
    pub name: String,
}

impl Found {
    /// Its offset, if it is on a Raspberry Pi's header.
    pub fn on_pi_header(&self) -> Option<u32> {
        GpioChip::is_pi_header(&self.chip.label).then_some(self.id.offset)
    }
}

/// Finds the lines of one display. It opens the machine's chips once, and only if they are needed.
#[derive(Default)]
pub struct Finder {
    chips: Option<Chips>,
    /// The lines found so far, with their names.
    seen: Vec<(PinId, String)>,
}

impl Finder {
    pub fn find(&mut self, wanted: &Line) -> Result<Found, Fault> {
        let (chip, offset) = match &wanted.chip {
            Some(GpioChip(path)) if path.contains('/') => on_chip(&open(Path::new(path))?, wanted)?,
            _ => self.chips.get_or_insert_with(Chips::list).find(wanted)?,
        };
        let file = fs::metadata(&chip.path).map_err(|error| cannot_open(&chip.path, &error))?;
        let id = PinId {
            chip: (file.dev(), file.ino()),
            offset,
        };
        let name = wanted.to_string();
        if let Some((_, other)) = self.seen.iter().find(|(seen, _)| *seen == id) {
            return Err(Fault::new(
                format!("{other} and {name} are the same line"),
                "A line has one purpose; use another.",
            ));
        }
        self.seen.push((id, name.clone()));
        Ok(Found { id, chip, name })
    }
}

type ChipAndOffset = (Rc<OpenChip>, u32);

#[derive(Default)]
struct Chips {
    open: Vec<Rc<OpenChip>>,
    /// The first error met in listing, opening or searching them. It may hide what is wanted, so
    /// it is reported in place of "not found".
    fault: Option<Fault>,
}

impl Chips {
    fn list() -> Chips {
        let mut chips = Chips::default();
        let paths = chip_paths().map_err(|error| Fault::device("list /dev", &error));
        for path in chips.note(paths).unwrap_or_default() {
            let chip = chips.note(open(&path));
            chips.open.extend(chip);
        }
        chips
    }

    fn note<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.fault.get_or_insert(fault)).ok()
    }

    fn missing(&self, cause: String, remedy: &str) -> Fault {
        let fault = self.fault.clone();
        fault.unwrap_or_else(|| Fault::new(cause, remedy))
    }

    fn header(&self) -> Option<&Rc<OpenChip>> {
        let mut chips = self.open.iter();
        chips.find(|chip| GpioChip::is_pi_header(&chip.label))
    }

    fn find(&mut self, wanted: &Line) -> Result<ChipAndOffset, Fault> {
        let chip = match (&wanted.chip, &wanted.id) {
            (Some(GpioChip(name)), _) => {
                // The file's name counts too: a Pi 5 keeps `gpiochip4` as a link.
                let named = |chip: &&Rc<OpenChip>| {
                    chip.name == *name || chip.label == *name || chip.path.ends_with(name)
                };
                let missing =
                    || self.missing(format!("there is no GPIO chip {name:?}"), LIST_CHIPS);
                self.open.iter().find(named).ok_or_else(missing)?
            }
            (None, LineId::Offset(offset)) => self.header().ok_or_else(|| {
                self.missing(
                    format!("line {offset} has no chip, as none is a Raspberry Pi's header"),
                    "Set gpio-chip, or use the line's name.",
                )
            })?,
            (None, LineId::Name(name)) => return self.search(&wanted.id, name),
        };
        on_chip(chip, wanted)
    }

    /// Looks for a name on a Pi's header first, and then on every chip.
    fn search(&mut self, id: &LineId, name: &str) -> Result<ChipAndOffset, Fault> {
        if let Some(header) = self.header()
            && let Some(offset) = offset_on(header, id)?
        {
            return Ok((header.clone(), offset));
        }
        let mut found: Option<ChipAndOffset> = None;
        for chip in self.open.clone() {
            let Some(offset) = self.note(offset_on(&chip, id)).flatten() else {
                continue;
            };
            // Two files may be one chip.
            if found.get_or_insert((chip.clone(), offset)).0.name != chip.name {
                return Err(Fault::new(
                    format!("several GPIO chips have a line named {name:?}"),
                    "Set gpio-chip to choose one.",
                ));
            }
        }
        let cause = || format!("no GPIO chip has a line named {name:?}");
        let remedy = match (id.pi_offset(), self.header()) {
            (Some(_), None) => NO_HEADER,
            _ => LIST_LINES,
        };
        found.ok_or_else(|| self.missing(cause(), remedy))
    }
}

fn chip_paths() -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir("/dev")? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with("gpiochip") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

fn open(path: &Path) -> Result<Rc<OpenChip>, Fault> {
    let chip = OpenChip::open(path).map_err(|error| cannot_open(path, &error))?;
    Ok(Rc::new(chip))
}

fn cannot_open(path: &Path, error: &io::Error) -> Fault {
    Fault::open(path, error, LIST_CHIPS)
}

fn on_chip(chip: &Rc<OpenChip>, wanted: &Line) -> Result<ChipAndOffset, Fault> {
    let cause = || format!("{} has no line {wanted}", chip.path.display());
    let offset = offset_on(chip, &wanted.id)?.ok_or_else(|| Fault::new(cause(), LIST_LINES))?;
    Ok((chip.clone(), offset))
}

fn offset_on(chip: &OpenChip, id: &LineId) -> Result<Option<u32>, Fault> {
    let on_header = id
        .pi_offset()
        .filter(|_| GpioChip::is_pi_header(&chip.label));
    match (on_header, id) {
        (Some(offset), _) | (None, &LineId::Offset(offset)) => {
            Ok((offset < chip.lines).then_some(offset))
        }
        (None, LineId::Name(name)) => named(chip, name),
    }
}

fn named(chip: &OpenChip, wanted: &str) -> Result<Option<u32>, Fault> {
    let path = chip.path.display();
    let failed = |error| Fault::device(format_args!("read the line names of {path}"), &error);
    for offset in 0..chip.lines {
        let name = chip.line_info(offset).map_err(failed)?.name;
        // A BeagleBone adds the pin's function to its name, as in `P9_22 [spi0_sclk]`.
        let first_word = name.split_whitespace().next().unwrap_or_default();
        if name == wanted || first_word.eq_ignore_ascii_case(wanted) {
            return Ok(Some(offset));
        }
    }
    Ok(None)
}

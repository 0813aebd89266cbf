//! Output lines, set with one system call for each chip.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, Weak},
};

use gpio_cdev::{LineRequestFlags, MultiLineHandle};
use rustix::io::Errno;

use super::{
    Fault,
    fault::errno,
    lock,
    lookup::{Found, PinId},
};

/// The holder's name, as `gpioinfo` shows it.
pub const CONSUMER: &str = "dotmatrixd";

/// Lines of one chip that the kernel sets together.
struct Bank {
    handle: MultiLineHandle,
    names: String,
    levels: Mutex<Levels>,
}

struct Levels {
    wanted: Vec<u8>,
    /// Whether the pins may differ from `wanted`.
    stale: bool,
}

#[derive(Clone)]
pub struct Pin {
    bank: Arc<Bank>,
    index: usize,
}

/// Sets pins, with one call for each bank in which any changes. A failure on one bank does not
/// keep the others from being set.
pub fn set<'a>(levels: impl Iterator<Item = (&'a Pin, bool)> + Clone) -> Result<(), Fault> {
    for (pin, high) in levels.clone() {
        let mut bank = lock(&pin.bank.levels);
        bank.stale |= bank.wanted[pin.index] != u8::from(high);
        bank.wanted[pin.index] = high.into();
    }
    let mut outcome = Ok(());
    for (pin, _) in levels {
        outcome = outcome.and(pin.bank.commit());
    }
    outcome
}

impl Pin {
    pub fn set(&self, high: bool) -> Result<(), Fault> {
        set(std::iter::once((self, high)))
    }
}

impl Bank {
    fn commit(&self) -> Result<(), Fault> {
        let mut levels = lock(&self.levels);
        if levels.stale {
            let failed = |error| Fault::device(format_args!("set {}", self.names), &error);
            self.handle.set_values(&levels.wanted).map_err(failed)?;
            levels.stale = false;
        }
        Ok(())
    }
}

/// Takes lines as outputs, each at its first level. The pins come in the order of `lines`.
fn request(lines: &[(&Found, bool)]) -> Result<Vec<Pin>, Fault> {
    let mut by_chip: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (position, (found, _)) in lines.iter().enumerate() {
        by_chip.entry(found.id.chip).or_default().push(position);
    }
    let mut pins = BTreeMap::new();
    for positions in by_chip.into_values() {
        let members: Vec<&Found> = positions.iter().map(|&at| lines[at].0).collect();
        let wanted: Vec<u8> = positions.iter().map(|&at| lines[at].1.into()).collect();
        let offsets: Vec<u32> = members.iter().map(|found| found.id.offset).collect();
        let handle = members[0].line.chip().get_lines(&offsets);
        let handle =
            handle.and_then(|lines| lines.request(LineRequestFlags::OUTPUT, &wanted, CONSUMER));
        let bank = Arc::new(Bank {
            handle: handle.map_err(|error| refusal(&members, &error))?,
            names: names(&members),
            levels: Mutex::new(Levels {
                wanted,
                stale: false,
            }),
        });
        let indices = positions.into_iter().enumerate();
        pins.extend(indices.map(|(index, at)| {
            (
                at,
                Pin {
                    bank: bank.clone(),
                    index,
                },
            )
        }));
    }
    Ok(pins.into_values().collect())
}

fn names(lines: &[&Found]) -> String {
    let names: Vec<&str> = lines.iter().map(|found| found.name.as_str()).collect();
    format!(
        "line{} {}",
        if names.len() == 1 { "" } else { "s" },
        names.join(", ")
    )
}

/// Why the kernel would not give us `lines`.
pub fn refusal(lines: &[&Found], error: &gpio_cdev::Error) -> Fault {
    let fault = Fault::device(format_args!("take {}", names(lines)), error);
    let held = lines.iter().find_map(|found| {
        let info = found.line.info().ok().filter(|info| info.is_kernel())?;
        Some((
            &found.name,
            info.consumer().unwrap_or("the kernel").to_owned(),
        ))
    });
    match (errno(error), held) {
        (Some(Errno::BUSY), Some((name, holder))) => Fault::new(
            format!("line {name} is held by {holder:?}"),
            if holder == CONSUMER {
                "Another display has it, perhaps under another name; give each its own."
            } else {
                "Stop that program or driver, or use another line."
            },
        ),
        (Some(Errno::BUSY), None) => Fault::new(fault, "Check that no two of them are one line."),
        (Some(Errno::INVAL), _) => Fault::new(
            fault,
            "The kernel may lack CONFIG_GPIO_CDEV_V1, or the pin may have another function.",
        ),
        _ => fault,
    }
}

/// The LOAD or CE lines of one display. They are active low.
pub struct Selects(Vec<Pin>);

impl Selects {
    pub fn claim(lines: &[Found]) -> Result<Selects, Fault> {
        request(&lines.iter().map(|found| (found, true)).collect::<Vec<_>>()).map(Selects)
    }

    /// Runs `action` with these modules selected.
    pub fn during(
        &self,
        modules: &[usize],
        action: impl FnOnce() -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        pulse_low(
            modules.iter().filter_map(|&module| self.0.get(module)),
            action,
        )
    }
}

/// Runs `action` with `pins` low, and raises them again whatever happens.
pub fn pulse_low<'a>(
    pins: impl Iterator<Item = &'a Pin> + Clone,
    action: impl FnOnce() -> Result<(), Fault>,
) -> Result<(), Fault> {
    let set_all = |high| set(pins.clone().map(move |pin| (pin, high)));
    let done = set_all(false).and_then(|()| action());
    let raised = set_all(true);
    if raised.is_err() {
        // A strobe left low would take in what is meant for other modules.
        set_all(true).ok();
    }
    done.and(raised)
}

/// Bus lines that some display holds. The kernel gives a line out only once, even to its holder.
#[derive(Default)]
pub struct SharedLines(Mutex<BTreeMap<PinId, (Weak<Bank>, usize)>>);

impl SharedLines {
    /// Joins the holders of `lines`, and requests the rest at their first levels. The caller has
    /// the turn on all of them.
    pub fn claim(&self, lines: &[(&Found, bool)]) -> Result<Vec<Pin>, Fault> {
        let held = |(found, _): &(&Found, bool)| {
            let (bank, index) = lock(&self.0).get(&found.id)?.clone();
            Some(Pin {
                bank: bank.upgrade()?,
                index,
            })
        };
        let held: Vec<Option<Pin>> = lines.iter().map(held).collect();
        let missing = lines.iter().zip(&held).filter(|(_, pin)| pin.is_none());
        let mut new = request(&missing.map(|(line, _)| *line).collect::<Vec<_>>())?.into_iter();
        let pins: Vec<Pin> = held
            .into_iter()
            .filter_map(|pin| pin.or_else(|| new.next()))
            .collect();

        let mut known = lock(&self.0);
        known.retain(|_, (bank, _)| bank.strong_count() > 0);
        for ((found, _), pin) in lines.iter().zip(&pins) {
            known.insert(found.id, (Arc::downgrade(&pin.bank), pin.index));
        }
        Ok(pins)
    }
}

//! Lines of one chip that are set together.

use std::io;

use rustix::io::Errno;

use super::{
    lookup::Found,
    uapi::{CONSUMER, Request},
};
use crate::daemon::wire::fault::Fault;

/// Bit n of a set of levels is for the nth line.
pub struct Outputs {
    request: Request,
    count: usize,
    names: String,
    /// Unknown after a failure.
    levels: Option<u64>,
}

impl Outputs {
    /// `lines` are from 1 to 64 lines of one chip.
    pub fn claim(lines: &[&Found], levels: u64) -> Result<Outputs, Fault> {
        let offsets: Vec<u32> = lines.iter().map(|found| found.id.offset).collect();
        let names: Vec<&str> = lines.iter().map(|found| found.name.as_str()).collect();
        let plural = if names.len() == 1 { "" } else { "s" };
        let names = format!("line{plural} {}", names.join(", "));
        let request = lines[0].chip.request(&offsets, levels);
        Ok(Outputs {
            request: request.map_err(|error| refusal(lines, &names, &error))?,
            count: lines.len(),
            names,
            levels: Some(levels),
        })
    }

    /// Makes no call if the lines have these levels already.
    pub fn set(&mut self, levels: u64) -> Result<(), Fault> {
        if self.levels.take() != Some(levels) {
            let failed = |error| Fault::device(format_args!("set {}", self.names), &error);
            self.request.set(levels, self.count).map_err(failed)?;
        }
        self.levels = Some(levels);
        Ok(())
    }

    /// Sets every line high, and tries twice: a module whose strobe stayed low would receive what
    /// is meant for other modules.
    pub fn raise(&mut self) -> Result<(), Fault> {
        self.set(u64::MAX).inspect_err(|_| drop(self.set(u64::MAX)))
    }
}

/// Why the kernel would not give us `lines`.
fn refusal(lines: &[&Found], names: &str, error: &io::Error) -> Fault {
    let fault = Fault::device(format_args!("take {names}"), error);
    let held = lines.iter().find_map(|found| {
        let holder = found.chip.line_info(found.id.offset).ok()?.holder?;
        Some((&found.name, holder))
    });
    match (Errno::from_io_error(error), held) {
        (Some(Errno::BUSY), Some((name, holder))) => {
            let remedy = if holder == CONSUMER {
                "Another display has it, perhaps under another name; give each its own."
            } else {
                "Stop that program or driver, or use another line."
            };
            let holder = if holder.is_empty() {
                "the kernel"
            } else {
                &holder
            };
            Fault::new(format!("line {name} is held by {holder:?}"), remedy)
        }
        (Some(Errno::INVAL), _) => Fault::new(
            fault,
            "The device tree may give the pin another function; free it, or use another line.",
        ),
        _ => fault,
    }
}

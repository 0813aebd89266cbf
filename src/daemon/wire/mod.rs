//! From words to pins: the only code that touches devices.
//!
//! Each display has a [`Worker`] thread, which owns its [`Link`] and its shadow. Displays that
//! share an SPI controller or a line take turns, and are otherwise independent.

mod chip_select;
mod emulated;
mod fault;
mod gpio;
mod lookup;
mod parallel;
mod reset;
mod serial;
mod spi;
mod turns;
mod wiring;
mod worker;

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

pub use emulated::SharedEmulator;
pub use fault::Fault;
pub use wiring::{Bus, GpioChip, Line, LineId, Wiring};
pub use worker::{Job, Target, Worker};

use crate::daemon::chip::Burst;

/// The open devices of one display.
trait Link {
    /// Whether one burst may address several modules.
    fn broadcasts(&self) -> bool {
        true
    }

    /// Even if it fails, it tries to leave every strobe high.
    fn send(&mut self, burst: &Burst) -> Result<(), Fault>;

    /// Sends bursts for different modules, in whatever order suits the link.
    fn send_all(&mut self, bursts: &[Burst]) -> Result<(), Fault> {
        bursts.iter().try_for_each(|burst| self.send(burst))
    }
}

/// What the displays of one daemon have in common.
#[derive(Default)]
pub struct Commons {
    turns: turns::Turns,
    lines: gpio::SharedLines,
    resets: reset::Resets,
}

/// A display's link, with what it shares.
struct Connection {
    link: Box<dyn Link>,
    shares: Vec<turns::Resource>,
    _reset: Option<Arc<reset::Reset>>,
}

impl Commons {
    /// Opens the devices of `wiring` with every strobe high, and pulses RST if that is safe.
    fn connect(&self, wiring: &Wiring) -> Result<Connection, Fault> {
        let mut finder = lookup::Finder::default();
        let common = finder.find_all(wiring.bus.common_lines())?;
        let selects = finder.find_all(wiring.bus.select_lines())?;
        let reset = wiring
            .reset
            .as_ref()
            .map(|line| finder.find(line))
            .transpose()?;

        let controllers = wiring
            .bus
            .spi_paths()
            .iter()
            .map(|path| spi::controller(path));
        let lines = common.iter().map(|line| turns::Resource::Line(line.id));
        let shares: Vec<_> = controllers
            .map(turns::Resource::Controller)
            .chain(lines)
            .collect();
        let turn = self.turns.take(&shares);

        // With the selects high first, no module listens while the other lines take a level.
        let selects = gpio::Selects::claim(&selects)?;
        let link: Box<dyn Link> = match &wiring.bus {
            Bus::ChipSelect { paths, speed_hz } => Box::new(chip_select::open(paths, *speed_hz)?),
            Bus::SpiLoad { path, speed_hz, .. } => {
                Box::new(serial::on_spi(path, *speed_hz, selects)?)
            }
            Bus::BitBang { speed_hz, .. } => {
                Box::new(serial::on_gpio(&self.lines, &common, *speed_hz, selects)?)
            }
            Bus::Parallel { .. } => Box::new(parallel::open(&self.lines, &common, selects)?),
        };
        drop(turn);

        let _reset = reset.map(|line| {
            let _turn = self.turns.take(&[turns::Resource::Line(line.id)]);
            self.resets.claim(&line)
        });
        let _reset = _reset.transpose()?;
        Ok(Connection {
            link,
            shares,
            _reset,
        })
    }
}

/// Waits for a time far too short to sleep.
fn spin(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {
        std::hint::spin_loop();
    }
}

/// A panic ends the daemon, so a poisoned lock needs no care.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

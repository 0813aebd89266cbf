//! Opens the devices that a wiring names.

use std::time::Duration;

use super::{
    arbiter::{Arbiter, Grant, Resource},
    chip_select::ChipSelects,
    daisy_chain::DaisyChain,
    fault::Fault,
    gpio::{Finder, Found, Selects, SharedLine, SharedLines},
    parallel::Parallel,
    serial::Serial,
    shifter::Shifter,
    spi::{self, ChipSelect},
    transport::Transport,
    wait::spin,
    wiring::{Role, Scheme, Wiring, spi_pins_warning},
};

/// The modules need RST low for 600 ns, and 300 ns after. The rest is for a capacitor on the line.
const RESET_PULSE: Duration = Duration::from_micros(100);

/// What the displays of one daemon have in common.
#[derive(Default)]
pub struct SharedDevices {
    arbiter: Arbiter,
    lines: SharedLines,
}

/// A display's transport, with what it shares.
pub struct Connection {
    pub transport: Box<dyn Transport>,
    pub shares: Vec<Resource>,
    /// Stays high for as long as it is held.
    _reset: Option<SharedLine>,
}

impl Connection {
    pub fn unshared(transport: impl Transport + 'static) -> Connection {
        Connection {
            transport: Box::new(transport),
            shares: vec![],
            _reset: None,
        }
    }
}

impl SharedDevices {
    pub(super) fn acquire(&self, shares: &[Resource]) -> Grant<'_> {
        self.arbiter.acquire(shares)
    }

    /// Opens the devices of `wiring` with every strobe high, and pulses RST if that is safe.
    /// It calls `warn` before it takes a line that has a lasting side effect.
    pub(super) fn connect(
        &self,
        wiring: &Wiring,
        warn: impl FnOnce(String),
    ) -> Result<Connection, Fault> {
        let Wiring { scheme, reset } = wiring;
        let mut finder = Finder::default();
        let (roles, common): (Vec<_>, Vec<_>) = scheme.common_lines().into_iter().unzip();
        let common = finder.find_all(&common)?;
        let selects = finder.find_all(&Vec::from_iter(scheme.select_lines()))?;
        let reset = finder.find_all(&Vec::from_iter(reset))?;
        let all = common.iter().chain(&selects).chain(&reset);
        spi_pins_warning(all.filter_map(Found::on_pi_header)).map(warn);

        let controllers = scheme.spi_paths().iter().map(|path| spi::controller(path));
        let shares: Vec<_> = controllers
            .map(Resource::Controller)
            .chain(common.iter().map(|line| Resource::Line(line.id)))
            .collect();
        let grant = self.acquire(&shares);
        // With the selects high first, no module listens while the other lines take a level.
        let selects = Selects::claim(&selects)?;
        let claim = |(line, role)| self.lines.claim(line, role);
        let common = common.iter().zip(roles).map(claim);
        let transport = open(scheme, common.collect::<Result<_, _>>()?, selects)?;
        drop(grant);

        Ok(Connection {
            transport,
            shares,
            _reset: reset.first().map(|line| self.reset(line)).transpose()?,
        })
    }

    /// Takes RST, and pulses it unless another display holds it: that one is lit already.
    fn reset(&self, found: &Found) -> Result<SharedLine, Fault> {
        let _grant = self.acquire(&[Resource::Line(found.id)]);
        if let Some(held) = self.lines.join(found, Role::Reset) {
            return Ok(held);
        }
        let line = self.lines.claim(found, Role::Reset)?;
        line.pulse_low(RESET_PULSE)?;
        spin(RESET_PULSE);
        Ok(line)
    }
}

/// `common` is in the order of [`Scheme::common_lines`].
fn open(
    scheme: &Scheme,
    common: Vec<SharedLine>,
    selects: Selects,
) -> Result<Box<dyn Transport>, Fault> {
    let line = |index: usize| common[index].clone();
    Ok(match scheme {
        Scheme::ChipSelect { paths, speed_hz } => Box::new(ChipSelects::open(paths, *speed_hz)?),
        Scheme::SpiLoad { path, speed_hz, .. } => Box::new(Serial {
            shifter: Shifter::Spi(spi::Device::open(path, *speed_hz, ChipSelect::Unused)?),
            loads: selects,
        }),
        Scheme::BitBang { speed_hz, .. } => Box::new(Serial {
            shifter: Shifter::bit_bang(line(0), line(1), *speed_hz),
            loads: selects,
        }),
        Scheme::Parallel { .. } => Box::new(Parallel {
            write: line(0),
            inputs: common[1..].to_vec(),
            enables: selects,
        }),
        Scheme::DaisySpi { path, speed_hz, .. } => Box::new(DaisyChain {
            shifter: Shifter::Spi(spi::Device::open(path, *speed_hz, ChipSelect::Wired)?),
            register_select: line(0),
            enable: selects,
        }),
        Scheme::DaisyBitBang { speed_hz, .. } => Box::new(DaisyChain {
            shifter: Shifter::bit_bang(line(0), line(1), *speed_hz),
            register_select: line(2),
            enable: selects,
        }),
    })
}

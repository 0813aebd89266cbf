//! Opens the devices that a wiring names.

use std::time::Duration;

use super::{
    arbiter::{Arbiter, Grant, Resource},
    fault::Fault,
    gpio::{Finder, Found, Selects, SharedLine, SharedLines},
    role::Role,
    scheme::Devices,
    spi,
    transport::Transport,
    wait::spin,
    wiring::{Wiring, spi_pins_warning},
};

/// The modules need RST low for 600 ns, and 300 ns after. The rest is for a capacitor on the line.
const RESET_PULSE: Duration = Duration::from_micros(100);

/// The SPI controllers and lines that a daemon's displays may share.
#[derive(Default)]
pub struct SharedDevices {
    arbiter: Arbiter,
    lines: SharedLines,
}

/// A display's transport, and the resources that it may share with other displays.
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
        let mut finder = Finder::default();
        let (mut shared, mut selects) = (Vec::new(), Vec::new());
        for (role, line) in &wiring.lines {
            match role {
                Role::Select => selects.push(finder.find(line)?),
                _ => shared.push((*role, finder.find(line)?)),
            }
        }
        let reset = wiring.reset.as_ref().map(|line| finder.find(line));
        let reset = reset.transpose()?;
        let shared_lines = shared.iter().map(|(_, line)| line);
        let all = shared_lines.clone().chain(&selects).chain(&reset);
        spi_pins_warning(all.filter_map(Found::on_pi_header)).map(warn);

        let controllers = wiring.paths.iter().map(|path| spi::controller(path));
        let shares: Vec<_> = controllers
            .map(Resource::Controller)
            .chain(shared_lines.map(|line| Resource::Line(line.id)))
            .collect();
        let grant = self.acquire(&shares);
        // The select lines go high first, so that no module listens while the others change.
        let selects = Selects::claim(&selects)?;
        let claim = |(role, line): &(Role, Found)| Ok((*role, self.lines.claim(line, *role)?));
        let transport = (wiring.scheme.open)(Devices {
            paths: &wiring.paths,
            addresses: &wiring.addresses,
            speed_hz: wiring.speed_hz,
            shared: shared.iter().map(claim).collect::<Result<_, Fault>>()?,
            selects,
        })?;
        drop(grant);

        Ok(Connection {
            transport,
            shares,
            _reset: reset.map(|line| self.reset(&line)).transpose()?,
        })
    }

    /// Requests RST and pulses it, unless another display holds it: a pulse would blank that one.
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

//! What a chain of modules is known to hold.

use super::stages::{Stages, by_module, by_stage};
use super::{burst::Burst, chain::Chain, hcms, is31fl3730, max7219, parallel, serial};
use crate::common::part::Protocol;
use crate::daemon::frame::Frame;

/// The shadow framebuffer of a chain.
pub struct Shadow {
    chain: Chain,
    /// The frame that the modules hold, if known.
    held: Option<Frame>,
}

impl Shadow {
    /// A shadow of modules that may hold anything.
    pub fn unknown(chain: Chain) -> Shadow {
        Shadow { chain, held: None }
    }

    /// Calls `send` with the bursts that make the modules show `frame`. With `rewrite`, they
    /// include what has not changed. If `send` fails, the modules' content becomes unknown.
    ///
    /// `broadcast` says whether one burst can address several modules. Within one call to `send`,
    /// bursts for different modules may be interleaved.
    pub fn update<E>(
        &mut self,
        frame: &Frame,
        rewrite: bool,
        broadcast: bool,
        mut send: impl FnMut(&[Burst]) -> Result<(), E>,
    ) -> Result<(), E> {
        let held = self.held.take();
        let (old, chain) = (held.as_ref(), &self.chain);
        let mut send_stages = |modules: Vec<Stages>| {
            if broadcast {
                return by_stage(modules).iter().try_for_each(|stage| send(stage));
            }
            // The LED limit applies only above the safe level. Going down to that level, every
            // module dims before any gains a dot. Going up, all lose their dots before any
            // brightens.
            let limited = |frame: &Frame| frame.brightness() > chain.safe_percent();
            let in_step = old.is_some_and(|old| limited(old) != limited(frame));
            by_module(modules, in_step)
                .chunks(1)
                .try_for_each(&mut send)
        };
        match chain.chip().protocol {
            Protocol::Serial => {
                let stages = |(family, cells)| {
                    serial::stages(old, frame, cells, rewrite, family, chain.quirks)
                };
                send_stages(chain.modules().map(stages).collect())?;
            }
            Protocol::Parallel => {
                let stages = |(_, cells)| parallel::stages(old, frame, cells, rewrite);
                send_stages(chain.modules().map(stages).collect())?;
            }
            Protocol::Hcms => {
                send(&hcms::encode_update(old, frame, rewrite))?;
            }
            Protocol::Max7219 => send(&max7219::encode_update(old, frame, rewrite, chain.layout))?,
            Protocol::Is31fl3730 => send(&is31fl3730::encode_update(old, frame, rewrite))?,
        }
        self.held = Some(frame.clone());
        Ok(())
    }
}

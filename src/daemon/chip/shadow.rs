//! What a chain of modules is known to hold.

use std::ops::Range;

use super::stages::{Stages, by_module, by_stage};
use super::{burst::Burst, chain::Chain, hcms, parallel, serial};
use crate::common::part::{Family, Protocol};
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

    /// Brings the modules to `frame` through `send`, and writes all of it again if `rewrite`.
    /// If `send` fails, the modules may hold anything.
    ///
    /// `broadcast` tells whether one burst can reach several modules. The bursts of one call to
    /// `send` are for different modules, and may be interleaved.
    pub fn update<E>(
        &mut self,
        frame: &Frame,
        rewrite: bool,
        broadcast: bool,
        send: impl FnMut(&[Burst]) -> Result<(), E>,
    ) -> Result<(), E> {
        let held = self.held.take();
        let old = held.as_ref();
        let protocol = self.chain.chip().protocol;
        let stages = |(family, cells): (&Family, Range<usize>)| match protocol {
            Protocol::Parallel => parallel::stages(old, frame, cells, rewrite),
            _ => serial::stages(old, frame, cells, rewrite, family, self.chain.quirks),
        };
        let modules = || self.chain.modules().map(stages).collect();
        if protocol == Protocol::Hcms {
            let bursts = hcms::reach(old, frame, rewrite);
            bursts.chunks(1).try_for_each(send)?;
        } else if broadcast {
            let stages: [Vec<Burst>; 3] = by_stage(modules());
            stages.iter().map(Vec::as_slice).try_for_each(send)?;
        } else {
            // Across the LED limit, every module dims before any gains a dot, and the reverse.
            let limited = |frame: &Frame| frame.brightness() > self.chain.safe_percent();
            let across_limit = old.is_some_and(|old| limited(old) != limited(frame));
            let modules: Vec<Stages> = modules();
            by_module(modules, across_limit)
                .chunks(1)
                .try_for_each(send)?;
        }
        self.held = Some(frame.clone());
        Ok(())
    }
}

//! What a chain of modules is known to hold, and the order in which to change it.

use super::{Chain, Word, parallel, serial};
use crate::common::frame::Frame;
use crate::common::part::{Level, Protocol};

/// One module's words: before its RAM changes, the RAM itself, and afterwards.
pub(super) type Stages = [Vec<Word>; 3];

/// Words that go to one module, or to several at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Burst {
    pub modules: Vec<usize>,
    pub words: Vec<Word>,
}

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
        let old = self.held.take();
        let modules = self.stages(old.as_ref(), frame, rewrite);
        if broadcast {
            by_stage(modules)
                .iter()
                .map(Vec::as_slice)
                .try_for_each(send)?;
        } else {
            // Across the LED limit, every module dims before any gains a dot, and the reverse.
            let limited = |frame: &Frame| frame.level.is_some_and(Level::is_limited);
            let across_limit = old.is_some_and(|old| limited(&old) != limited(frame));
            by_module(modules, across_limit)
                .chunks(1)
                .try_for_each(send)?;
        }
        self.held = Some(frame.clone());
        Ok(())
    }

    fn stages(&self, old: Option<&Frame>, new: &Frame, rewrite: bool) -> Vec<Stages> {
        let quirks = self.chain.quirks;
        let stages = self.chain.modules().map(|(family, cells)| {
            let (mut stages, again) = if family.protocol == Protocol::Parallel {
                let memory = |frame| parallel::Memory::showing(frame, cells.clone());
                let new = memory(new);
                (
                    new.reach(old.map(memory).as_ref()),
                    rewrite.then(|| new.rewrite()),
                )
            } else {
                let memory = |frame| serial::Memory::showing(frame, cells.clone());
                let new = memory(new);
                let stages = new.reach(old.map(memory).as_ref(), family, quirks);
                (stages, rewrite.then(|| new.rewrite(family, quirks)))
            };
            stages[2].extend(again.into_iter().flatten());
            stages
        });
        stages.collect()
    }
}

/// Each stage's bursts, in which neighbours that need the same words get them together.
fn by_stage(mut modules: Vec<Stages>) -> [Vec<Burst>; 3] {
    std::array::from_fn(|stage| {
        let mut bursts: Vec<Burst> = Vec::new();
        for (module, stages) in modules.iter_mut().enumerate() {
            let words = std::mem::take(&mut stages[stage]);
            match bursts.last_mut() {
                _ if words.is_empty() => {}
                Some(last) if last.words == words => last.modules.push(module),
                _ => bursts.push(Burst {
                    modules: vec![module],
                    words,
                }),
            }
        }
        bursts
    })
}

/// Bursts for one module each, and as few as can be: stage by stage only if `in_step`.
fn by_module(modules: Vec<Stages>, in_step: bool) -> Vec<Burst> {
    let mut pieces: Vec<(usize, usize, Vec<Word>)> = Vec::new();
    for (module, stages) in modules.into_iter().enumerate() {
        let stages = stages
            .into_iter()
            .enumerate()
            .filter(|(_, words)| !words.is_empty());
        pieces.extend(stages.map(|(stage, words)| (stage, module, words)));
    }
    if in_step {
        pieces.sort_by_key(|&(stage, ..)| stage);
    }
    let mut bursts: Vec<Burst> = Vec::new();
    for (_, module, words) in pieces {
        match bursts.last_mut() {
            Some(last) if last.modules == [module] => last.words.extend(words),
            _ => bursts.push(Burst {
                modules: vec![module],
                words,
            }),
        }
    }
    bursts
}

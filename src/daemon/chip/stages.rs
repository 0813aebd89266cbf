//! The order in which the modules of a chain get their words.

use super::burst::{Burst, Word};

/// One module's words in three stages: those before the RAM writes, the RAM writes, and those
/// after.
pub type Stages = [Vec<Word>; 3];

/// The bursts of each stage. Neighbouring modules that need the same words share a burst.
pub fn by_stage(mut modules: Vec<Stages>) -> [Vec<Burst>; 3] {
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

/// As few bursts as possible, each for one module. With `in_step`, every module finishes a stage
/// before any begins the next.
pub fn by_module(modules: Vec<Stages>, in_step: bool) -> Vec<Burst> {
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

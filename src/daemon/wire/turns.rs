//! Fair turns on whatever displays share.

use std::{
    path::PathBuf,
    sync::{Condvar, Mutex},
};

use super::{lock, lookup::PinId};

#[derive(Clone, Debug, PartialEq)]
pub enum Resource {
    Controller(PathBuf),
    Line(PinId),
}

/// A queue in which each waits only for those ahead that need one of the same resources. It is
/// first come, first served, so a busy display cannot starve its neighbour.
#[derive(Default)]
pub struct Turns {
    queue: Mutex<Vec<(u64, Vec<Resource>)>>,
    moved: Condvar,
}

/// The use of some resources, until dropped.
pub struct Turn<'a> {
    turns: &'a Turns,
    number: u64,
}

impl Turns {
    pub fn take(&self, needs: &[Resource]) -> Turn<'_> {
        let mut queue = lock(&self.queue);
        let number = queue.last().map_or(0, |(last, _)| last + 1);
        queue.push((number, needs.to_vec()));
        drop(self.moved.wait_while(queue, |queue| {
            let ahead = queue.iter().take_while(|(other, _)| *other != number);
            ahead
                .flat_map(|(_, theirs)| theirs)
                .any(|resource| needs.contains(resource))
        }));
        Turn {
            turns: self,
            number,
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut queue = lock(&self.turns.queue);
        queue.retain(|(number, _)| *number != self.number);
        if !queue.is_empty() {
            self.turns.moved.notify_all();
        }
    }
}

//! Gives one display at a time the use of a shared SPI controller or GPIO line.

use std::{
    path::PathBuf,
    sync::{Condvar, Mutex},
};

use super::gpio::PinId;
use crate::common::mutex::lock;

#[derive(Clone, Debug, PartialEq)]
pub enum Resource {
    Controller(PathBuf),
    Line(PinId),
}

/// A queue in which a display waits only for those ahead that need one of its resources. It is
/// first come, first served, so a busy display cannot starve its neighbour.
#[derive(Default)]
pub struct Arbiter {
    queue: Mutex<Vec<(u64, Vec<Resource>)>>,
    moved: Condvar,
}

/// The sole use of some resources, until dropped.
pub struct Grant<'a> {
    arbiter: &'a Arbiter,
    number: u64,
}

impl Arbiter {
    pub fn acquire(&self, needs: &[Resource]) -> Grant<'_> {
        let mut queue = lock(&self.queue);
        let number = queue.last().map_or(0, |(last, _)| last + 1);
        queue.push((number, needs.to_vec()));
        drop(self.moved.wait_while(queue, |queue| {
            let ahead = queue.iter().take_while(|(other, _)| *other != number);
            ahead
                .flat_map(|(_, theirs)| theirs)
                .any(|resource| needs.contains(resource))
        }));
        Grant {
            arbiter: self,
            number,
        }
    }
}

impl Drop for Grant<'_> {
    fn drop(&mut self) {
        let mut queue = lock(&self.arbiter.queue);
        queue.retain(|(number, _)| *number != self.number);
        if !queue.is_empty() {
            self.arbiter.moved.notify_all();
        }
    }
}

//! Which layer has each cell, and what happens when that changes.

use std::ops::Range;

use super::{Scene, Time, layer::Layer, scroll::divide};
use crate::common::setting::Transition;
use crate::daemon::frame::Cell;

/// Tells what a cell shows from all else that it could: a message's serial, if it is not the
/// resting content, and the edition of the text.
type Origin = (Option<u64>, Option<u64>);

/// The picture before a change, from which transitions start.
pub struct Outgoing {
    cells: Vec<Cell>,
    origins: Vec<Origin>,
}

/// All that blinks on a display does so in step.
#[derive(Default)]
pub struct Blinking {
    /// When the first lit half began.
    since: Time,
    /// The visible texts that blink: each one's serial, if it is a message's, and its edition.
    texts: Vec<(Option<u64>, u64)>,
}

impl Scene {
    /// `None` if the next change cannot concern a transition. It may bring the one that is `named`.
    pub(super) fn outgoing(&self, named: Option<Transition>) -> Option<Outgoing> {
        let of_messages = self.messages.all().iter().map(|it| it.layer.transition());
        let mut all = of_messages.chain([self.settings.transition]).chain(named);
        let concerned = self.transitions.began().is_some() || all.any(|it| it != Transition::None);
        concerned.then(|| Outgoing {
            cells: self.moving_cells(),
            origins: (0..self.owners.len()).map(|at| self.origin(at)).collect(),
        })
    }

    /// Works out who has each cell. What is covered stands still until it shows again.
    pub(super) fn recompose(&mut self, before: Option<Outgoing>) {
        self.messages.assign(&mut self.owners, self.now);
        self.resting.run(self.owners.contains(&None), self.now);
        self.restart_blinking();
        self.overloaded.take();
        if let Some(before) = before {
            self.play_transitions(&before);
        }
    }

    /// Whatever arrives blinking starts lit, or it might be gone before it is ever seen.
    fn restart_blinking(&mut self) {
        let texts = runs(&self.owners, 0).filter_map(|(owner, _)| {
            Some((self.serial(owner), self.layer(owner).blinking_text()?))
        });
        let texts = Vec::from_iter(texts);
        if texts.iter().any(|text| !self.blinking.texts.contains(text)) {
            self.blinking.since = self.now;
        }
        self.blinking.texts = texts;
    }

    fn play_transitions(&mut self, before: &Outgoing) {
        let plain = self.plain_cells();
        // For each cell that got other content, the layer that it came from.
        let arrivals = Vec::from_iter((0..plain.len()).map(|position| {
            (self.origin(position) != before.origins[position]).then_some(self.owners[position])
        }));
        for (arrival, cells) in runs(&arrivals, 0) {
            if let Some(owner) = arrival {
                let (transition, pictures) =
                    (self.layer(owner).transition(), (&*before.cells, &*plain));
                self.transitions.play(transition, cells, pictures, self.now);
            }
        }
    }

    fn origin(&self, position: usize) -> Origin {
        let owner = self.owners[position];
        (self.serial(owner), self.layer(owner).edition_at(position))
    }

    fn serial(&self, owner: Option<usize>) -> Option<u64> {
        owner.map(|index| self.messages.all()[index].serial)
    }

    fn layer(&self, owner: Option<usize>) -> &Layer {
        owner.map_or(&self.resting, |index| &self.messages.all()[index].layer)
    }

    /// Splits `cells` into runs that show one layer each.
    pub(super) fn layers_in(
        &self,
        cells: Range<usize>,
    ) -> impl Iterator<Item = (&Layer, Range<usize>)> {
        runs(&self.owners[cells.clone()], cells.start).map(|(owner, run)| (self.layer(owner), run))
    }

    /// The layer of each run of cells.
    pub(super) fn visible_layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers_in(0..self.owners.len()).map(|(layer, _)| layer)
    }

    /// While something blinks: whether it is dark now, and when that changes.
    pub(super) fn blink_phase(&self) -> Option<(bool, Time)> {
        self.blinking.texts.first()?;
        let half = self.settings.blink_period / 2;
        let (halves, into) = divide(self.now.saturating_sub(self.blinking.since), half);
        Some((halves % 2 == 1, self.now + half - into))
    }
}

/// Each run of equal items, and its positions if the first item is at `start`.
fn runs<T: Copy + PartialEq>(items: &[T], start: usize) -> impl Iterator<Item = (T, Range<usize>)> {
    items.chunk_by(|a, b| a == b).scan(start, |end, run| {
        let start = std::mem::replace(end, *end + run.len());
        Some((run[0], start..*end))
    })
}

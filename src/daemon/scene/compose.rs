//! Decides which layer owns each cell, and starts blinking and transitions when that changes.

use std::ops::Range;

use super::{Scene, Time, layer::Layer, scroll::divide};
use crate::common::dots::Column;
use crate::common::setting::Transition;

/// Identifies the content at one place, so that a change can be detected: the message's serial (`None` for
/// the resting content) and the version of its text (`None` in a progress bar).
type ContentId = (Option<u64>, Option<u64>);

/// The display before a change. Transitions start from this.
pub struct Outgoing {
    picture: Vec<Column>,
    content_ids: Vec<ContentId>,
}

/// The blink phase, which everything on a display shares.
#[derive(Default)]
pub struct Blinking {
    /// When the first lit half-period began.
    since: Time,
    /// The message serial (`None` for the resting text) and version of each visible blinking text.
    texts: Vec<(Option<u64>, u64)>,
}

impl Scene {
    /// Captures the display before a change, or returns `None` if no transition can be affected.
    /// `named` is the transition that the change itself specifies.
    pub(super) fn capture_outgoing(&self, named: Option<Transition>) -> Option<Outgoing> {
        let of_messages = self.messages.all().iter().map(|it| it.layer.transition());
        let mut all = of_messages.chain([self.settings.transition]).chain(named);
        let affected = self.transitions.began().is_some() || all.any(|it| it != Transition::None);
        affected.then(|| Outgoing {
            picture: self.moving_picture(),
            content_ids: self.content_ids(),
        })
    }

    /// Assigns each cell to a layer. A covered layer is paused until it is visible again.
    pub(super) fn recompose(&mut self, before: Option<Outgoing>) {
        self.messages.assign(&mut self.owners, self.now);
        self.resting.run(self.owners.contains(&None), self.now);
        self.restart_blinking();
        self.overloaded.take();
        self.showing.take();
        if let Some(before) = before {
            self.play_transitions(&before);
        }
    }

    /// Restarts the blink phase for a new blinking text, which might otherwise end while unlit.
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
        let (target, geometry) = (self.target_picture(), self.panel.chain.geometry());
        // For each place whose content changed, the owner of the new content.
        let ids = self.content_ids().into_iter().zip(&before.content_ids);
        let arrivals = Vec::from_iter(ids.enumerate().map(|(place, (new, old))| {
            (new != *old).then(|| self.owners[place * geometry.grid() / geometry.pitch()])
        }));
        for (arrival, places) in runs(&arrivals, 0) {
            let Some(layer) = arrival.map(|owner| self.layer(owner)) else {
                continue;
            };
            let columns = places.start * geometry.grid()..places.end * geometry.grid();
            let pictures = (&*before.picture, &*target);
            match layer.transition() {
                Transition::None => self.transitions.stop(&columns),
                Transition::Slide => self.transitions.slide(columns, &before.picture, self.now),
                Transition::Roll => {
                    let boundaries = layer.layout(self.now).roll_boundaries(columns.clone());
                    self.transitions
                        .roll(columns, &boundaries, pictures, self.now);
                }
            }
        }
    }

    /// One for each place where a character can rest.
    fn content_ids(&self) -> Vec<ContentId> {
        let grid = self.panel.chain.geometry().grid();
        let mut ids = Vec::with_capacity(self.width() / grid);
        for (owner, cells) in runs(&self.owners, 0) {
            let (serial, layer) = (self.serial(owner), self.layer(owner));
            let bar = layer.layout(self.now).bar;
            let id = |column| (serial, (!bar.contains(&column)).then(|| layer.version()));
            ids.extend(self.columns_of(cells).step_by(grid).map(id));
        }
        ids
    }

    fn serial(&self, owner: Option<usize>) -> Option<u64> {
        owner.map(|index| self.messages.all()[index].serial)
    }

    pub(super) fn layer(&self, owner: Option<usize>) -> &Layer {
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

    /// If anything blinks, returns whether it is unlit now and when that next changes.
    pub(super) fn blink_phase(&self) -> Option<(bool, Time)> {
        self.blinking.texts.first()?;
        let half = self.settings.blink_period / 2;
        let (halves, into) = divide(self.now.saturating_sub(self.blinking.since), half);
        Some((halves % 2 == 1, self.now + half - into))
    }
}

/// Yields each run of equal items with its range of positions, counted from `start`.
pub fn runs<T: Copy + PartialEq>(
    items: &[T],
    start: usize,
) -> impl Iterator<Item = (T, Range<usize>)> {
    items.chunk_by(|a, b| a == b).scan(start, |end, run| {
        let start = std::mem::replace(end, *end + run.len());
        Some((run[0], start..*end))
    })
}

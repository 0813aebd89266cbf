//! The running displays. The core accepts changes and reports events, and depends on neither the
//! bus nor the state file.

mod dimmer;
mod display;
mod event;
mod iio;
mod output;
mod reload;
mod sensor;
mod timing;
mod workers;

use std::io;

use tracing::warn;

pub use display::{Display, SavedDisplay};
pub use event::{Event, FlushError, FlushId, ShownFrame};
pub use workers::Workers;

use crate::common::setting::{Refusal, quote};
use crate::daemon::config::{self, ConfigFile, DisplayConfig};
use crate::daemon::scene::{Change, Time};
use crate::daemon::wire::Worker;

/// Methods identify a display by its index in [`Core::displays`], valid until the next reload.
pub struct Core {
    config_file: ConfigFile,
    workers: Workers,
    displays: Vec<Display>,
    events: Vec<Event>,
    last_flush: FlushId,
    /// Counts reloads and the revisions of removed displays, so [`Core::revision`] never decreases.
    past_revisions: u64,
    /// Why the last reload failed, if it did.
    reload_error: Option<config::Error>,
}

impl Core {
    /// `configs` were loaded from `config_file` at start.
    pub fn new(
        config_file: ConfigFile,
        configs: Vec<DisplayConfig>,
        mut workers: Workers,
        now: Time,
    ) -> io::Result<Core> {
        let displays = configs
            .into_iter()
            .map(|config| Display::new(config, &mut workers, now));
        Ok(Core {
            displays: displays.collect::<io::Result<_>>()?,
            config_file,
            workers,
            events: Vec::new(),
            last_flush: 0,
            past_revisions: 0,
            reload_error: None,
        })
    }

    pub fn displays(&self) -> &[Display] {
        &self.displays
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.displays
            .iter()
            .position(|display| display.name() == name)
    }

    /// A counter that increases with every change that is worth saving.
    pub fn revision(&self) -> u64 {
        self.past_revisions + self.displays.iter().map(Display::revision).sum::<u64>()
    }

    /// Returns the events since the last call, in order.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// Advances a display to `now`. Call it before reading or changing the display.
    pub fn advance(&mut self, index: usize, now: Time) {
        self.displays[index].advance(now, &mut self.events);
    }

    /// Applies a change. It is sent to the device at the next [`Core::settle`].
    pub fn apply(&mut self, index: usize, change: Change) -> Result<(), Refusal> {
        let holder = match &change {
            Change::Post(post) => post.holder().map(str::to_owned),
            _ => None,
        };
        self.displays[index].apply(change, &mut self.events)?;
        self.events.extend(holder.map(Event::Attached));
        Ok(())
    }

    /// Requests an [`Event::Flushed`] once all earlier changes have been written to the device.
    pub fn flush(&mut self, index: usize, now: Time) -> FlushId {
        self.last_flush += 1;
        self.displays[index].flush(self.last_flush, now, &mut self.events);
        self.last_flush
    }

    /// Writes everything to the modules again.
    pub fn refresh(&mut self, index: usize) {
        self.displays[index].output.rewrite();
    }

    /// Subscribes a client to [`Event::PictureChanged`] for every later change.
    pub fn watch(&mut self, index: usize, client: &str) {
        self.displays[index].watch(client, &mut self.events);
        self.events.push(Event::Attached(client.to_owned()));
    }

    pub fn unwatch(&mut self, index: usize, client: &str) {
        self.displays[index].unwatch(client);
    }

    /// Ends the watches of a client that has disconnected, and the messages that it held.
    pub fn detach(&mut self, client: &str, now: Time) {
        for display in &mut self.displays {
            display.detach(client, now, &mut self.events);
        }
    }

    /// Like [`Core::settle`], for one display.
    pub fn settle_one(&mut self, index: usize, now: Time) {
        self.displays[index].settle(now, &mut self.events);
    }

    /// Advances every display to `now`, and sends its frame to its worker.
    pub fn settle(&mut self, now: Time) {
        (0..self.displays.len()).for_each(|index| self.settle_one(index, now));
    }

    /// When [`Core::settle`] is next due, unless a change or a worker's report comes first.
    pub fn next_settle(&self, now: Time) -> Option<Time> {
        self.displays
            .iter()
            .filter_map(|display| display.next_settle(now))
            .min()
    }

    /// Whether any display needs [`Core::read_clock`].
    pub fn has_schedule(&self) -> bool {
        self.displays
            .iter()
            .any(|display| display.config().dimming.schedule.is_some())
    }

    /// Call this at each minute of the wall clock, and whenever that clock is set.
    pub fn read_clock(&mut self) {
        self.displays.iter_mut().for_each(Display::read_clock);
    }

    pub fn save(&self, now: Time) -> Vec<SavedDisplay> {
        self.displays
            .iter()
            .map(|display| display.save(now))
            .collect()
    }

    pub fn restore(&mut self, saved: Vec<SavedDisplay>) {
        for saved in saved {
            match self.find(&saved.name) {
                Some(index) => self.displays[index].restore(saved),
                None => warn!(
                    "dropping the state of display {}, which is not configured",
                    quote(&saved.name)
                ),
            }
        }
    }

    /// Sends every display its final frame, and returns the workers that may still be writing.
    pub fn shut_down(&self) -> Vec<Worker> {
        let earlier = self.workers.retired.iter().cloned();
        self.displays
            .iter()
            .map(Display::shut_down)
            .chain(earlier)
            .collect()
    }
}

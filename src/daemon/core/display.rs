//! A running display: a scene, the output that shows it, and the clients that wait on it.

use std::{collections::BTreeSet, io};

use tracing::warn;

use super::dimmer::Dimmer;
use super::event::{Event, FlushError, FlushId, ShownFrame};
use super::output::Output;
use super::workers::Workers;
use crate::common::setting::{Refusal, Scroll, Settings};
use crate::daemon::config::DisplayConfig;
use crate::daemon::dimming::Limit;
use crate::daemon::scene::{Change, Ended, Reason, Scene, Snapshot, Time};
use crate::daemon::wire::Worker;

pub struct Display {
    config: DisplayConfig,
    scene: Scene,
    pub output: Output,
    dimmer: Dimmer,
    limit: Limit,
    /// Changes accepted so far.
    updates: u64,
    /// Grows whenever a setting, glyph or message may have changed.
    revision: u64,
    /// The revision whose frame was last given to the output.
    shown_revision: u64,
    flushes: Vec<Flush>,
    watchers: BTreeSet<String>,
    /// The picture last reported to the watchers.
    watched: ShownFrame,
}

struct Flush {
    id: FlushId,
    asked: Time,
    /// The ticket to wait for. It is set once the transitions before the flush have finished.
    ticket: Option<u64>,
}

/// What clients have set on a display, to carry across a restart.
pub struct SavedDisplay {
    pub name: String,
    /// The config's values when saved. Any that have been edited since override the snapshot.
    pub configured: Settings,
    pub snapshot: Snapshot,
}

impl Display {
    pub(super) fn new(
        config: DisplayConfig,
        workers: &mut Workers,
        now: Time,
    ) -> io::Result<Display> {
        let mut scene = Scene::new(config.panel.clone(), now);
        scene.apply_possible(config.settings.properties());
        scene.skip_transitions();
        let mut display = Display {
            output: Output::new(&config, workers, now)?,
            dimmer: Dimmer::new(&config.dimming, workers, now)?,
            limit: Limit::NONE,
            config,
            scene,
            updates: 0,
            revision: 0,
            shown_revision: 0,
            flushes: Vec::new(),
            watchers: BTreeSet::new(),
            watched: ShownFrame::default(),
        };
        display.dim(now);
        Ok(display)
    }

    pub fn name(&self) -> &str {
        &self.config.name
    }

    pub fn config(&self) -> &DisplayConfig {
        &self.config
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// Why its light sensor is not working, or empty.
    pub fn sensor_error(&self) -> &str {
        self.dimmer.sensor_error()
    }

    pub fn updates(&self) -> u64 {
        self.updates
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn picture(&self) -> ShownFrame {
        let frame = self.scene.frame();
        (frame.dots(), frame.brightness())
    }

    pub(super) fn advance(&mut self, now: Time, events: &mut Vec<Event>) {
        let counted_a_turn = self.scene.advance(now);
        self.revision += u64::from(counted_a_turn);
        self.report_ended(events);
    }

    pub(super) fn apply(&mut self, change: Change, events: &mut Vec<Event>) -> Result<(), Refusal> {
        let replaced = self.replacement(&change);
        self.scene.apply(change)?;
        events.extend(replaced);
        self.updates += 1;
        self.revision += 1;
        self.report_ended(events);
        Ok(())
    }

    pub(super) fn flush(&mut self, id: FlushId, now: Time, events: &mut Vec<Event>) {
        self.advance(now, events);
        self.flushes.push(Flush {
            id,
            asked: now,
            ticket: None,
        });
        self.show(now);
        self.output.poll(now, true);
    }

    pub(super) fn watch(&mut self, client: &str, events: &mut Vec<Event>) {
        self.report_picture(events);
        self.watchers.insert(client.to_owned());
    }

    pub(super) fn unwatch(&mut self, client: &str) {
        self.watchers.remove(client);
    }

    pub(super) fn detach(&mut self, client: &str, now: Time, events: &mut Vec<Event>) {
        self.unwatch(client);
        self.advance(now, events);
        self.scene
            .apply_possible([Change::Disconnect(client.to_owned())]);
        self.report_ended(events);
    }

    pub(super) fn settle(&mut self, now: Time, events: &mut Vec<Event>) {
        self.advance(now, events);
        self.dim(now);
        // Submit the frame first, so that the worker can write while the events are sent.
        self.show(now);
        // While the scene is animating and no flush is waiting, the worker's report can wait
        // until the event loop wakes for the animation anyway.
        let awaited = !self.flushes.is_empty() || self.scene.next_motion().is_none();
        self.output.poll(now, awaited);
        if !self.watchers.is_empty() {
            self.report_picture(events);
        }
        self.report_flushes(events);
    }

    fn show(&mut self, now: Time) {
        let has_moved = self.output.show(&self.scene, now);
        let was_changed = self.shown_revision != self.revision;
        self.shown_revision = self.revision;
        if was_changed {
            self.output.cancel_forecast();
        } else if has_moved && self.watchers.is_empty() && self.scene.level().is_some() {
            // Starting at a step, and not at a change, keeps this work out of a call's latency.
            // With watchers it would be wasted, since the event loop then wakes at every step.
            self.output.start_forecast(&mut self.scene, now);
        }
        for flush in &mut self.flushes {
            if self.scene.transitions_done(flush.asked) {
                flush.ticket.get_or_insert(self.output.ticket());
            }
        }
    }

    pub(super) fn read_clock(&mut self) {
        self.dimmer.read_clock();
    }

    fn dim(&mut self, now: Time) {
        self.limit = self.dimmer.limit(now);
        self.scene.set_brightness_limit(self.limit.percent);
    }

    /// Unless a client is watching, animation needs no wake-up during a forecast or while the display
    /// is dark.
    pub(super) fn next_settle(&self, now: Time) -> Option<Time> {
        let motion = match self.watchers.is_empty() {
            true => self
                .output
                .forecast_end()
                .or_else(|| self.scene.level().and(self.scene.next_motion())),
            false => self.scene.next_motion(),
        };
        let (output, sensor) = (self.output.next_poll(), self.dimmer.next_poll(now));
        [self.scene.next_event(), motion, output, sensor]
            .into_iter()
            .flatten()
            .min()
    }

    pub(super) fn save(&self, now: Time) -> SavedDisplay {
        SavedDisplay {
            name: self.config.name.clone(),
            configured: self.config.settings.clone(),
            snapshot: self.scene.snapshot(now),
        }
    }

    pub(super) fn restore(&mut self, saved: SavedDisplay) {
        self.restore_scene(saved.snapshot);
        self.scene
            .apply_possible(self.config.settings.edits_since(&saved.configured));
        self.scene.skip_transitions();
    }

    fn restore_scene(&mut self, snapshot: Snapshot) {
        let dropped = self.scene.restore(snapshot).join(", ");
        if !dropped.is_empty() {
            let name = &self.config.name;
            warn!("display {name:?}: dropping what no longer fits: {dropped}");
        }
    }

    /// Whether `config` can be applied without closing any device.
    pub(super) fn keeps_hardware(&self, config: &DisplayConfig) -> bool {
        self.config.wiring == config.wiring && self.config.panel.chain == config.panel.chain
    }

    /// Applies a new config. If the hardware changes, the old output must have been retired.
    pub(super) fn reconfigure(
        &mut self,
        config: DisplayConfig,
        workers: &mut Workers,
        now: Time,
    ) -> io::Result<()> {
        if self.keeps_hardware(&config) {
            self.output.set_refresh(config.refresh, now);
        } else {
            self.output.rewire(&config, workers, now)?;
        }
        if config.panel != self.config.panel {
            let snapshot = self.scene.snapshot(now);
            self.scene = Scene::new(config.panel.clone(), now);
            self.restore_scene(snapshot);
        }
        self.scene
            .apply_possible(config.settings.edits_since(&self.config.settings));
        if config.dimming != self.config.dimming {
            self.dimmer = Dimmer::new(&config.dimming, workers, now)?;
        }
        self.config = config;
        self.revision += 1;
        self.dim(now);
        Ok(())
    }

    /// Powers the modules down and releases their devices.
    pub(super) fn retire(&self) -> Worker {
        self.output.retire(&self.still_scene(None))
    }

    /// Like [`Display::retire`], but leaves `exit-text` showing if there is one.
    pub(super) fn shut_down(&self) -> Worker {
        self.output
            .retire(&self.still_scene(self.config.exit_text.as_deref()))
    }

    /// Ends the messages and pending flushes of a display that a reload has removed.
    pub(super) fn remove(self, events: &mut Vec<Event>) {
        events.extend(self.scene.messages().map(|(post, _)| Event::MessageEnded {
            display: self.config.name.clone(),
            ended: Ended {
                key: post.key.clone(),
                reason: Reason::Removed,
            },
        }));
        let failed = |Flush { id, .. }| Event::Flushed(id, Err(FlushError::Removed));
        events.extend(self.flushes.into_iter().map(failed));
        events.push(Event::Removed(self.config.name));
    }

    /// The event to report if `change` replaces a message of another client.
    fn replacement(&self, change: &Change) -> Option<Event> {
        let Change::Post(post) = change else {
            return None;
        };
        let old = self.scene.message(&post.key)?;
        (old.sender != post.sender).then(|| Event::MessageReplaced {
            display: self.config.name.clone(),
            key: post.key.clone(),
            sender: post.sender.clone(),
        })
    }

    fn report_ended(&mut self, events: &mut Vec<Event>) {
        for ended in self.scene.take_ended() {
            self.revision += 1;
            let display = self.config.name.clone();
            events.push(Event::MessageEnded { display, ended });
        }
    }

    fn report_picture(&mut self, events: &mut Vec<Event>) {
        let picture = self.picture();
        if picture != self.watched {
            self.watched = picture.clone();
            events.push(Event::PictureChanged {
                display: self.config.name.clone(),
                picture,
                watchers: self.watchers.iter().cloned().collect(),
            });
        }
    }

    fn report_flushes(&mut self, events: &mut Vec<Event>) {
        let fault = self.output.fault();
        let written = |ticket| self.output.has_written(ticket);
        let over = |flush: &mut Flush| fault.is_some() || flush.ticket.is_some_and(written);
        for Flush { id, .. } in self.flushes.extract_if(.., over) {
            let error = fault.map(|fault| FlushError::Hardware(fault.to_string()));
            events.push(Event::Flushed(id, error.map_or(Ok(()), Err)));
        }
    }

    fn still_scene(&self, text: Option<&str>) -> Scene {
        let current = self.scene.settings();
        let settings = Settings {
            text: text.unwrap_or_default().to_owned(),
            powered: text.is_some(),
            brightness: current.brightness,
            align: current.align,
            scroll: Scroll::Off,
            ..Settings::default()
        };
        let mut scene = Scene::new(self.config.panel.clone(), Time::ZERO);
        scene.set_brightness_limit(self.limit.percent);
        scene.restore(Snapshot {
            settings,
            glyphs: self.scene.glyphs().clone(),
            ..Snapshot::default()
        });
        scene
    }
}

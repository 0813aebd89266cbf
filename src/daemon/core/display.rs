//! A running display: a scene, and the output that shows it.

use std::io;

use super::output::{Output, Workers};

use crate::daemon::config::DisplayConfig;
use crate::daemon::scene::{Change, Ended, Refusal, Scene, Scroll, Settings, Snapshot, Time};
use crate::daemon::wire::Worker;

pub struct Display {
    config: DisplayConfig,
    scene: Scene,
    pub output: Output,
    /// Changes accepted so far.
    updates: u64,
    /// Grows whenever a setting, glyph or message may have changed.
    revision: u64,
}

impl Display {
    pub fn new(config: DisplayConfig, workers: &Workers, now: Time) -> io::Result<Display> {
        let mut scene = Scene::new(config.panel.clone(), now);
        scene.apply_possible(config.settings.changes());
        let output = Output::new(&config, workers, now)?;
        Ok(Display {
            config,
            scene,
            output,
            updates: 0,
            revision: 0,
        })
    }

    pub fn config(&self) -> &DisplayConfig {
        &self.config
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn updates(&self) -> u64 {
        self.updates
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn advance(&mut self, now: Time) {
        self.scene.advance(now);
    }

    pub fn apply(&mut self, change: Change) -> Result<(), Refusal> {
        let requested = !matches!(change, Change::Disconnect(_));
        self.scene.apply(change)?;
        self.updates += u64::from(requested);
        self.revision += u64::from(requested);
        Ok(())
    }

    pub fn take_ended(&mut self) -> Vec<Ended> {
        let ended = self.scene.take_ended();
        self.revision += ended.len() as u64;
        ended
    }

    /// Brings scene and output up to `now`.
    ///
    /// While the scene moves and nobody is `flushing`, the worker's report can lie until the next
    /// step, which saves a wake-up for each.
    pub fn sync(&mut self, now: Time, flushing: bool) {
        self.scene.advance(now);
        self.output.show(&self.scene);
        let still = self.scene.next_motion().is_none();
        self.output.poll(now, flushing || still);
    }

    /// When [`Display::sync`] is next due. Motion in the dark matters only if it is `watched`.
    pub fn next_sync(&self, watched: bool) -> Option<Time> {
        let motion = self
            .scene
            .next_motion()
            .filter(|_| watched || self.scene.level().is_some());
        [self.scene.next_event(), motion, self.output.next_poll()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Takes over what clients gave a display that was configured with `configured`. A setting
    /// that has been edited in the config since then wins.
    pub fn restore(&mut self, snapshot: Snapshot, configured: &Settings) {
        self.scene.restore(snapshot);
        self.scene
            .apply_possible(self.config.settings.edits_since(configured));
    }

    /// Whether `config` can be had without closing any device.
    pub fn keeps_hardware(&self, config: &DisplayConfig) -> bool {
        self.config.wiring == config.wiring && self.config.panel.chain == config.panel.chain
    }

    /// Takes a new config. If the hardware changes, the old output must have been retired.
    pub fn reconfigure(
        &mut self,
        config: DisplayConfig,
        workers: &Workers,
        now: Time,
    ) -> io::Result<()> {
        if self.keeps_hardware(&config) {
            self.output.set_refresh(config.refresh, now);
        } else {
            self.output.rewire(&config, workers, now)?;
        }
        let old = std::mem::replace(&mut self.config, config);
        if old.panel == self.config.panel {
            self.scene
                .apply_possible(self.config.settings.edits_since(&old.settings));
        } else {
            let snapshot = self.scene.snapshot();
            self.scene = Scene::new(self.config.panel.clone(), now);
            self.restore(snapshot, &old.settings);
        }
        self.revision += 1;
        Ok(())
    }

    /// Powers the modules down and lets go of them.
    pub fn retire(&self) -> Worker {
        self.output.retire(&self.still_scene(None))
    }

    /// Like [`Display::retire`], but leaves `exit-text` showing if there is one.
    pub fn shut_down(&self) -> Worker {
        self.output
            .retire(&self.still_scene(self.config.exit_text.as_deref()))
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
        scene.restore(Snapshot {
            settings,
            messages: vec![],
            ..self.scene.snapshot()
        });
        scene
    }
}

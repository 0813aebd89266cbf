//! Tests of the scene, on a virtual clock.

mod brightness;
mod continuous;
mod messages;
mod progress;
mod random;
mod resting;
mod seams;
mod showing;
mod transitions;

use super::*;
use crate::common::{dots::lit, setting::*};
use crate::daemon::config;
use crate::daemon::frame::picture;

/// Creates a scene at time zero from the config keys of an emulated display.
fn scene_with(keys: &str) -> Scene {
    let config = config::parse(
        &format!("[display.main]\nemulate = true\n{keys}"),
        "test".as_ref(),
    );
    let config = config.unwrap().remove(0);
    let mut scene = Scene::new(config.panel, Time::ZERO);
    scene.apply_possible(config.settings.properties());
    scene.skip_transitions();
    scene
}

/// Four characters of 5x5.
fn small_scene() -> Scene {
    scene_with("part = 'SCDQ5541'")
}

fn ms(count: u64) -> Time {
    Time::from_millis(count)
}

impl Scene {
    #[track_caller]
    fn set(&mut self, change: impl Into<Change>) {
        self.apply(change.into()).unwrap();
        self.advance(self.now);
    }

    #[track_caller]
    fn text(&mut self, text: &str) {
        self.set(Property::Text(text.into()));
    }

    #[track_caller]
    fn send(&mut self, key: &str, text: &str, adjust: impl FnOnce(&mut Options)) {
        self.set(message(key, text, adjust));
    }

    fn next_change(&self) -> Option<Time> {
        let times = [self.next_event(), self.next_motion()];
        times.into_iter().flatten().min()
    }

    /// Advances through each scheduled change, as the daemon does, and returns the text at `time`.
    fn at(&mut self, time: u64) -> String {
        while let Some(due) = self.next_change().filter(|&due| due <= ms(time)) {
            self.advance(due);
        }
        self.advance(ms(time));
        self.shown_text()
    }

    fn picture(&self) -> Vec<String> {
        picture(&self.frame().dots(), self.panel.chain.geometry())
    }

    /// How many dots are lit in these cells.
    fn lit(&self, cells: std::ops::Range<usize>) -> u32 {
        self.frame().cells_in(cells).map(lit).sum()
    }

    fn endings(&mut self) -> Vec<String> {
        let ended = self.take_ended().into_iter();
        ended
            .map(|Ended { key, reason }| format!("{key} {}", reason.word()))
            .collect()
    }
}

fn message(key: &str, text: &str, adjust: impl FnOnce(&mut Options)) -> Change {
    let mut options = Options::default();
    adjust(&mut options);
    Change::Post(Post {
        key: key.into(),
        text: text.into(),
        options,
        sender: String::new(),
    })
}

/// Whether a module has more dots lit than it may have at full brightness.
fn exceeds_led_limit(scene: &Scene) -> bool {
    scene
        .panel
        .chain
        .led_limits()
        .any(|(module, limit)| scene.lit(module) > limit)
}

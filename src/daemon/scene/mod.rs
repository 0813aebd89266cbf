//! Decides what a display shows at each moment.
//!
//! A [`Scene`] reads no clock. The caller passes the time in, and asks when the next change is due.

mod bar;
mod brightness;
mod change;
mod compose;
mod layer;
mod layout;
mod message;
mod message_list;
mod panel;
mod render;
mod scroll;
mod showing;
mod snapshot;
mod stopwatch;
mod style;
#[cfg(test)]
mod tests;
mod transition;

use std::{cell::OnceCell, collections::BTreeMap, time::Duration};

use bar::Bar;
pub use change::Change;
use compose::Blinking;
use layer::Layer;
use layout::Content;
use message::Message;
pub use message::{Ended, Post, Reason};
use message_list::MessageList;
pub use panel::Panel;
pub use scroll::divide;
pub use snapshot::{SavedMessage, Snapshot};
use style::Style;
use transition::Transitions;

use crate::common::setting::{Property, Refusal, Settings, quote};
use crate::daemon::text::{Strip, Typesetter, single_character};

/// The time since the daemon started, on a monotonic clock.
pub type Time = Duration;

const MAX_GLYPHS: usize = 256;

/// The content and settings of one display.
pub struct Scene {
    panel: Panel,
    settings: Settings,
    resting_dots: Option<Vec<u8>>,
    glyphs: BTreeMap<String, Vec<u8>>,
    resting: Layer,
    messages: MessageList,
    transitions: Transitions,
    /// The highest percentage that dimming currently allows.
    brightness_limit: f64,
    now: Time,
    /// For each cell, the index of the message that shows there, or `None` for the resting content.
    owners: Vec<Option<usize>>,
    blinking: Blinking,
    /// Whether the visible layers exceed the LED limit at any scroll step. Slow, so it is cached.
    overloaded: OnceCell<bool>,
    /// The result of [`Scene::showing`], which is asked for at every step of a scroll.
    showing: OnceCell<String>,
}

impl Scene {
    pub fn new(panel: Panel, now: Time) -> Scene {
        let settings = Settings::default();
        let characters = panel.chain.characters();
        let glyphs = BTreeMap::new();
        let typesetter = typesetter(&panel, &glyphs);
        let empty = Content {
            strip: typesetter.set(""),
            is_raw: false,
            bar: None,
        };
        Scene {
            resting: Layer::new(empty, Style::resting(&settings, characters), &typesetter),
            transitions: Transitions::new(panel.chain.geometry()),
            brightness_limit: 100.0,
            panel,
            settings,
            resting_dots: None,
            glyphs,
            messages: MessageList::default(),
            now,
            owners: vec![None; characters],
            blinking: Blinking::default(),
            overloaded: OnceCell::new(),
            showing: OnceCell::new(),
        }
    }

    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn glyphs(&self) -> &BTreeMap<String, Vec<u8>> {
        &self.glyphs
    }

    /// The messages in order of first posting, and whether each is visible.
    pub fn messages(&self) -> impl Iterator<Item = (&Post, bool)> {
        let messages = self.messages.all().iter().enumerate();
        messages.map(|(index, message)| (&message.post, self.owners.contains(&Some(index))))
    }

    pub fn message(&self, key: &str) -> Option<&Post> {
        let mut posts = self.messages.all().iter().map(|message| &message.post);
        posts.find(|post| post.key == key)
    }

    /// The messages that ended since this was last called.
    pub fn take_ended(&mut self) -> Vec<Ended> {
        self.messages.take_ended()
    }

    /// Advances to `now`. However late that is, each rotation moves by at most one turn. Returns
    /// whether a turn was counted towards a `repeat`.
    pub fn advance(&mut self, now: Time) -> bool {
        self.now = now;
        self.transitions.advance(now);
        if self.messages.next_event(now).is_none_or(|due| due > now) {
            return false;
        }
        let before = self.capture_outgoing(None);
        let counted = self.messages.advance(now);
        self.recompose(before);
        counted
    }

    /// When a message next expires or ends its turn, or a transition finishes.
    pub fn next_event(&self) -> Option<Time> {
        let message = self.messages.next_event(self.now);
        message.into_iter().chain(self.transitions.next_end()).min()
    }

    /// When scrolling, blinking or a transition next changes the dots.
    pub fn next_motion(&self) -> Option<Time> {
        let steps = self
            .visible_layers()
            .filter_map(|layer| layer.next_step(self.now));
        let blink = self.blink_phase().map(|(_, ends)| ends);
        steps
            .chain(blink)
            .chain(self.transitions.next_step(self.now))
            .min()
            .filter(|_| !self.is_testing_lamps())
    }

    /// Whether every transition that began at or before `time` has finished or been cancelled.
    pub fn transitions_done(&self, time: Time) -> bool {
        self.transitions.began().is_none_or(|began| began > time)
    }

    /// Finishes all transitions at once.
    pub fn skip_transitions(&mut self) {
        self.transitions.skip();
    }

    /// Applies a change at the scene's current time. A rejected change has no effect.
    pub fn apply(&mut self, change: Change) -> Result<(), Refusal> {
        let before = self.capture_outgoing(change.transition());
        self.record(change)?;
        self.restyle();
        self.recompose(before);
        Ok(())
    }

    fn record(&mut self, change: Change) -> Result<(), Refusal> {
        self.panel.check(&change)?;
        match change {
            Change::Set(mut properties) => {
                // Set the text last, so that it uses the settings that come with it.
                properties.sort_by_key(|property| matches!(property, Property::Text(_)));
                properties.into_iter().for_each(|p| self.set_property(p));
            }
            Change::Frame(dots) => self.set_resting(String::new(), Some(dots)),
            Change::Glyph { character, rows } => self.define_glyph(&character, rows)?,
            Change::Post(post) => self.post(post)?,
            Change::Withdraw(key) => self.messages.end(Reason::Withdrawn, |m| m.post.key == key),
            Change::Disconnect(client) => {
                let held = |message: &Message| message.post.holder() == Some(&client);
                self.messages.end(Reason::Disconnected, held);
            }
        }
        Ok(())
    }

    fn lay_out(
        &self,
        text: &str,
        frame: Option<&[u8]>,
        progress: Option<f64>,
        style: Style,
    ) -> Layer {
        let typesetter = typesetter(&self.panel, &self.glyphs);
        let bar = |percent| match self.panel.chain.has_rom() {
            true => Bar::of_characters(percent, &typesetter),
            false => Bar::of_dots(percent, typesetter.geometry),
        };
        let content = Content {
            strip: match frame {
                Some(dots) => Strip::of_dots(dots, typesetter.geometry),
                None => typesetter.set(text),
            },
            is_raw: frame.is_some(),
            bar: progress.map(bar).map(Box::new),
        };
        Layer::new(content, style, &typesetter)
    }

    fn set_property(&mut self, property: Property) {
        match property {
            Property::Text(text) => self.set_resting(text, None),
            // Minus zero is in range, and would be read back with its sign.
            Property::Brightness(percent) => self.settings.brightness = percent.abs(),
            other => self.settings.set(other),
        }
    }

    fn set_resting(&mut self, text: String, frame: Option<Vec<u8>>) {
        let style = Style::resting(&self.settings, self.owners.len());
        let layer = self.lay_out(&text, frame.as_deref(), None, style);
        self.resting
            .replace(layer, (&self.settings.text, &text), self.now);
        (self.settings.text, self.resting_dots) = (text, frame);
    }

    fn post(&mut self, post: Post) -> Result<(), Refusal> {
        let options = &post.options;
        let style = Style::message(&self.settings, options, self.owners.len());
        let mut layer = self.lay_out(
            &post.text,
            options.frame.as_deref(),
            options.progress,
            style,
        );
        layer.set_flashing(&options.blink_characters);
        self.messages.post(post, layer, self.now)
    }

    fn define_glyph(&mut self, typed: &str, rows: Vec<u8>) -> Result<(), Refusal> {
        let character = single_character(typed).ok_or_else(|| {
            Refusal::Invalid(format!(
                "character {} must be one visible character",
                quote(typed)
            ))
        })?;
        self.set_glyph(character, rows)
    }

    /// `character` must have been normalised by [`single_character`].
    fn set_glyph(&mut self, character: String, rows: Vec<u8>) -> Result<(), Refusal> {
        if rows.is_empty() {
            self.glyphs.remove(&character);
        } else if self.glyphs.len() < MAX_GLYPHS || self.glyphs.contains_key(&character) {
            self.glyphs.insert(character.clone(), rows);
        } else {
            return Err(Refusal::Limit(format!(
                "glyph {} is one more than the {MAX_GLYPHS} that a display holds; \
                 undo another by defining it with no rows",
                quote(&character)
            )));
        }
        let typesetter = typesetter(&self.panel, &self.glyphs);
        let messages = self.messages.all_mut().iter_mut();
        for layer in messages.map(|it| &mut it.layer).chain([&mut self.resting]) {
            layer.redraw(&typesetter, &character, self.now);
        }
        Ok(())
    }

    /// Passes the display's settings on to the layers that inherit them.
    fn restyle(&mut self) {
        let characters = self.owners.len();
        self.resting.set_flashing(&self.settings.blink_characters);
        self.resting
            .set_style(Style::resting(&self.settings, characters), self.now);
        for Message { post, layer, .. } in self.messages.all_mut() {
            layer.set_style(
                Style::message(&self.settings, &post.options, characters),
                self.now,
            );
        }
    }
}

fn typesetter<'a>(panel: &'a Panel, defined: &'a BTreeMap<String, Vec<u8>>) -> Typesetter<'a> {
    Typesetter {
        geometry: panel.chain.geometry(),
        font: &panel.font,
        defined,
    }
}

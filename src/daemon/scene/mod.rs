//! Who shows what, and when.
//!
//! A [`Scene`] has no clock. It is told the time, and tells when it next changes.

mod board;
mod change;
mod layer;
mod message;
mod panel;
mod render;
mod scroll;
mod snapshot;
mod stopwatch;
#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, time::Duration};

use board::Board;
pub use change::Change;
use layer::{Layer, Style};
use message::Message;
pub use message::{Ended, Post, Reason};
pub use panel::Panel;
pub use scroll::divide;
pub use snapshot::{SavedMessage, Snapshot};

pub use crate::common::setting::quote;
use crate::common::setting::{Property, Refusal, Settings};
use crate::daemon::text::{Strip, Typesetter, same_but_for_digits, single_character};

/// The time since the daemon started, on a clock that never jumps.
pub type Time = Duration;

const MAX_GLYPHS: usize = 256;

/// Everything that clients have given one display.
pub struct Scene {
    panel: Panel,
    settings: Settings,
    resting_dots: Option<Vec<u8>>,
    glyphs: BTreeMap<String, Vec<u8>>,
    resting: Layer,
    board: Board,
    now: Time,
    /// For each cell, the message that shows there, as an index into the board.
    owners: Vec<Option<usize>>,
    /// When blinking began, while something visible blinks. It begins lit.
    blinking_since: Option<Time>,
    /// Whether what is visible passes the LED limit at any point. Costly, so found on demand.
    overloaded: std::cell::OnceCell<bool>,
}

impl Scene {
    pub fn new(panel: Panel, now: Time) -> Scene {
        let settings = Settings::default();
        let characters = panel.chain.characters();
        Scene {
            resting: Layer::new(Strip::default(), Style::resting(&settings, characters)),
            panel,
            settings,
            resting_dots: None,
            glyphs: BTreeMap::new(),
            board: Board::default(),
            now,
            owners: vec![None; characters],
            blinking_since: None,
            overloaded: std::cell::OnceCell::new(),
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
        let messages = self.board.messages().iter().enumerate();
        messages.map(|(index, message)| (&message.post, self.owners.contains(&Some(index))))
    }

    /// The messages that ended since this was last called.
    pub fn take_ended(&mut self) -> Vec<Ended> {
        self.board.take_ended()
    }

    /// Moves on to `now`. However late that is, each rotation moves one turn at most. Tells
    /// whether a turn was counted towards a `repeat`.
    pub fn advance(&mut self, now: Time) -> bool {
        self.now = now;
        if self.next_event().is_none_or(|due| due > now) {
            return false;
        }
        let counted = self.board.advance(now, &self.owners);
        self.recompose();
        counted
    }

    /// When a message next expires or ends its turn.
    pub fn next_event(&self) -> Option<Time> {
        self.board.next_event(self.now)
    }

    /// When scrolling or blinking next changes the dots.
    pub fn next_motion(&self) -> Option<Time> {
        let steps = self
            .visible_layers()
            .filter_map(|layer| layer.next_step(self.now));
        let blink = self.blink_phase().map(|(_, ends)| ends);
        steps
            .chain(blink)
            .min()
            .filter(|_| !self.settings.lamp_test)
    }

    /// Makes a change at the scene's present time, or refuses it and changes nothing.
    pub fn apply(&mut self, change: Change) -> Result<(), Refusal> {
        self.panel.check(&change)?;
        match change {
            Change::Set(properties) => properties.into_iter().for_each(|p| self.set_property(p)),
            Change::Frame(dots) => self.set_content(String::new(), Some(dots)),
            Change::Glyph { character, rows } => self.define_glyph(&character, rows)?,
            Change::Post(post) => self.post(post)?,
            Change::Withdraw(key) => self.board.end(Reason::Withdrawn, |m| m.post.key == key),
            Change::Disconnect(client) => {
                self.board
                    .end(Reason::Disconnected, |m| m.post.holder() == Some(&client));
            }
        }
        self.restyle();
        self.recompose();
        Ok(())
    }

    fn typesetter(&self) -> Typesetter<'_> {
        Typesetter {
            rows: self.panel.chain.rows(),
            font: &self.panel.font,
            defined: &self.glyphs,
        }
    }

    fn lay_out(&self, text: &str, frame: Option<&[u8]>, blinking: &[u32]) -> Strip {
        let mut strip = match frame {
            Some(dots) => Strip::of_dots(dots, self.panel.chain.rows()),
            None => self.typesetter().set(text),
        };
        strip.set_flashing(blinking);
        strip
    }

    fn lay_out_post(&self, Post { text, options, .. }: &Post) -> Strip {
        self.lay_out(text, options.frame.as_deref(), &options.blink_characters)
    }

    fn set_property(&mut self, property: Property) {
        match property {
            Property::Text(text) => self.set_content(text, None),
            // Minus zero is in range, and would be read back with its sign.
            Property::Brightness(percent) => self.settings.brightness = percent.abs(),
            other => self.settings.set(other),
        }
    }

    fn set_content(&mut self, text: String, frame: Option<Vec<u8>>) {
        let keep_place = same_but_for_digits(&self.settings.text, &text);
        let strip = self.lay_out(&text, frame.as_deref(), &[]);
        self.resting.set_strip(strip, keep_place, self.now);
        (self.settings.text, self.resting_dots) = (text, frame);
    }

    fn post(&mut self, post: Post) -> Result<(), Refusal> {
        let style = Style::message(&self.settings, &post.options, self.owners.len());
        let layer = Layer::new(self.lay_out_post(&post), style);
        self.board.post(post, layer, self.now)
    }

    fn define_glyph(&mut self, typed: &str, rows: Vec<u8>) -> Result<(), Refusal> {
        let character = single_character(typed).ok_or_else(|| {
            Refusal::Invalid(format!(
                "character {} must be one visible character",
                quote(typed)
            ))
        })?;
        if rows.is_empty() {
            self.glyphs.remove(&character);
        } else if self.glyphs.len() < MAX_GLYPHS || self.glyphs.contains_key(&character) {
            self.glyphs.insert(character, rows);
        } else {
            return Err(Refusal::Limit(format!(
                "glyph {} is one more than the {MAX_GLYPHS} that a display holds; \
                 undo another by defining it with no rows",
                quote(typed)
            )));
        }
        self.set_content(self.settings.text.clone(), self.resting_dots.clone());
        let posts = self.board.messages().iter().map(|message| &message.post);
        let strips: Vec<Strip> = posts.map(|post| self.lay_out_post(post)).collect();
        for (message, strip) in self.board.messages_mut().iter_mut().zip(strips) {
            message.layer.set_strip(strip, true, self.now);
        }
        Ok(())
    }

    /// Hands the display's settings down to the layers that follow them.
    fn restyle(&mut self) {
        let characters = self.owners.len();
        self.resting.set_flashing(&self.settings.blink_characters);
        self.resting
            .set_style(Style::resting(&self.settings, characters), self.now);
        for Message { post, layer, .. } in self.board.messages_mut() {
            layer.set_style(
                Style::message(&self.settings, &post.options, characters),
                self.now,
            );
        }
    }

    /// Works out who has each cell. What is covered stands still until it shows again.
    fn recompose(&mut self) {
        self.board.assign(&mut self.owners, self.now);
        self.resting.run(self.owners.contains(&None), self.now);
        let blinking = self.visible_layers().any(Layer::blinks);
        self.blinking_since = blinking.then(|| self.blinking_since.unwrap_or(self.now));
        self.overloaded.take();
    }

    fn layer(&self, owner: Option<usize>) -> &Layer {
        owner.map_or(&self.resting, |index| &self.board.messages()[index].layer)
    }

    /// The layer of each run of cells.
    fn visible_layers(&self) -> impl Iterator<Item = &Layer> {
        self.owners
            .chunk_by(|a, b| a == b)
            .map(|run| self.layer(run[0]))
    }

    /// While something blinks: whether it is dark now, and when that changes.
    fn blink_phase(&self) -> Option<(bool, Time)> {
        let half = self.settings.blink_period / 2;
        let (halves, into) = divide(self.now.saturating_sub(self.blinking_since?), half);
        Some((halves % 2 == 1, self.now + half - into))
    }
}

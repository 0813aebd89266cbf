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
pub use change::{Align, Change, Keyword, Refusal, Scroll, ScrollStep, Settings, quote};
use layer::{Layer, Style};
use message::Message;
pub use message::{Ended, Options, Post, Reason};
pub use panel::{MAX_TEXT_BYTES, Panel};
pub use scroll::divide;
pub use snapshot::{SavedMessage, Snapshot};

use crate::daemon::text::{Strip, Typesetter, same_but_for_digits, single_character};

/// The time since the daemon started, on a clock that never jumps.
pub type Time = Duration;

const MAX_GLYPHS: usize = 256;

/// Everything that clients have given one display.
pub struct Scene {
    panel: Panel,
    settings: Settings,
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

    /// The messages in order of first posting, and whether each is visible.
    pub fn messages(&self) -> impl Iterator<Item = (&Post, bool)> {
        let messages = self.board.messages().iter().enumerate();
        messages.map(|(index, message)| (&message.post, self.owners.contains(&Some(index))))
    }

    /// The messages that ended since this was last called.
    pub fn take_ended(&mut self) -> Vec<Ended> {
        self.board.take_ended()
    }

    /// Moves on to `now`. However late that is, each rotation moves one turn at most.
    pub fn advance(&mut self, now: Time) {
        self.now = now;
        if self.board.advance(now, &self.owners) {
            self.recompose();
        }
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
            Change::Text(text) => self.set_content(text, None),
            Change::Frame(dots) => self.set_content(String::new(), Some(dots)),
            Change::Brightness(percent) => self.settings.brightness = percent.abs(),
            Change::Blink(on) => self.settings.blink = on,
            Change::BlinkCharacters(cells) => self.settings.blink_characters = cells,
            Change::BlinkPeriod(period) => self.settings.blink_period_ms = period,
            Change::Align(align) => self.settings.align = align,
            Change::Scroll(scroll) => self.settings.scroll = scroll,
            Change::ScrollStep(step) => self.settings.scroll_step = step,
            Change::ScrollSpeed(speed) => self.settings.scroll_speed = speed,
            Change::Powered(on) => self.settings.powered = on,
            Change::LampTest(on) => self.settings.lamp_test = on,
            Change::Glyph { character, rows } => self.define_glyph(&character, rows)?,
            Change::Post(post) => self.post(post)?,
            Change::Withdraw(key) => self.board.end(Reason::Withdrawn, |m| m.post.key == key),
            Change::Disconnect(client) => {
                self.board.end(Reason::Disconnected, |m| {
                    m.post.holder.as_ref() == Some(&client)
                });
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

    fn set_content(&mut self, text: String, frame: Option<Vec<u8>>) {
        let keep_place = same_but_for_digits(&self.settings.text, &text);
        let strip = self.lay_out(&text, frame.as_deref(), &[]);
        self.resting.set_strip(strip, keep_place, self.now);
        (self.settings.text, self.settings.frame) = (text, frame);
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
        self.set_content(self.settings.text.clone(), self.settings.frame.clone());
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
        let half = Duration::from_millis(self.settings.blink_period_ms.into()) / 2;
        let (halves, into) = divide(self.now.saturating_sub(self.blinking_since?), half);
        Some((halves % 2 == 1, self.now + half - into))
    }
}

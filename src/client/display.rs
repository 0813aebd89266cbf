//! One display's methods and property writes.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use zbus::DynamicType;
use zbus::wire::DynamicDeserialize;

use super::bus::Caller;
use super::dictionary::{Dictionary, Encode, string};
use super::{
    Align, DISPLAY, DISPLAYS, Events, Frame, Frames, Message, MessageOptions, PROPERTIES,
    Properties, PropertyChanges, Result, Scroll, ScrollRestart, ScrollStep, Transition,
};

/// A row of modules that the daemon drives as one.
///
/// A call that changes it returns as soon as the daemon has accepted the change;
/// [`flush`](Self::flush) waits for the hardware. A refused call changes nothing.
#[derive(Clone, Debug)]
pub struct Display {
    caller: Caller,
    name: String,
    path: String,
}

impl Display {
    pub(super) fn new(caller: Caller, name: &str) -> Self {
        Self {
            caller,
            name: name.to_owned(),
            path: format!("{DISPLAYS}{name}"),
        }
    }

    /// Its name in the configuration.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Reads all its properties.
    pub async fn properties(&self) -> Result<Properties> {
        let all = self.caller.call(&self.path, PROPERTIES, "GetAll", &DISPLAY);
        Properties::decode(all.await?)
    }

    /// Sets the resting text, which shows where no message covers it and outlives this connection.
    pub async fn set_text(&self, text: &str) -> Result<()> {
        self.call("SetText", &string("the text", text)?).await
    }

    /// Sets the resting content to a frame, laid out as in [`Frame::dots`].
    pub async fn set_frame(&self, dots: &[u8]) -> Result<()> {
        self.call("SetFrame", &dots).await
    }

    /// Empties the resting content. Messages stay.
    pub async fn clear(&self) -> Result<()> {
        self.call("Clear", &()).await
    }

    /// Asks for a brightness from 0 to 100 percent. The nearest hardware level is used.
    pub async fn set_brightness(&self, percent: f64) -> Result<()> {
        self.call("SetBrightness", &percent).await
    }

    /// Sets whether the resting content blinks.
    pub async fn set_blink(&self, blink: bool) -> Result<()> {
        self.call("SetBlink", &blink).await
    }

    /// Sets the positions in the resting text, in cells, that blink.
    pub async fn set_blink_characters(&self, positions: &[u32]) -> Result<()> {
        self.set("BlinkCharacters", positions.to_vec()).await
    }

    /// Sets the length of one on-and-off blink cycle, from 0.1 to 10 seconds.
    pub async fn set_blink_period(&self, period: Duration) -> Result<()> {
        self.set("BlinkPeriod", period).await
    }

    /// Sets the alignment of a text that fits.
    pub async fn set_align(&self, align: Align) -> Result<()> {
        self.set("Align", align).await
    }

    /// Sets whether and how a text that does not fit scrolls.
    pub async fn set_scroll(&self, scroll: Scroll) -> Result<()> {
        self.set("Scroll", scroll).await
    }

    /// Sets how far a scrolling text moves at a time.
    pub async fn set_scroll_step(&self, step: ScrollStep) -> Result<()> {
        self.set("ScrollStep", step).await
    }

    /// Sets the speed of scrolling, from 0.1 to 50 characters a second.
    pub async fn set_scroll_speed(&self, speed: f64) -> Result<()> {
        self.set("ScrollSpeed", speed).await
    }

    /// Sets when a new text starts its scroll from the beginning.
    pub async fn set_scroll_restart(&self, restart: ScrollRestart) -> Result<()> {
        self.set("ScrollRestart", restart).await
    }

    /// Sets the transition from old content to new.
    pub async fn set_transition(&self, transition: Transition) -> Result<()> {
        self.set("Transition", transition).await
    }

    /// Powers the modules down or up. The content is kept.
    pub async fn set_powered(&self, powered: bool) -> Result<()> {
        self.set("Powered", powered).await
    }

    /// Starts or stops the lamp test, which lights every dot.
    pub async fn set_lamp_test(&self, lamp_test: bool) -> Result<()> {
        self.set("LampTest", lamp_test).await
    }

    /// Sets several properties in one step: all of them, or none if any is refused.
    pub async fn set_properties(&self, changes: &PropertyChanges) -> Result<()> {
        self.call("SetProperties", &changes.clone().encode()?).await
    }

    /// Overrides one character's glyph on this display. `rows` is one cell, laid out as in
    /// [`Frame::dots`]. An empty `rows` removes the override.
    pub async fn define_glyph(&self, character: &str, rows: &[u8]) -> Result<()> {
        let character = string("the character", character)?;
        self.call("DefineGlyph", &(character, rows)).await
    }

    /// Adds a message, or replaces the one with this key.
    pub async fn post(&self, key: &str, text: &str, options: &MessageOptions) -> Result<()> {
        let (key, text) = (string("the key", key)?, string("the text", text)?);
        let options = options.clone().encode()?;
        self.call("Post", &(key, text, options)).await
    }

    /// Removes the message with this key, if there is one.
    pub async fn withdraw(&self, key: &str) -> Result<()> {
        self.call("Withdraw", &string("the key", key)?).await
    }

    /// Lists the messages, showing or not.
    pub async fn messages(&self) -> Result<Vec<Message>> {
        let entries: Vec<Dictionary> = self.call("ListMessages", &()).await?;
        entries.into_iter().map(Message::decode).collect()
    }

    /// The characters now showing: one for each cell, unless the display is a continuous matrix.
    pub async fn shown_text(&self) -> Result<String> {
        self.call("GetShownText", &()).await
    }

    /// The dots now showing.
    pub async fn frame(&self) -> Result<Frame> {
        let dots = self.call("GetFrame", &()).await?;
        let brightness = self.properties().await?.effective_brightness;
        Ok(Frame { dots, brightness })
    }

    /// Waits until all earlier changes have reached the hardware and their transitions are over.
    /// Fails with [`ErrorKind::Hardware`](super::ErrorKind::Hardware) if the device is failing.
    pub async fn flush(&self) -> Result<()> {
        self.call("Flush", &()).await
    }

    /// Makes the daemon resend everything to the modules.
    pub async fn refresh(&self) -> Result<()> {
        self.call("Refresh", &()).await
    }

    /// The daemon's counters by name: `updates`, `frames`, `bytes`, `errors`, `recoveries`, and any
    /// that a later version adds.
    pub async fn statistics(&self) -> Result<BTreeMap<String, u64>> {
        self.call("GetStatistics", &()).await
    }

    /// Subscribes to this display's events.
    pub async fn events(&self) -> Result<Events> {
        Events::open(&self.caller, &self.path).await
    }

    /// Subscribes to this display's frames, beginning with the current one.
    pub async fn frames(&self) -> Result<Frames> {
        Frames::open(&self.caller, &self.path, self.frame()).await
    }

    async fn set(&self, property: &str, value: impl Encode) -> Result<()> {
        let body = (DISPLAY, property, value.encode(property)?);
        self.caller.call(&self.path, PROPERTIES, "Set", &body).await
    }

    async fn call<B, R>(&self, method: &str, body: &B) -> Result<R>
    where
        B: Serialize + DynamicType,
        R: for<'d> DynamicDeserialize<'d>,
    {
        self.caller.call(&self.path, DISPLAY, method, body).await
    }
}

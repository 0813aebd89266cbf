//! A display on the bus: the signals that it owes, and the callers who wait for it.

use zbus::{Message, OwnedVariant};

use super::{
    DISPLAYS,
    call::{Call, Error, Outbox},
    display::INTERFACE,
    properties::{OF_DISPLAY, Source},
    standard::{PROPERTIES, Values},
    watchers::{Picture, Watchers},
};
use crate::daemon::core::Display;
use crate::daemon::scene::{Reason, Time};

pub struct Object {
    pub display: Display,
    pub path: String,
    pub watchers: Watchers,
    /// Each property's value as clients last heard it, and the display's revision then.
    announced: Vec<Option<OwnedVariant>>,
    revision: u64,
    /// `Flush` calls, each with the ticket that it waits for.
    flushes: Vec<(u64, Message)>,
}

impl Object {
    pub fn new(display: Display) -> Object {
        let values = OF_DISPLAY
            .iter()
            .map(|property| property.value(Some(&display))?.try_to_owned().ok());
        Object {
            path: format!("{DISPLAYS}/{}", display.config().name),
            watchers: Watchers::default(),
            announced: values.collect(),
            revision: display.revision(),
            flushes: Vec::new(),
            display,
        }
    }

    pub fn picture(&self) -> Picture {
        let scene = self.display.scene();
        let frame = scene.frame();
        (frame.dots(scene.panel().chain.rows()), frame.brightness())
    }

    pub fn sync(&mut self, now: Time) {
        self.display.sync(now, !self.flushes.is_empty());
    }

    /// Keeps `call` to be answered once all that came before it is on the wire.
    pub fn flush(&mut self, call: &Call<'_>, now: Time) {
        self.sync(now);
        if call.wants_reply() {
            let ticket = self.display.output.ticket();
            self.flushes.push((ticket, call.body.message().clone()));
        }
    }

    pub fn settle(&mut self, now: Time, outbox: &mut Outbox) {
        // The wire comes first: its thread can work while the signals are built.
        self.sync(now);
        self.announce_ended(outbox);
        self.announce_properties(outbox);
        if !self.watchers.is_empty() {
            let picture = self.picture();
            self.watchers.show(picture, &self.path, outbox);
        }
        self.answer_flushes(outbox);
    }

    pub fn announce_ended(&mut self, outbox: &mut Outbox) {
        for ended in self.display.take_ended() {
            outbox.push(self.message_ended(&ended.key, ended.reason));
        }
    }

    /// Tells those who wait on this display that a reload has removed it.
    pub fn take_leave(&mut self, outbox: &mut Outbox) {
        for (post, _) in self.display.scene().messages() {
            outbox.push(self.message_ended(&post.key, Reason::Removed));
        }
        for (_, call) in self.flushes.drain(..) {
            let error = Error::standard("UnknownObject", "a reload has removed this display");
            outbox.extend(error.reply_to(&call.header()));
        }
    }

    fn message_ended(&self, key: &str, reason: Reason) -> zbus::Result<Message> {
        Message::signal(&*self.path, INTERFACE.name, "MessageEnded").build(&(key, reason.word()))
    }

    fn announce_properties(&mut self, outbox: &mut Outbox) {
        let revised =
            std::mem::replace(&mut self.revision, self.display.revision()) != self.revision;
        let mut changed = Values::new();
        for (property, announced) in OF_DISPLAY.iter().zip(&mut self.announced) {
            if (revised || matches!(property.get, Source::Live(_)))
                && let Some(value) = property.value(Some(&self.display))
                && announced.as_deref() != Some(&value)
            {
                *announced = value.try_to_owned().ok();
                changed.insert(property.name, value);
            }
        }
        if !changed.is_empty() {
            let signal = Message::signal(&*self.path, PROPERTIES.name, "PropertiesChanged");
            outbox.push(signal.build(&(INTERFACE.name, changed, Vec::<&str>::new())));
        }
    }

    fn answer_flushes(&mut self, outbox: &mut Outbox) {
        let output = &self.display.output;
        let settled = |(ticket, _): &mut (u64, Message)| {
            output.fault().is_some() || output.has_written(*ticket)
        };
        for (_, call) in self.flushes.extract_if(.., settled) {
            match output.fault() {
                Some(cause) => {
                    outbox.extend(Error::own("Hardware", cause).reply_to(&call.header()))
                }
                None => outbox.push(Message::method_return(&call.header()).build(&())),
            }
        }
    }
}

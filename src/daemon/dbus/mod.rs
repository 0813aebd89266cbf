//! The core on D-Bus: calls become changes, and events become signals and replies. No I/O happens
//! here.
//!
//! Calls are dispatched from tables rather than by zbus's object server, which runs each in its own
//! task. Handling them one at a time keeps them in order, `Properties.Set` included, and makes a
//! flood of calls queue in the bus instead of in the daemon's memory.

mod announced;
mod bursts;
mod call;
mod clients;
mod display;
mod error;
mod introspection;
mod manager;
mod messages;
mod names;
mod node;
mod outbox;
mod properties;
mod standard;
mod watchers;

use std::collections::{BTreeMap, VecDeque};

use zbus::Message;
use zbus::message::{Flags, Type};

use announced::Announced;
use bursts::ReplyBursts;
use call::{Answer, Call};
use clients::Clients;
pub use clients::{BUS, bus_call};
use error::Error;
pub use names::{BUS_NAME, PEER};
use node::Node;
use outbox::Outbox;
use watchers::Watchers;

use crate::daemon::core::{Core, Event, FlushId};
use crate::daemon::scene::Time;

#[derive(Default)]
pub struct Service {
    /// Messages that have been read from the bus, and wait for [`Service::serve`].
    pub inbox: VecDeque<Message>,
    outbox: Outbox,
    /// Replies that must follow the next round of `PropertiesChanged`, so that a caller's cache of
    /// properties is current when its call returns.
    held_replies: Outbox,
    /// Keyed by the display's name.
    announced: BTreeMap<String, Announced>,
    /// The `Flush` calls that have not been answered yet.
    flushes: BTreeMap<FlushId, Message>,
    clients: Clients,
    watchers: Watchers,
    bursts: ReplyBursts,
}

impl Service {
    pub fn new(core: &Core) -> Service {
        let mut service = Service::default();
        for display in core.displays() {
            service
                .announced
                .insert(display.name().to_owned(), Announced::of(display));
        }
        service
    }

    /// Handles the messages in the inbox as a batch that shares one frame and one round of signals.
    /// Stops after a large reply, so that only one is in memory at a time.
    ///
    /// Call it only after everything that [`Service::take_outgoing`] returned has been sent.
    pub fn serve(&mut self, core: &mut Core, now: Time) {
        while let Some(message) = self.inbox.pop_front() {
            if message.message_type() != Type::MethodCall {
                self.handle_signal_or_reply(&message, core, now);
            } else if self.handle_call(&message, core, now) {
                break;
            }
        }
    }

    /// Turns the core's events into messages.
    pub fn relay(&mut self, core: &mut Core) {
        for event in core.take_events() {
            self.relay_one(event, core);
        }
    }

    pub fn take_outgoing(&mut self, core: &Core) -> Vec<Message> {
        self.watchers.resume(&mut self.outbox);
        self.announce(core);
        self.outbox.take()
    }

    /// Whether a burst of large replies is being counted. If so, every call that has arrived must
    /// be in the inbox before [`Service::sent`] is called.
    pub fn counts_replies(&self) -> bool {
        !self.bursts.is_empty()
    }

    /// Call this as soon as the outgoing messages have been written.
    pub fn sent(&mut self) {
        self.bursts.end_finished(self.inbox.iter());
    }

    /// Switches to a new connection, and drops the replies that were due on the old one.
    pub fn reconnect(&mut self, core: &Core) {
        self.take_outgoing(core);
        self.flushes.clear();
        self.sent();
        self.clients.follow_anew(&mut self.outbox);
    }

    /// Handles a method call. Returns whether the reply is large.
    fn handle_call(&mut self, message: &Message, core: &mut Core, now: Time) -> bool {
        let (header, body) = (message.header(), message.body());
        let node = Node::at(header.path().map_or("", |path| path.as_str()), core);
        let revision = core.revision();
        let mut call = Call {
            header: &header,
            body: &body,
            node,
            interfaces: standard::interfaces_of(node),
            core,
            watchers: &mut self.watchers,
            now,
        };
        let admitted = self.bursts.check(&header).map_err(Error::from);
        let answer = admitted.and_then(|()| call.answer());
        self.relay(core);
        if header.primary().flags().contains(Flags::NO_REPLY_EXPECTED) {
            return false;
        }
        let reply = match answer {
            Ok(Answer::After(flush)) => {
                self.flushes.insert(flush, message.clone());
                return false;
            }
            Ok(Answer::Now(reply)) => Ok(reply),
            Err(error) => error.reply_to(&header),
        };
        let large = reply
            .as_ref()
            .is_ok_and(|reply| self.bursts.count(&header, reply));
        let has_values = reply.as_ref().is_ok_and(|reply| !reply.body().is_empty());
        if core.revision() == revision && self.held_replies.is_empty() {
            self.outbox.push(reply);
        } else {
            self.held_replies.push(reply);
            // If the reply were held longer, its values could follow the signal for a later change.
            if has_values {
                self.announce(core);
            }
        }
        large
    }

    fn handle_signal_or_reply(&mut self, message: &Message, core: &mut Core, now: Time) {
        if let Some(client) = self.clients.departure(message, &mut self.outbox) {
            core.detach(&client, now);
            self.relay(core);
            self.watchers.remove(&client);
        } else if let Some(sender) = message.header().sender()
            && message.message_type() != Type::Signal
        {
            self.watchers.mark_reading(sender);
        }
    }

    fn announce(&mut self, core: &Core) {
        for display in core.displays() {
            let announced = self.announced.get_mut(display.name());
            if let Some(signal) = announced.and_then(|announced| announced.update(display)) {
                self.outbox.push(signal);
            }
        }
        self.outbox.append(&mut self.held_replies);
    }

    fn broadcast(&mut self, display: &str, signal: &str, values: (&str, &str)) {
        let signal = Message::signal(names::display_path(display), names::DISPLAY, signal);
        self.outbox.push(signal.build(&values));
    }

    fn relay_one(&mut self, event: Event, core: &Core) {
        match event {
            Event::Added(name) => {
                if let Some(display) = core.find(&name).map(|index| &core.displays()[index]) {
                    self.outbox.push(standard::interfaces_added(display));
                    self.announced.insert(name, Announced::of(display));
                }
            }
            Event::Removed(name) => {
                self.announced.remove(&name);
                self.outbox.push(standard::interfaces_removed(&name));
            }
            Event::MessageEnded { display, ended } => {
                self.broadcast(&display, "MessageEnded", (&ended.key, ended.reason.word()));
            }
            Event::MessageReplaced {
                display,
                key,
                sender,
            } => self.broadcast(&display, "MessageReplaced", (&key, &sender)),
            Event::PictureChanged {
                display,
                picture,
                watchers,
            } => {
                for client in watchers {
                    self.watchers
                        .show(client, &display, &picture, &mut self.outbox);
                }
            }
            Event::Flushed(flush, outcome) => {
                if let Some(call) = self.flushes.remove(&flush) {
                    self.held_replies.push(match outcome {
                        Ok(()) => Message::method_return(&call.header()).build(&()),
                        Err(error) => Error::from(error).reply_to(&call.header()),
                    });
                }
            }
            Event::Attached(client) => self.clients.follow(&client, &mut self.outbox),
        }
    }
}

//! The D-Bus objects: messages in, messages out, and no I/O on the bus.
//!
//! Calls are dispatched here and not by zbus's object server, which runs each as a task of its
//! own. One at a time, they keep their order, `Properties.Set` included, and a flood of them
//! waits in the bus instead of in our memory.

mod call;
mod clients;
mod display;
mod interface;
mod manager;
mod object;
mod options;
mod properties;
mod standard;
mod watchers;

use std::{io, path::PathBuf};

use zbus::{Message, message::Type};

use call::{Call, Error, Node, Outbox, Reply};
use clients::Clients;
pub use clients::bus_call;
use object::Object;

use crate::daemon::config::{self, DisplayConfig};
use crate::daemon::core::{Display, Workers};
use crate::daemon::scene::{Change, Time};
use crate::daemon::wire::Worker;

pub const BUS_NAME: &str = "io.dotmatrix1";
const ROOT: &str = "/io/dotmatrix1";
const DISPLAYS: &str = "/io/dotmatrix1/displays";

/// Where the configuration comes from, at start and on reload.
pub enum Source {
    File { path: PathBuf, emulate: bool },
    Text(&'static str),
}

impl Source {
    pub fn load(&self) -> Result<Vec<DisplayConfig>, config::Error> {
        match self {
            Source::Text(text) => config::parse(text, "built-in".as_ref()),
            Source::File { path, emulate } => {
                let mut displays = config::load(path)?;
                displays
                    .iter_mut()
                    .filter(|_| *emulate)
                    .for_each(|display| display.wiring = None);
                Ok(displays)
            }
        }
    }
}

pub struct Service {
    source: Source,
    workers: Workers,
    objects: Vec<Object>,
    clients: Clients,
    outbox: Outbox,
    /// The reply to the latest call. It goes out after the signals that the call caused, so the
    /// caller's cache of properties is current when it returns.
    last_reply: Option<Message>,
    /// The latest outcome of a reload that was logged.
    reload_error: Option<config::Error>,
    now: Time,
}

impl Service {
    pub fn new(source: Source, workers: Workers, displays: Vec<Display>) -> Service {
        Service {
            source,
            workers,
            objects: displays.into_iter().map(Object::new).collect(),
            clients: Clients::default(),
            outbox: Outbox::default(),
            last_reply: None,
            reload_error: None,
            now: Time::ZERO,
        }
    }

    pub fn displays(&self) -> impl Iterator<Item = &Display> {
        self.objects.iter().map(|object| &object.display)
    }

    /// Acts on one message from the bus.
    pub fn receive(&mut self, message: &Message, now: Time) {
        self.now = now;
        self.outbox.extend(self.last_reply.take());
        if message.message_type() == Type::MethodCall {
            self.answer(message);
        } else if let Some(client) = self.clients.hear(message, &mut self.outbox) {
            for object in &mut self.objects {
                object.watchers.remove(&client);
                object.display.advance(now);
                object
                    .display
                    .apply(Change::Disconnect(client.clone()))
                    .ok();
            }
        } else if let Some(sender) = message.header().sender()
            && message.message_type() != Type::Signal
        {
            self.objects
                .iter_mut()
                .for_each(|object| object.watchers.heard_from(sender));
        }
    }

    /// Brings every display up to `now`, and returns all that is to be sent.
    pub fn settle(&mut self, now: Time) -> Vec<Message> {
        for object in &mut self.objects {
            object.settle(now, &mut self.outbox);
        }
        self.outbox.extend(self.last_reply.take());
        self.outbox.take()
    }

    /// When [`Service::settle`] is next due, unless a message or a worker's report comes first.
    pub fn next_settle(&self) -> Option<Time> {
        let due = |object: &Object| object.display.next_sync(!object.watchers.is_empty());
        self.objects.iter().filter_map(due).min()
    }

    /// Gives every display its last picture.
    pub fn shut_down(&self) -> Vec<Worker> {
        let earlier = self.workers.retired.iter().cloned();
        self.displays()
            .map(Display::shut_down)
            .chain(earlier)
            .collect()
    }

    fn answer(&mut self, message: &Message) {
        let header = message.header();
        let node = self.node(header.path().map_or("", |path| path.as_str()));
        let call = Call {
            header,
            body: message.body(),
            node,
        };
        if let Node::Display(index) = node {
            self.objects[index].display.advance(self.now);
        }
        let reply = interface::find_method(self, &call).and_then(|method| {
            call.check_arguments(method)?;
            (method.run)(self, &call)
        });
        if let Node::Display(index) = node {
            self.objects[index].announce_ended(&mut self.outbox);
        }
        let reply = reply.unwrap_or_else(|error| error.reply_to(&call.header));
        self.last_reply = reply.filter(|_| call.wants_reply());
    }

    fn node(&self, path: &str) -> Node {
        match path {
            "/" => Node::Folder("io"),
            "/io" => Node::Folder("dotmatrix1"),
            ROOT => Node::Manager,
            DISPLAYS => Node::Displays,
            _ => self
                .objects
                .iter()
                .position(|object| object.path == path)
                .map_or(Node::Unknown, Node::Display),
        }
    }

    /// The display that `call` is addressed to.
    fn object(&mut self, call: &Call<'_>) -> Result<&mut Object, Error> {
        match call.node {
            Node::Display(index) => Ok(&mut self.objects[index]),
            _ => Err(Error::standard(
                "UnknownObject",
                "this object is not a display",
            )),
        }
    }

    fn apply(&mut self, call: &Call<'_>, change: Change) -> Reply {
        self.object(call)?.display.apply(change)?;
        call.reply(&())
    }
}

/// A thread for a display could not be started, which the daemon does not survive.
fn out_of_threads(error: &io::Error) -> ! {
    tracing::error!("cannot start a thread: {error}");
    std::process::exit(1)
}

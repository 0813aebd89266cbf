//! A bare connection, for what busctl cannot do: stay, pipeline calls, and see names of errors.

use std::{collections::VecDeque, time::Duration};

use futures_util::StreamExt;
use serde::Serialize;
use tokio::runtime::Runtime;
use zbus::{Connection, DynamicType, Message, MessageStream, connection::Builder, message::Type};

use crate::support::{Bus, DISPLAY, NAME, display_path};

pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

pub struct Peer {
    stream: MessageStream,
    /// Signals from the daemon that came while a reply was awaited.
    signals: VecDeque<Message>,
    runtime: Runtime,
}

/// A call to the display `main`.
pub fn call(method: &str, body: &(impl Serialize + DynamicType)) -> Message {
    let interface = if ["Get", "GetAll", "Set"].contains(&method) {
        PROPERTIES
    } else {
        DISPLAY
    };
    let call = Message::method_call(display_path("main"), method).interface(interface);
    call.destination(NAME).build(body).unwrap()
}

impl Peer {
    /// Connects, and subscribes to all of the daemon's signals.
    pub fn join(bus: &Bus) -> Peer {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap();
        let builder = Builder::address(&*bus.address).max_queued(10_000.try_into().unwrap());
        let stream = runtime.block_on(builder.build_message_stream()).unwrap();
        let mut peer = Peer {
            stream,
            signals: VecDeque::new(),
            runtime,
        };
        peer.ask_bus("AddMatch", &format!("type='signal',sender='{NAME}'"));
        peer
    }

    pub fn name(&self) -> String {
        Connection::from(&self.stream)
            .unique_name()
            .unwrap()
            .to_string()
    }

    pub fn send(&self, message: &Message) {
        self.runtime
            .block_on(Connection::from(&self.stream).send(message))
            .unwrap();
    }

    /// The reply, or the error's name and message.
    pub fn ask(&mut self, call: &Message) -> Result<Message, String> {
        self.send(call);
        self.reply_to(call)
    }

    /// Waits for the reply to a call that has been sent, dropping any earlier replies.
    pub fn reply_to(&mut self, call: &Message) -> Result<Message, String> {
        loop {
            let message = self.receive();
            let header = message.header();
            if header.reply_serial() == Some(call.primary_header().serial_num()) {
                let Some(name) = header.error_name() else {
                    return Ok(message.clone());
                };
                return Err(format!(
                    "{name}: {}",
                    message.body().deserialize::<&str>().unwrap()
                ));
            }
        }
    }

    pub fn ask_bus(&mut self, method: &str, body: &(impl Serialize + DynamicType)) -> Message {
        let bus = "org.freedesktop.DBus";
        let call = Message::method_call("/", method)
            .interface(bus)
            .destination(bus);
        self.ask(&call.build(body).unwrap()).unwrap()
    }

    /// Waits for the next signal of this name.
    pub fn signal(&mut self, name: &str) -> Message {
        loop {
            let named = |signal: &Message| signal.header().member().unwrap() == name;
            match self.signals.iter().position(named) {
                Some(index) => return self.signals.remove(index).unwrap(),
                None => drop(self.receive()),
            }
        }
    }

    /// The signals of this name that the daemon has sent so far, and that have not been taken.
    pub fn signals(&mut self, name: &str) -> Vec<Message> {
        self.ask(&call("GetShownText", &())).unwrap();
        self.signals_so_far(name)
    }

    /// The same, but only those that came before the last reply.
    pub fn signals_so_far(&mut self, name: &str) -> Vec<Message> {
        let all = std::mem::take(&mut self.signals).into_iter();
        let (named, others): (VecDeque<_>, _) =
            all.partition(|signal| signal.header().member().unwrap() == name);
        self.signals = others;
        named.into()
    }

    /// Waits for `MessageEnded`, and gives its key and reason.
    pub fn ending(&mut self) -> String {
        let (key, reason): (String, String) =
            self.signal("MessageEnded").body().deserialize().unwrap();
        format!("{key} {reason}")
    }

    fn receive(&mut self) -> Message {
        let next =
            async { tokio::time::timeout(Duration::from_secs(60), self.stream.next()).await };
        let message = self
            .runtime
            .block_on(next)
            .expect("no message came")
            .unwrap()
            .unwrap();
        if message.message_type() == Type::Signal {
            self.signals.push_back(message.clone());
        }
        message
    }
}

//! A blocking D-Bus client with no thread or queue of its own, so that a test decides when it
//! reads, and a benchmark times nothing but the bus and the daemon.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use zbus::message::{Builder, Flags, PrimaryHeader, Type};
use zbus::{DynamicType, Message, OwnedVariant, Variant};

use crate::support::{DISPLAY, NAME, display_path};

const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const PATIENCE: Duration = Duration::from_secs(60);

pub type Options<'a> = HashMap<&'a str, Variant<'a>>;

/// The arguments of a call.
pub trait Body: Serialize + DynamicType {}
impl<T: Serialize + DynamicType> Body for T {}

/// An error reply.
#[derive(Debug)]
pub struct Refusal {
    pub name: String,
    pub text: String,
}

pub struct Client {
    socket: BufReader<UnixStream>,
    /// The object that calls go to.
    path: String,
}

impl Client {
    /// Joins the bus, and addresses the display `main`.
    pub fn connect(bus: &Path) -> Self {
        let socket = UnixStream::connect(bus).expect("connect to the bus");
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket.set_write_timeout(Some(PATIENCE)).unwrap();
        let mut client = Self {
            socket: BufReader::new(socket),
            path: String::new(),
        };
        client.write(b"\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n");
        for expected in ["DATA", "OK"] {
            let mut line = String::new();
            client.socket.read_line(&mut line).expect("authenticate");
            assert!(line.starts_with(expected), "the bus answered {line:?}");
        }
        client.call_bus("org.freedesktop.DBus", "Hello", &());
        let _name_acquired = client.read();
        client.at("main");
        client
    }

    /// Addresses this display from now on.
    pub fn at(&mut self, display: &str) -> &mut Self {
        self.path = display_path(display);
        self
    }

    /// A call of a display's method, to be sent later.
    pub fn message(&self, method: &str, body: &impl Body) -> Message {
        self.builder(DISPLAY, method).build(body).unwrap()
    }

    /// The same, asking for no reply.
    pub fn one_way(&self, method: &str, body: &impl Body) -> Message {
        self.builder(DISPLAY, method)
            .with_flags(Flags::NO_REPLY_EXPECTED)
            .build(body)
            .unwrap()
    }

    pub fn ping(&self) -> Message {
        self.builder("org.freedesktop.DBus.Peer", "Ping")
            .build(&())
            .unwrap()
    }

    pub fn send(&mut self, message: &Message) {
        self.write(message.data());
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.socket
            .get_ref()
            .write_all(bytes)
            .expect("write to the bus");
    }

    /// The next message's bytes.
    pub fn read(&mut self) -> Vec<u8> {
        let mut bytes = vec![0; 16];
        self.socket
            .read_exact(&mut bytes)
            .expect("read from the bus");
        bytes.resize(PrimaryHeader::parse_with_len(&bytes).unwrap().1, 0);
        self.socket
            .read_exact(&mut bytes[16..])
            .expect("read from the bus");
        bytes
    }

    pub fn receive(&mut self) -> Message {
        Message::from_parts(self.read(), &mut Vec::new()).unwrap()
    }

    /// Waits for the reply to `call`, dropping whatever comes before it.
    pub fn reply_to(&mut self, call: &Message) -> Result<Message, Refusal> {
        let serial = Some(call.primary_header().serial_num());
        let mut messages = std::iter::repeat_with(|| self.receive());
        let reply = messages
            .find(|it| it.header().reply_serial() == serial)
            .unwrap();
        if reply.message_type() != Type::Error {
            return Ok(reply);
        }
        let name = reply.header().error_name().unwrap().to_string();
        Err(Refusal {
            name,
            text: reply.body().deserialize().unwrap_or_default(),
        })
    }

    /// Whether the call succeeds within a few seconds.
    pub fn is_answered(&mut self, call: &Message) -> bool {
        self.send(call);
        let patience = Some(Duration::from_secs(3));
        self.socket.get_ref().set_read_timeout(patience).unwrap();
        let has_data = self.socket.fill_buf().is_ok();
        self.socket
            .get_ref()
            .set_read_timeout(Some(PATIENCE))
            .unwrap();
        has_data && self.reply_to(call).is_ok()
    }

    pub fn exchange(&mut self, call: &Message) -> Result<Message, Refusal> {
        self.send(call);
        self.reply_to(call)
    }

    pub fn try_call(&mut self, method: &str, body: &impl Body) -> Result<Message, Refusal> {
        self.exchange(&self.message(method, body))
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, body: &impl Body) -> Message {
        match self.try_call(method, body) {
            Ok(reply) => reply,
            Err(refusal) => panic!("{method} on {}: {refusal:?}", self.path),
        }
    }

    /// Calls a method, and waits until its effect is on the wire.
    #[track_caller]
    pub fn apply(&mut self, method: &str, body: &impl Body) {
        self.call(method, body);
        self.call("Flush", &());
    }

    /// The result of a method that takes no arguments.
    #[track_caller]
    pub fn ask<T: DeserializeOwned + zbus::Type>(&mut self, method: &str) -> T {
        self.call(method, &()).body().deserialize().unwrap()
    }

    #[track_caller]
    pub fn get<T: TryFrom<OwnedVariant, Error: std::fmt::Debug>>(&mut self, property: &str) -> T {
        let call = self
            .builder(PROPERTIES, "Get")
            .build(&(DISPLAY, property))
            .unwrap();
        let value: OwnedVariant = self.exchange(&call).unwrap().body().deserialize().unwrap();
        value.try_into().unwrap()
    }

    pub fn try_set<'a>(
        &mut self,
        property: &str,
        value: impl Into<Variant<'a>>,
    ) -> Result<Message, Refusal> {
        let body = (DISPLAY, property, value.into());
        self.exchange(&self.builder(PROPERTIES, "Set").build(&body).unwrap())
    }

    #[track_caller]
    pub fn set<'a>(&mut self, property: &str, value: impl Into<Variant<'a>>) {
        self.try_set(property, value).unwrap();
    }

    pub fn state(&mut self) -> String {
        self.get("State")
    }

    pub fn statistic(&mut self, name: &str) -> u64 {
        self.ask::<HashMap<String, u64>>("GetStatistics")[name]
    }

    pub fn message_count(&mut self) -> usize {
        self.ask::<Vec<HashMap<String, OwnedVariant>>>("ListMessages")
            .len()
    }

    #[track_caller]
    pub fn reload(&mut self) {
        let call = Message::method_call("/io/dotmatrix1", "Reload").destination(NAME);
        self.exchange(&call.interface("io.dotmatrix1.Manager").build(&()).unwrap())
            .unwrap();
    }

    /// Calls a method of the bus itself.
    #[track_caller]
    pub fn call_bus(&mut self, interface: &str, method: &str, body: &impl Body) -> Message {
        let call = Message::method_call("/org/freedesktop/DBus", method).interface(interface);
        self.exchange(
            &call
                .destination("org.freedesktop.DBus")
                .build(body)
                .unwrap(),
        )
        .unwrap()
    }

    fn builder<'a>(&'a self, interface: &'a str, method: &'a str) -> Builder<'a> {
        Message::method_call(self.path.as_str(), method)
            .destination(NAME)
            .interface(interface)
    }
}

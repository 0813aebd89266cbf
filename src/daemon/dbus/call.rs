//! A method call, its reply, and the errors that it may get.

use serde::{Deserialize, Serialize};
use tracing::error;
use zbus::{
    DynamicType, Message, Type,
    message::{Body, Flags, Header},
};

use super::interface::Method;
use crate::daemon::scene::{MAX_TEXT_BYTES, Refusal};

/// More than any valid call needs. Larger ones are refused unread.
const MAX_BODY_BYTES: usize = 64 * 1024;

/// What an object path leads to.
#[derive(Clone, Copy)]
pub enum Node {
    /// A path on the way to the manager, with its one child.
    Folder(&'static str),
    Manager,
    Displays,
    Display(usize),
    Unknown,
}

pub struct Call<'a> {
    pub header: Header<'a>,
    pub body: Body,
    pub node: Node,
}

/// `None` if the reply comes later.
pub type Reply = Result<Option<Message>, Error>;

impl Call<'_> {
    pub fn sender(&self) -> &str {
        self.header.sender().map_or("", |sender| sender.as_str())
    }

    pub fn wants_reply(&self) -> bool {
        !self
            .header
            .primary()
            .flags()
            .contains(Flags::NO_REPLY_EXPECTED)
    }

    pub fn check_arguments(&self, method: &Method) -> Result<(), Refusal> {
        let name = method.name;
        if self.body.len() > MAX_BODY_BYTES {
            return Err(Refusal::Limit(format!(
                "the arguments of {name} have {} bytes; the limit is {MAX_BODY_BYTES}, \
                 and {MAX_TEXT_BYTES} for a text",
                self.body.len()
            )));
        }
        let wanted: String = method
            .inputs
            .iter()
            .map(|(_, signature)| *signature)
            .collect();
        let given = self.body.signature().to_string_no_parens();
        if given != wanted {
            return Err(Refusal::Invalid(format!(
                "{name} takes the signature {wanted:?}, not {given:?}"
            )));
        }
        Ok(())
    }

    pub fn arguments<'a, T: Deserialize<'a> + Type>(&'a self) -> Result<T, Refusal> {
        let unreadable = |error| Refusal::Invalid(format!("cannot read the arguments: {error}"));
        self.body.deserialize().map_err(unreadable)
    }

    pub fn reply(&self, body: &(impl Serialize + DynamicType)) -> Reply {
        let reply = Message::method_return(&self.header).build(body);
        reply
            .map(Some)
            .map_err(|error| Error::standard("Failed", error))
    }
}

pub struct Error {
    pub name: String,
    pub message: String,
}

impl Error {
    pub fn standard(name: &str, message: impl ToString) -> Error {
        Error {
            name: format!("org.freedesktop.DBus.Error.{name}"),
            message: message.to_string(),
        }
    }

    pub fn own(name: &str, message: impl ToString) -> Error {
        Error {
            name: format!("io.dotmatrix1.Error.{name}"),
            message: message.to_string(),
        }
    }

    pub fn reply_to(self, call: &Header<'_>) -> Option<Message> {
        built(Message::error(call, self.name).build(&self.message))
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        let name = match refusal {
            Refusal::Invalid(_) => "InvalidArgs",
            Refusal::Limit(_) => "LimitsExceeded",
            Refusal::Unsupported(_) => "NotSupported",
        };
        Error::standard(name, refusal)
    }
}

/// Messages to send, in order.
#[derive(Default)]
pub struct Outbox(Vec<Message>);

impl Outbox {
    pub fn extend(&mut self, message: Option<Message>) {
        self.0.extend(message);
    }

    pub fn push(&mut self, message: zbus::Result<Message>) {
        self.extend(built(message));
    }

    pub fn take(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.0)
    }
}

fn built(message: zbus::Result<Message>) -> Option<Message> {
    message
        .inspect_err(|error| error!("cannot build a D-Bus message: {error}"))
        .ok()
}

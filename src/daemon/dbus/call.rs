//! A method call, and the interface tables that map each method to its handler.

use serde::{Deserialize, Serialize};
use zbus::{
    DynamicType, Message, Type, Variant,
    message::{Body, Header},
};

use super::{
    error::Error, names::display_path, node::Node, properties::BusProperty, watchers::Watchers,
};
use crate::common::setting::{self, MAX_TEXT_BYTES, Refusal, quote};
use crate::daemon::core::{Core, Display, FlushId};
use crate::daemon::scene::{Change, Time};

/// More than any valid call needs. A larger body is rejected without being parsed.
const MAX_BODY_BYTES: usize = 64 * 1024;

/// An argument's name and signature.
pub type Argument = (&'static str, &'static str);

pub struct Interface {
    pub name: &'static str,
    pub methods: &'static [Method],
    pub signals: &'static [(&'static str, &'static [Argument])],
    pub properties: fn() -> Vec<BusProperty>,
}

pub struct Method {
    pub name: &'static str,
    pub inputs: &'static [Argument],
    pub outputs: &'static [Argument],
    run: fn(&mut Call<'_>) -> Reply,
}

pub const fn method(
    name: &'static str,
    inputs: &'static [Argument],
    outputs: &'static [Argument],
    run: fn(&mut Call<'_>) -> Reply,
) -> Method {
    Method {
        name,
        inputs,
        outputs,
        run,
    }
}

pub type Reply = Result<Answer, Error>;

pub enum Answer {
    Now(Message),
    After(FlushId),
}

/// A method call, with everything that its handler may use.
pub struct Call<'a> {
    pub header: &'a Header<'a>,
    pub body: &'a Body,
    pub node: Node,
    /// The node's interfaces.
    pub interfaces: &'static [&'static Interface],
    pub core: &'a mut Core,
    pub watchers: &'a mut Watchers,
    pub now: Time,
}

impl<'a> Call<'a> {
    pub fn answer(&mut self) -> Reply {
        let method = self.find_method().map_err(|error| match self.node {
            Node::Unknown => self.no_such_object(),
            _ => error,
        })?;
        self.check_arguments(method)?;
        if let Node::Display(index) = self.node {
            self.core.advance(index, self.now);
        }
        (method.run)(self)
    }

    pub fn sender(&self) -> &'a str {
        self.header.sender().map_or("", |sender| sender.as_str())
    }

    pub fn arguments<T: Deserialize<'a> + Type>(&self) -> Result<T, Refusal> {
        let unreadable = |error| Refusal::Invalid(format!("cannot read the arguments: {error}"));
        self.body.deserialize().map_err(unreadable)
    }

    pub fn reply(&self, body: &(impl Serialize + DynamicType)) -> Reply {
        let reply = Message::method_return(self.header).build(body);
        reply
            .map(Answer::Now)
            .map_err(|error| Error::standard("Failed", error))
    }

    /// The index of the display that is called.
    pub fn index(&self) -> Result<usize, Error> {
        match self.node {
            Node::Display(index) => Ok(index),
            _ => Err(Error::standard(
                "UnknownObject",
                "this object is not a display",
            )),
        }
    }

    pub fn display(&self) -> Result<&Display, Error> {
        Ok(&self.core.displays()[self.index()?])
    }

    pub fn apply(&mut self, change: impl Into<Change>) -> Reply {
        self.core.apply(self.index()?, change.into())?;
        self.reply(&())
    }

    /// The node's interface of this name. An empty name stands for all of them.
    pub fn interfaces_named(&self, name: &str) -> Result<Vec<&'static Interface>, Error> {
        let named = |interface: &&Interface| name.is_empty() || interface.name == name;
        let found = Vec::from_iter(self.interfaces.iter().copied().filter(named));
        if found.is_empty() {
            let message = format!("this object has no interface {}", quote(name));
            return Err(Error::standard("UnknownInterface", message));
        }
        Ok(found)
    }

    pub fn find_property(&self, interface: &str, name: &str) -> Result<BusProperty, Error> {
        let interfaces = self.interfaces_named(interface)?;
        let mut properties = interfaces
            .iter()
            .flat_map(|interface| (interface.properties)());
        properties
            .find(|property| property.name == name)
            .ok_or_else(|| {
                let message = format!("there is no property {}; GetAll lists them", quote(name));
                Error::standard("UnknownProperty", message)
            })
    }

    /// Parses `value` as a new value for the named property.
    pub fn parse_property(
        &self,
        interface: &str,
        name: &str,
        value: &Variant<'_>,
    ) -> Result<setting::Property, Error> {
        let read_only = || Error::standard("PropertyReadOnly", format!("{name} is read-only"));
        let property = self.find_property(interface, name)?;
        Ok(property.parse(value).ok_or_else(read_only)??)
    }

    fn find_method(&self) -> Result<&'static Method, Error> {
        let interface = self.header.interface().map_or("", |name| name.as_str());
        let member = self.header.member().map_or("", |name| name.as_str());
        let interfaces = self.interfaces_named(interface)?;
        let mut methods = interfaces.iter().flat_map(|interface| interface.methods);
        methods.find(|method| method.name == member).ok_or_else(|| {
            let message = format!(
                "this object has no method {}; Introspect lists them",
                quote(member)
            );
            Error::standard("UnknownMethod", message)
        })
    }

    fn no_such_object(&self) -> Error {
        let path = quote(self.header.path().map_or("", |path| path.as_str()));
        let displays = self.core.displays().iter();
        let known = Vec::from_iter(displays.map(|display| display_path(display.name()))).join(", ");
        let message = format!("there is no object {path}; the displays are {known}");
        Error::standard("UnknownObject", message)
    }

    fn check_arguments(&self, method: &Method) -> Result<(), Refusal> {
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
}

//! What the applet's two D-Bus objects have in common.

use std::collections::BTreeMap;

use zbus::{Message, Variant};

use super::view::Action;

pub type Properties = BTreeMap<&'static str, Variant<'static>>;

pub trait Object {
    const PATH: &str;
    const INTERFACE: &str;
    /// The interface's members, for introspection.
    const XML: &str;

    fn properties(&self) -> Properties;

    /// Answers a call of one of the interface's methods, and adds what the user asked for to
    /// `actions`. Returns `None` if there is no such method.
    fn call(
        &self,
        method: &str,
        call: &Message,
        actions: &mut Vec<Action>,
    ) -> zbus::Result<Option<Message>>;

    /// Like [`Object::call`], but also serves the standard interfaces, and always has a reply.
    fn answer(&self, call: &Message, actions: &mut Vec<Action>) -> zbus::Result<Message> {
        let (header, body) = (call.header(), call.body());
        let reply = Message::method_return(&header);
        let mut answer = || match header.member().map_or("", |it| it.as_str()) {
            "Ping" => reply.clone().build(&()).map(Some),
            "Introspect" => {
                let (name, members) = (Self::INTERFACE, Self::XML);
                let xml = format!("<node><interface name='{name}'>{members}</interface></node>");
                reply.clone().build(&xml).map(Some)
            }
            "GetAll" => reply.clone().build(&self.properties()).map(Some),
            "Get" => {
                let (_interface, name): (&str, &str) = body.deserialize()?;
                let value = self.properties().remove(name);
                let unknown = || {
                    refuse(
                        call,
                        "UnknownProperty",
                        &format!("there is no property {name:?}"),
                    )
                };
                value
                    .map_or_else(unknown, |it| reply.clone().build(&it))
                    .map(Some)
            }
            method => self.call(method, call, actions),
        };
        match answer() {
            Ok(Some(reply)) => Ok(reply),
            Ok(None) => refuse(call, "UnknownMethod", "there is no such method"),
            Err(error) => refuse(call, "InvalidArgs", &error.to_string()),
        }
    }
}

/// `error` is the last part of a standard error's name.
pub fn refuse(call: &Message, error: &str, cause: &str) -> zbus::Result<Message> {
    let name = format!("org.freedesktop.DBus.Error.{error}");
    Message::error(&call.header(), name.as_str()).build(&cause)
}

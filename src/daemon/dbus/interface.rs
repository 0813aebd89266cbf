//! Interfaces as tables, from which both dispatch and introspection follow.

use super::{
    Service,
    call::{Call, Error, Node, Reply},
    display, manager,
    properties::Property,
    standard,
};
use crate::daemon::scene::quote;

/// An argument's name and signature.
pub type Argument = (&'static str, &'static str);

pub struct Interface {
    pub name: &'static str,
    pub methods: &'static [Method],
    pub signals: &'static [(&'static str, &'static [Argument])],
    pub properties: &'static [Property],
}

pub struct Method {
    pub name: &'static str,
    pub inputs: &'static [Argument],
    pub outputs: &'static [Argument],
    pub run: fn(&mut Service, &Call<'_>) -> Reply,
}

pub const fn method(
    name: &'static str,
    inputs: &'static [Argument],
    outputs: &'static [Argument],
    run: fn(&mut Service, &Call<'_>) -> Reply,
) -> Method {
    Method {
        name,
        inputs,
        outputs,
        run,
    }
}

impl Node {
    pub fn interfaces(self) -> &'static [&'static Interface] {
        use standard::{INTROSPECTABLE, OBJECT_MANAGER, PEER, PROPERTIES};
        static UNKNOWN: [&Interface; 1] = [&PEER];
        static FOLDER: [&Interface; 2] = [&PEER, &INTROSPECTABLE];
        static MANAGER: [&Interface; 5] = [
            &PEER,
            &INTROSPECTABLE,
            &PROPERTIES,
            &OBJECT_MANAGER,
            &manager::INTERFACE,
        ];
        static DISPLAY: [&Interface; 4] =
            [&PEER, &INTROSPECTABLE, &PROPERTIES, &display::INTERFACE];
        match self {
            Node::Unknown => &UNKNOWN,
            Node::Folder(_) | Node::Displays => &FOLDER,
            Node::Manager => &MANAGER,
            Node::Display(_) => &DISPLAY,
        }
    }

    /// The interface of this name. An empty name stands for all of them.
    pub fn interfaces_named(
        self,
        name: &str,
    ) -> Result<impl Iterator<Item = &'static Interface>, Error> {
        let named = move |interface: &&Interface| name.is_empty() || interface.name == name;
        let mut found = self.interfaces().iter().copied().filter(named).peekable();
        if found.peek().is_none() {
            let message = format!("this object has no interface {}", quote(name));
            return Err(Error::standard("UnknownInterface", message));
        }
        Ok(found)
    }
}

pub fn find_method(service: &Service, call: &Call<'_>) -> Result<&'static Method, Error> {
    let interface = call.header.interface().map_or("", |name| name.as_str());
    let member = call.header.member().map_or("", |name| name.as_str());
    let found = call
        .node
        .interfaces_named(interface)
        .and_then(|interfaces| {
            let method = interfaces
                .flat_map(|interface| interface.methods)
                .find(|m| m.name == member);
            method.ok_or_else(|| {
                let message = format!(
                    "this object has no method {}; Introspect lists them",
                    quote(member)
                );
                Error::standard("UnknownMethod", message)
            })
        });
    found.map_err(|error| {
        if !matches!(call.node, Node::Unknown) {
            return error;
        }
        let path = quote(call.header.path().map_or("", |path| path.as_str()));
        let known: Vec<&str> = service
            .objects
            .iter()
            .map(|object| object.path.as_str())
            .collect();
        let message = format!(
            "there is no object {path}; the displays are {}",
            known.join(", ")
        );
        Error::standard("UnknownObject", message)
    })
}

impl Interface {
    pub fn xml(&self) -> String {
        let arguments = |arguments: &[Argument], direction: &str| -> String {
            let argument = |(name, signature): &Argument| {
                format!("      <arg name=\"{name}\" type=\"{signature}\"{direction}/>\n")
            };
            arguments.iter().map(argument).collect()
        };
        let methods = self.methods.iter().map(
            |Method {
                 name,
                 inputs,
                 outputs,
                 ..
             }| {
                let inputs = arguments(inputs, " direction=\"in\"");
                let outputs = arguments(outputs, " direction=\"out\"");
                format!("    <method name=\"{name}\">\n{inputs}{outputs}    </method>\n")
            },
        );
        let signals = self.signals.iter().map(|(name, values)| {
            format!(
                "    <signal name=\"{name}\">\n{}    </signal>\n",
                arguments(values, "")
            )
        });
        let properties = self.properties.iter().map(
            |Property {
                 name,
                 signature,
                 set,
                 ..
             }| {
                let access = if set.is_some() { "readwrite" } else { "read" };
                format!(
                    "    <property name=\"{name}\" type=\"{signature}\" access=\"{access}\"/>\n"
                )
            },
        );
        let members: String = methods.chain(signals).chain(properties).collect();
        format!(
            "  <interface name=\"{}\">\n{members}  </interface>\n",
            self.name
        )
    }
}

//! The XML that describes an object.

use super::call::{Argument, Interface, Method};
use super::properties::{Backing, BusProperty};

pub fn xml(interfaces: &[&Interface], children: &[&str]) -> String {
    let children = children
        .iter()
        .map(|child| format!("  <node name=\"{child}\"/>\n"));
    let elements: String = interfaces
        .iter()
        .copied()
        .map(interface)
        .chain(children)
        .collect();
    format!("<node>\n{elements}</node>\n")
}

fn interface(interface: &Interface) -> String {
    let methods = interface.methods.iter().map(method);
    let signals = interface.signals.iter().map(|(name, values)| {
        let values = arguments(values, "");
        format!("    <signal name=\"{name}\">\n{values}    </signal>\n")
    });
    let properties = (interface.properties)().into_iter().map(property);
    let members: String = methods.chain(signals).chain(properties).collect();
    let name = interface.name;
    format!("  <interface name=\"{name}\">\n{members}  </interface>\n")
}

fn method(method: &Method) -> String {
    let inputs = arguments(method.inputs, " direction=\"in\"");
    let outputs = arguments(method.outputs, " direction=\"out\"");
    let name = method.name;
    format!("    <method name=\"{name}\">\n{inputs}{outputs}    </method>\n")
}

fn arguments(arguments: &[Argument], direction: &str) -> String {
    let argument = |(name, signature): &Argument| {
        format!("      <arg name=\"{name}\" type=\"{signature}\"{direction}/>\n")
    };
    arguments.iter().map(argument).collect()
}

fn property(property: BusProperty) -> String {
    let access = match property.backing {
        Backing::Setting(_) => "readwrite",
        _ => "read",
    };
    let (name, signature) = (property.name, property.signature);
    format!("    <property name=\"{name}\" type=\"{signature}\" access=\"{access}\"/>\n")
}

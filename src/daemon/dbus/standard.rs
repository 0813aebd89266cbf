//! The interfaces that the D-Bus specification defines.

use std::collections::BTreeMap;

use zbus::{Message, ObjectPath, Variant};

use super::{
    ROOT, Service,
    call::{Call, Error, Node, Reply},
    interface::{Interface, method},
    object::Object,
    properties::Property,
};
use crate::daemon::core::Display;
use crate::daemon::scene::{Refusal, quote};

pub type Values<'a> = BTreeMap<&'static str, Variant<'a>>;

pub static PEER: Interface = Interface {
    name: "org.freedesktop.DBus.Peer",
    methods: &[
        method("Ping", &[], &[], |_, call| call.reply(&())),
        method("GetMachineId", &[], &[("machine_uuid", "s")], |_, call| {
            call.reply(&zbus::fdo::machine_id().map_err(|error| Error::standard("Failed", error))?)
        }),
    ],
    signals: &[],
    properties: &[],
};

pub static INTROSPECTABLE: Interface = Interface {
    name: "org.freedesktop.DBus.Introspectable",
    methods: &[method("Introspect", &[], &[("xml_data", "s")], introspect)],
    signals: &[],
    properties: &[],
};

#[rustfmt::skip]
pub static PROPERTIES: Interface = Interface {
    name: "org.freedesktop.DBus.Properties",
    methods: &[
        method("Get", &[("interface_name", "s"), ("property_name", "s")], &[("value", "v")], get),
        method("GetAll", &[("interface_name", "s")], &[("properties", "a{sv}")], get_all),
        method("Set", &[("interface_name", "s"), ("property_name", "s"), ("value", "v")], &[], set),
    ],
    signals: &[(
        "PropertiesChanged",
        &[("interface_name", "s"), ("changed_properties", "a{sv}"), ("invalidated_properties", "as")],
    )],
    properties: &[],
};

#[rustfmt::skip]
pub static OBJECT_MANAGER: Interface = Interface {
    name: "org.freedesktop.DBus.ObjectManager",
    methods: &[method("GetManagedObjects", &[], &[("objects", "a{oa{sa{sv}}}")], managed_objects)],
    signals: &[
        ("InterfacesAdded", &[("object_path", "o"), ("interfaces_and_properties", "a{sa{sv}}")]),
        ("InterfacesRemoved", &[("object_path", "o"), ("interfaces", "as")]),
    ],
    properties: &[],
};

fn introspect(service: &mut Service, call: &Call<'_>) -> Reply {
    let children = match call.node {
        Node::Folder(child) => vec![child],
        Node::Manager => vec!["displays"],
        Node::Displays => service
            .displays()
            .map(|display| display.config().name.as_str())
            .collect(),
        Node::Display(_) | Node::Unknown => vec![],
    };
    let children = children
        .into_iter()
        .map(|child| format!("  <node name=\"{child}\"/>\n"));
    let interfaces = call
        .node
        .interfaces()
        .iter()
        .map(|interface| interface.xml());
    call.reply(&format!(
        "<node>\n{}</node>\n",
        interfaces.chain(children).collect::<String>()
    ))
}

fn find_property(node: Node, interface: &str, name: &str) -> Result<&'static Property, Error> {
    let mut properties = node
        .interfaces_named(interface)?
        .flat_map(|interface| interface.properties);
    properties
        .find(|property| property.name == name)
        .ok_or_else(|| {
            let message = format!("there is no property {}; GetAll lists them", quote(name));
            Error::standard("UnknownProperty", message)
        })
}

fn addressed<'a>(service: &'a mut Service, call: &Call<'_>) -> Option<&'a Display> {
    service.object(call).ok().map(|object| &object.display)
}

fn values<'a>(
    interfaces: impl Iterator<Item = &'static Interface>,
    display: Option<&'a Display>,
) -> Values<'a> {
    let properties = interfaces.flat_map(|interface| interface.properties);
    properties
        .filter_map(|property| Some((property.name, property.value(display)?)))
        .collect()
}

fn get(service: &mut Service, call: &Call<'_>) -> Reply {
    let (interface, name): (&str, &str) = call.arguments()?;
    let value = find_property(call.node, interface, name)?.value(addressed(service, call));
    call.reply(&value.ok_or_else(|| Error::standard("UnknownObject", "this is not a display"))?)
}

fn get_all(service: &mut Service, call: &Call<'_>) -> Reply {
    call.reply(&values(
        call.node.interfaces_named(call.arguments()?)?,
        addressed(service, call),
    ))
}

fn set(service: &mut Service, call: &Call<'_>) -> Reply {
    let (interface, name, value): (&str, &str, Variant<'_>) = call.arguments()?;
    let property = find_property(call.node, interface, name)?;
    let change = property
        .set
        .ok_or_else(|| Error::standard("PropertyReadOnly", format!("{name} is read-only")))?;
    let (wanted, given) = (property.signature, value.value_signature().to_string());
    if given != wanted {
        return Err(
            Refusal::Invalid(format!("{name} has the type {wanted:?}, not {given:?}")).into(),
        );
    }
    service.apply(call, change(name, &value)?)
}

fn managed_objects(service: &mut Service, call: &Call<'_>) -> Reply {
    let objects = service
        .objects
        .iter()
        .map(|object| (path(object), interfaces(object)));
    call.reply(&objects.collect::<BTreeMap<_, _>>())
}

fn path(object: &Object) -> ObjectPath<'_> {
    // The config admits no name that a path cannot carry.
    ObjectPath::from_str_unchecked(&object.path)
}

fn interfaces(object: &Object) -> BTreeMap<&'static str, Values<'_>> {
    let entry = |&interface: &&'static Interface| {
        (
            interface.name,
            values([interface].into_iter(), Some(&object.display)),
        )
    };
    Node::Display(0).interfaces().iter().map(entry).collect()
}

pub fn interfaces_added(object: &Object) -> zbus::Result<Message> {
    Message::signal(ROOT, OBJECT_MANAGER.name, "InterfacesAdded")
        .build(&(path(object), interfaces(object)))
}

pub fn interfaces_removed(object: &Object) -> zbus::Result<Message> {
    let names: Vec<&str> = interfaces(object).into_keys().collect();
    Message::signal(ROOT, OBJECT_MANAGER.name, "InterfacesRemoved").build(&(path(object), names))
}

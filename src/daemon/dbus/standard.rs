//! The standard D-Bus interfaces, and the list of interfaces on each object.

use std::collections::BTreeMap;

use zbus::{Message, ObjectPath, Variant};

use super::call::{Call, Interface, Reply, method};
use super::names::{self, ROOT, display_path};
use super::{display, error::Error, introspection, manager, node::Node};
use crate::daemon::core::Display;

type Values<'a> = BTreeMap<&'static str, Variant<'a>>;

static PEER: Interface = Interface {
    name: names::PEER,
    methods: &[
        method("Ping", &[], &[], |call| call.reply(&())),
        method("GetMachineId", &[], &[("machine_uuid", "s")], |call| {
            call.reply(&zbus::fdo::machine_id().map_err(|error| Error::standard("Failed", error))?)
        }),
    ],
    signals: &[],
    properties: Vec::new,
};

static INTROSPECTABLE: Interface = Interface {
    name: names::INTROSPECTABLE,
    methods: &[method("Introspect", &[], &[("xml_data", "s")], |call| {
        call.reply(&introspection::xml(
            call.interfaces,
            &call.node.children(call.core),
        ))
    })],
    signals: &[],
    properties: Vec::new,
};

#[rustfmt::skip]
static PROPERTIES: Interface = Interface {
    name: names::PROPERTIES,
    methods: &[
        method("Get", &[("interface_name", "s"), ("property_name", "s")], &[("value", "v")], get),
        method("GetAll", &[("interface_name", "s")], &[("properties", "a{sv}")], get_all),
        method("Set", &[("interface_name", "s"), ("property_name", "s"), ("value", "v")], &[], set),
    ],
    signals: &[(
        "PropertiesChanged",
        &[("interface_name", "s"), ("changed_properties", "a{sv}"), ("invalidated_properties", "as")],
    )],
    properties: Vec::new,
};

#[rustfmt::skip]
static OBJECT_MANAGER: Interface = Interface {
    name: names::OBJECT_MANAGER,
    methods: &[method("GetManagedObjects", &[], &[("objects", "a{oa{sa{sv}}}")], managed_objects)],
    signals: &[
        ("InterfacesAdded", &[("object_path", "o"), ("interfaces_and_properties", "a{sa{sv}}")]),
        ("InterfacesRemoved", &[("object_path", "o"), ("interfaces", "as")]),
    ],
    properties: Vec::new,
};

static OF_UNKNOWN: &[&Interface] = &[&PEER];
static OF_FOLDER: &[&Interface] = &[&PEER, &INTROSPECTABLE];
static OF_MANAGER: &[&Interface] = &[
    &PEER,
    &INTROSPECTABLE,
    &PROPERTIES,
    &OBJECT_MANAGER,
    &manager::INTERFACE,
];
static OF_DISPLAY: &[&Interface] = &[&PEER, &INTROSPECTABLE, &PROPERTIES, &display::INTERFACE];

pub fn interfaces_of(node: Node) -> &'static [&'static Interface] {
    match node {
        Node::Unknown => OF_UNKNOWN,
        Node::Folder(_) | Node::Displays => OF_FOLDER,
        Node::Manager => OF_MANAGER,
        Node::Display(_) => OF_DISPLAY,
    }
}

pub fn interfaces_added(display: &Display) -> zbus::Result<Message> {
    Message::signal(ROOT, names::OBJECT_MANAGER, "InterfacesAdded").build(&managed_object(display))
}

pub fn interfaces_removed(display: &str) -> zbus::Result<Message> {
    let interfaces = Vec::from_iter(OF_DISPLAY.iter().map(|interface| interface.name));
    Message::signal(ROOT, names::OBJECT_MANAGER, "InterfacesRemoved")
        .build(&(path(display), interfaces))
}

fn get(call: &mut Call<'_>) -> Reply {
    let (interface, name): (&str, &str) = call.arguments()?;
    let value = call
        .find_property(interface, name)?
        .value(call.display().ok());
    call.reply(&value.ok_or_else(|| Error::standard("UnknownObject", "this is not a display"))?)
}

fn get_all(call: &mut Call<'_>) -> Reply {
    let interfaces = call.interfaces_named(call.arguments()?)?;
    call.reply(&values(&interfaces, call.display().ok()))
}

fn set(call: &mut Call<'_>) -> Reply {
    let (interface, name, value): (&str, &str, Variant<'_>) = call.arguments()?;
    call.apply(call.parse_property(interface, name, &value)?)
}

fn managed_objects(call: &mut Call<'_>) -> Reply {
    call.reply(&BTreeMap::from_iter(
        call.core.displays().iter().map(managed_object),
    ))
}

fn managed_object(display: &Display) -> (ObjectPath<'static>, BTreeMap<&'static str, Values<'_>>) {
    let entry = |&interface: &&Interface| (interface.name, values(&[interface], Some(display)));
    (path(display.name()), OF_DISPLAY.iter().map(entry).collect())
}

fn values<'a>(interfaces: &[&Interface], display: Option<&'a Display>) -> Values<'a> {
    let properties = interfaces
        .iter()
        .flat_map(|interface| (interface.properties)());
    properties
        .filter_map(|property| Some((property.name, property.value(display)?)))
        .collect()
}

fn path(display: &str) -> ObjectPath<'static> {
    // The config rejects any name that is not valid in an object path.
    ObjectPath::from_string_unchecked(display_path(display))
}

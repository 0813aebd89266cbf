//! The menu, in the protocol com.canonical.dbusmenu.

use zbus::{Message, OwnedVariant, Variant};

use super::menu::{Entry, Kind};
use super::object::{Object, Properties, refuse};
use super::view::Action;

/// An entry's id, its properties and its children.
type Layout = (i32, Properties, Vec<Variant<'static>>);
/// An entry's id, what happened to it, and two fields that the applet has no use for.
type Event = (i32, String, OwnedVariant, u32);

pub struct Menu {
    root: Entry,
    revision: u32,
}

impl Menu {
    pub fn new(root: Entry) -> Self {
        Self { root, revision: 0 }
    }

    /// Returns the signals that announce the change.
    pub fn update(&mut self, root: Entry) -> Vec<zbus::Result<Message>> {
        if root == self.root {
            return Vec::new();
        }
        (self.root, self.revision) = (root, self.revision.wrapping_add(1));
        let signal = |name| Message::signal(Self::PATH, Self::INTERFACE, name);
        // Some panels keep the ticks of entries that they know, whatever the new layout says.
        let (changed, removed) = (self.group(&[]), Vec::<(i32, Vec<String>)>::new());
        vec![
            signal("LayoutUpdated").build(&(self.revision, self.root.id)),
            signal("ItemsPropertiesUpdated").build(&(changed, removed)),
        ]
    }

    fn find(&self, id: i32) -> Option<&Entry> {
        self.root.all().into_iter().find(|entry| entry.id == id)
    }

    /// The properties of these entries, or of all if there are no `ids`.
    fn group(&self, ids: &[i32]) -> Vec<(i32, Properties)> {
        let entries = self.root.all().into_iter();
        let wanted = entries.filter(|entry| ids.is_empty() || ids.contains(&entry.id));
        wanted.map(|entry| (entry.id, properties(entry))).collect()
    }

    fn action(&self, (id, event, ..): &Event) -> Option<Action> {
        self.find(*id)
            .filter(|_| event == "clicked")?
            .action()
            .cloned()
    }
}

impl Object for Menu {
    const PATH: &str = "/MenuBar";
    const INTERFACE: &str = "com.canonical.dbusmenu";
    const XML: &str = include_str!("dbusmenu.xml");

    fn properties(&self) -> Properties {
        Properties::from([
            ("Version", 3_u32.into()),
            ("TextDirection", "ltr".into()),
            ("Status", "normal".into()),
            ("IconThemePath", Vec::<String>::new().into()),
        ])
    }

    /// A panel may name the properties that it wants. It gets all of them.
    fn call(
        &self,
        method: &str,
        call: &Message,
        actions: &mut Vec<Action>,
    ) -> zbus::Result<Option<Message>> {
        let (header, body) = (call.header(), call.body());
        let reply = Message::method_return(&header);
        let unknown = || {
            refuse(
                call,
                "InvalidArgs",
                "the menu has no such entry or property",
            )
        };
        let no_ids = Vec::<i32>::new;
        let reply = match method {
            "GetLayout" => {
                let (id, depth, _): (i32, i32, Vec<&str>) = body.deserialize()?;
                let layout = self.find(id).map(|entry| layout(entry, depth));
                layout.map_or_else(unknown, |layout| reply.build(&(self.revision, layout)))
            }
            "GetGroupProperties" => {
                let (ids, _): (Vec<i32>, Vec<&str>) = body.deserialize()?;
                reply.build(&self.group(&ids))
            }
            "GetProperty" => {
                let (id, name): (i32, &str) = body.deserialize()?;
                let value = self.find(id).and_then(|it| properties(it).remove(name));
                value.map_or_else(unknown, |value| reply.build(&value))
            }
            "Event" => {
                actions.extend(self.action(&body.deserialize()?));
                reply.build(&())
            }
            "EventGroup" => {
                let events: Vec<Event> = body.deserialize()?;
                actions.extend(events.iter().filter_map(|event| self.action(event)));
                reply.build(&no_ids())
            }
            // The panel need not read the menu again, since a signal announces every change.
            "AboutToShow" => reply.build(&false),
            "AboutToShowGroup" => reply.build(&(no_ids(), no_ids())),
            _ => return Ok(None),
        };
        reply.map(Some)
    }
}

/// A negative `depth` includes all the entries below this one.
fn layout(entry: &Entry, depth: i32) -> Layout {
    let children = entry.children().iter().filter(|_| depth != 0);
    let children = children.map(|child| layout(child, depth.saturating_sub(1)).into());
    (entry.id, properties(entry), children.collect())
}

fn properties(entry: &Entry) -> Properties {
    // A single underscore would mark the next letter as the entry's key.
    let mut properties = Properties::from([("label", entry.label.replace('_', "__").into())]);
    let toggle = |kind: &'static str, is_on: bool| {
        [
            ("toggle-type", kind.into()),
            ("toggle-state", i32::from(is_on).into()),
        ]
    };
    match &entry.kind {
        Kind::Separator => properties.extend([("type", "separator".into())]),
        Kind::Command(_) => {}
        Kind::Tick(is_on, _) => properties.extend(toggle("checkmark", *is_on)),
        Kind::Alternative(is_on, _) => properties.extend(toggle("radio", *is_on)),
        Kind::Submenu(entries) => properties.extend([
            ("children-display", "submenu".into()),
            ("enabled", (!entries.is_empty()).into()),
        ]),
    }
    properties
}

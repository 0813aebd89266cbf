//! The entries of the menu.

use std::path::Path;

use clap::ValueEnum;

use super::view::{Action, Adjustment, View};
use super::{autostart, choices};
use crate::common::stats::Item;

/// An entry keeps its id while others come and go, so that a click on a menu that is out of date
/// does no harm. The entries of a list count up from the id before them.
mod id {
    pub const ROOT: i32 = 0;
    pub const MY_SCREENS: i32 = 100;
    pub const SEPARATORS: [i32; 2] = [101, 102];
    pub const AUTOSTART: i32 = 103;
    pub const QUIT: i32 = 104;
    pub const BRIGHTNESS: i32 = 200;
    pub const DISPLAY: i32 = 300;
}

#[derive(PartialEq)]
pub struct Entry {
    pub id: i32,
    pub label: String,
    pub kind: Kind,
}

#[derive(PartialEq)]
pub enum Kind {
    Separator,
    Command(Action),
    Tick(bool, Action),
    /// One of several alternatives, and whether it is the chosen one.
    Alternative(bool, Action),
    Submenu(Vec<Entry>),
}

impl Entry {
    /// The whole menu.
    pub fn root(view: &View, config_home: &Path) -> Entry {
        let View {
            choices,
            displays,
            levels,
            ..
        } = view;
        let tick = |id, label, is_on, action| Entry::new(id, label, Kind::Tick(is_on, action));
        let item = |(id, &it)| {
            tick(
                id,
                label(it),
                choices.items.contains(&it),
                Action::ToggleItem(it),
            )
        };
        let mut menu = Vec::from_iter((id::ROOT + 1..).zip(Item::value_variants()).map(item));
        if choices.my_screens || choices::screens_file(config_home).exists() {
            menu.push(tick(
                id::MY_SCREENS,
                "My screens",
                choices.my_screens,
                Action::ToggleMyScreens,
            ));
        }
        let [above, below] = id::SEPARATORS.map(|id| Entry::new(id, "", Kind::Separator));
        let level = |&it: &f64| {
            (
                format!("{it}%"),
                Action::Adjust(Adjustment::BrightnessTo(it)),
            )
        };
        let brightness = one_of(
            id::BRIGHTNESS,
            "Brightness",
            levels.0.iter().map(level),
            levels.1,
        );
        menu.extend([above, brightness]);
        if displays.0.len() > 1 {
            let display = |name: &String| (name.clone(), Action::UseDisplay(name.clone()));
            menu.push(one_of(
                id::DISPLAY,
                "Display",
                displays.0.iter().map(display),
                displays.1,
            ));
        }
        menu.extend([
            below,
            tick(
                id::AUTOSTART,
                "Start at login",
                autostart::is_on(config_home),
                Action::ToggleAutostart,
            ),
            Entry::new(id::QUIT, "Quit", Kind::Command(Action::Quit)),
        ]);
        Entry::new(id::ROOT, "", Kind::Submenu(menu))
    }

    fn new(id: i32, label: &str, kind: Kind) -> Entry {
        let label = label.to_owned();
        Entry { id, label, kind }
    }

    pub fn children(&self) -> &[Entry] {
        match &self.kind {
            Kind::Submenu(entries) => entries,
            _ => &[],
        }
    }

    /// This entry and all those below it.
    pub fn all(&self) -> Vec<&Entry> {
        [self]
            .into_iter()
            .chain(self.children().iter().flat_map(Entry::all))
            .collect()
    }

    pub fn action(&self) -> Option<&Action> {
        match &self.kind {
            Kind::Command(action) | Kind::Tick(_, action) | Kind::Alternative(_, action) => {
                Some(action)
            }
            Kind::Separator | Kind::Submenu(_) => None,
        }
    }
}

/// A submenu of alternatives, each with its label.
fn one_of(
    id: i32,
    label: &str,
    alternatives: impl Iterator<Item = (String, Action)>,
    chosen: Option<usize>,
) -> Entry {
    let entry = |(index, (label, action))| Entry {
        id: id + 1 + index as i32,
        label,
        kind: Kind::Alternative(chosen == Some(index), action),
    };
    Entry::new(
        id,
        label,
        Kind::Submenu(alternatives.enumerate().map(entry).collect()),
    )
}

fn label(item: Item) -> &'static str {
    match item {
        Item::Cpu => "CPU",
        Item::Sparkline => "CPU history",
        Item::Memory => "Memory",
        Item::Temperature => "Temperature",
        Item::Load => "Load average",
        Item::Disk => "Disk space",
        Item::Network => "Network traffic",
        Item::Ip => "IP address",
        Item::Uptime => "Uptime",
        Item::Clock => "Clock",
        Item::Date => "Date",
        Item::Hostname => "Host name",
    }
}

//! What the panel shows: the icon, its tooltip and its menu.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use ksni::menu::{CheckmarkItem, RadioGroup, RadioItem, StandardItem, SubMenu};
use ksni::{MenuItem, OfflineReason, Orientation, ToolTip};
use tokio::sync::{Notify, mpsc::UnboundedSender};

use super::choices::{self, Choices};
use super::{autostart, icon};
use crate::common::stats;
use crate::ctl::output;
use crate::ctl::summary::Summary;

const TITLE: &str = "Dot-matrix display";
/// One notch of the wheel changes the brightness by this many percent, or else by one level.
const NOTCH: f64 = 5.0;

/// The state that the panel is to show.
#[derive(Clone, Default, PartialEq)]
pub struct View {
    pub summary: Summary,
    pub choices: Choices,
    /// The daemon's displays, and the index of the one that the applet uses.
    pub displays: (Vec<String>, Option<usize>),
    /// The levels to offer, and the index of the one nearest to the display's brightness.
    pub levels: (Vec<f64>, Option<usize>),
    /// The menu reads this from the file again, but a change here makes the panel update it.
    pub starts_at_login: bool,
}

/// What the user can ask for.
#[derive(Clone)]
pub enum Action {
    Adjust(Adjustment),
    ToggleItem(stats::Item),
    ToggleMyScreens,
    ToggleAutostart,
    UseDisplay(String),
}

/// A change to the display itself. Brightness is in percent.
#[derive(Clone, Copy)]
pub enum Adjustment {
    TogglePower,
    BrightnessBy(f64),
    BrightnessTo(f64),
}

#[derive(Clone)]
pub struct Item {
    pub view: View,
    /// Quitting bypasses the actions, which wait while the daemon does not answer.
    pub quit: Arc<Notify>,
    pub(super) actions: UnboundedSender<Action>,
    pub(super) config_home: PathBuf,
}

impl Item {
    pub fn new(config_home: &Path, actions: UnboundedSender<Action>) -> Self {
        Self {
            view: View::default(),
            quit: Arc::default(),
            actions,
            config_home: config_home.to_owned(),
        }
    }

    fn send(&self, action: Action) {
        // It fails only while the applet exits.
        self.actions.send(action).ok();
    }
}

impl ksni::Tray for Item {
    fn id(&self) -> String {
        "dotmatrixd".into()
    }

    fn title(&self) -> String {
        TITLE.into()
    }

    fn category(&self) -> ksni::Category {
        ksni::Category::Hardware
    }

    fn icon_pixmap(&self) -> Vec<ksni::Icon> {
        icon::draw(self.view.summary.condition, self.view.summary.colour)
    }

    fn tool_tip(&self) -> ToolTip {
        ToolTip {
            title: TITLE.into(),
            description: self.view.summary.tooltip(),
            ..ToolTip::default()
        }
    }

    fn activate(&mut self, _: i32, _: i32) {
        self.send(Action::Adjust(Adjustment::TogglePower));
    }

    fn scroll(&mut self, delta: i32, orientation: Orientation) {
        if orientation == Orientation::Vertical && delta != 0 {
            let size = if is_upwards(delta) { NOTCH } else { -NOTCH };
            self.send(Action::Adjust(Adjustment::BrightnessBy(size)));
        }
    }

    /// With this method, ksni builds the menu again whenever it opens, which finds new files.
    fn menu_about_to_show(&mut self) {}

    fn menu(&self) -> Vec<MenuItem<Self>> {
        let View {
            choices,
            displays,
            levels,
            ..
        } = &self.view;
        let item = |&it| {
            tick(
                label(it),
                choices.items.contains(&it),
                Action::ToggleItem(it),
            )
        };
        let mut menu = Vec::from_iter(stats::Item::value_variants().iter().map(item));
        if choices.my_screens || choices::screens_file(&self.config_home).exists() {
            menu.push(tick(
                "My screens",
                choices.my_screens,
                Action::ToggleMyScreens,
            ));
        }
        menu.push(MenuItem::Separator);
        let level = |&percent: &f64| {
            (
                format!("{percent}%"),
                Action::Adjust(Adjustment::BrightnessTo(percent)),
            )
        };
        menu.push(one_of("Brightness", levels.0.iter().map(level), levels.1));
        if displays.0.len() > 1 {
            // A single underscore would mark the next letter as the entry's key.
            let display =
                |name: &String| (name.replace('_', "__"), Action::UseDisplay(name.clone()));
            menu.push(one_of(
                "Display",
                displays.0.iter().map(display),
                displays.1,
            ));
        }
        let quit = StandardItem {
            label: "Quit".into(),
            activate: Box::new(|item: &mut Self| item.quit.notify_one()),
            ..StandardItem::default()
        };
        let starts_at_login = autostart::is_on(&self.config_home);
        let autostart = tick("Start at login", starts_at_login, Action::ToggleAutostart);
        menu.extend([MenuItem::Separator, autostart, quit.into()]);
        menu
    }

    fn watcher_offline(&self, _: OfflineReason) -> bool {
        output::note("waiting for a panel that shows tray icons");
        true
    }
}

/// Panels disagree on the sign. Those made with Qt send 120 for one notch upwards, and those made
/// with GTK send -1.
fn is_upwards(delta: i32) -> bool {
    const LEAST_FROM_QT: u32 = 15;
    (delta > 0) == (delta.unsigned_abs() >= LEAST_FROM_QT)
}

fn label(item: stats::Item) -> &'static str {
    match item {
        stats::Item::Cpu => "CPU",
        stats::Item::Sparkline => "CPU history",
        stats::Item::Memory => "Memory",
        stats::Item::Temperature => "Temperature",
        stats::Item::Load => "Load average",
        stats::Item::Disk => "Disk space",
        stats::Item::Network => "Network traffic",
        stats::Item::Ip => "IP address",
        stats::Item::Uptime => "Uptime",
        stats::Item::Clock => "Clock",
        stats::Item::Date => "Date",
        stats::Item::Hostname => "Host name",
    }
}

fn tick(label: &str, checked: bool, action: Action) -> MenuItem<Item> {
    MenuItem::from(CheckmarkItem {
        label: label.into(),
        checked,
        activate: Box::new(move |item: &mut Item| item.send(action.clone())),
        ..CheckmarkItem::default()
    })
}

/// A submenu of alternatives, each with its label.
fn one_of(
    label: &str,
    entries: impl Iterator<Item = (String, Action)>,
    selected: Option<usize>,
) -> MenuItem<Item> {
    let (labels, actions): (Vec<_>, Vec<_>) = entries.unzip();
    let option = |label| RadioItem {
        label,
        ..RadioItem::default()
    };
    MenuItem::from(SubMenu {
        label: label.into(),
        enabled: !labels.is_empty(),
        submenu: vec![MenuItem::from(RadioGroup {
            selected: selected.unwrap_or(usize::MAX),
            select: Box::new(move |item: &mut Item, index: usize| {
                item.send(actions[index].clone())
            }),
            options: labels.into_iter().map(option).collect(),
        })],
        ..SubMenu::default()
    })
}

//! The icon and its tooltip, as a StatusNotifierItem.

use zbus::{Message, ObjectPath};

use super::dbusmenu::Menu;
use super::icon::{self, Pixmap};
use super::object::{Object, Properties};
use super::view::{Action, Adjustment};
use crate::ctl::summary::Summary;

const TITLE: &str = "Dot-matrix display";
/// One notch of the wheel changes the brightness by this many percent, or else by one level.
const NOTCH: f64 = 5.0;

#[derive(Default)]
pub struct Item(Summary);

impl Item {
    /// Returns the signals that announce the change.
    pub fn update(&mut self, new: Summary) -> Vec<zbus::Result<Message>> {
        let old = std::mem::replace(&mut self.0, new);
        let looks = |it: &Summary| (it.condition, it.colour);
        let changes = [
            ("NewIcon", looks(&old) != looks(&self.0)),
            ("NewToolTip", old.tooltip() != self.0.tooltip()),
        ];
        let signal = |name| Message::signal(Self::PATH, Self::INTERFACE, name).build(&());
        changes
            .into_iter()
            .filter(|(_, changed)| *changed)
            .map(|(name, _)| signal(name))
            .collect()
    }
}

impl Object for Item {
    const PATH: &str = "/StatusNotifierItem";
    const INTERFACE: &str = "org.kde.StatusNotifierItem";
    const XML: &str = include_str!("item.xml");

    fn properties(&self) -> Properties {
        let Self(summary) = self;
        let none = Vec::<Pixmap>::new;
        Properties::from([
            ("Category", "Hardware".into()),
            ("Id", "dotmatrixd".into()),
            ("Title", TITLE.into()),
            ("Status", "Active".into()),
            ("WindowId", 0.into()),
            ("IconName", "".into()),
            (
                "IconPixmap",
                icon::draw(summary.condition, summary.colour).into(),
            ),
            ("OverlayIconName", "".into()),
            ("OverlayIconPixmap", none().into()),
            ("AttentionIconName", "".into()),
            ("AttentionIconPixmap", none().into()),
            ("ToolTip", ("", none(), TITLE, summary.tooltip()).into()),
            ("ItemIsMenu", false.into()),
            (
                "Menu",
                ObjectPath::from_static_str_unchecked(Menu::PATH).into(),
            ),
        ])
    }

    fn call(
        &self,
        method: &str,
        call: &Message,
        actions: &mut Vec<Action>,
    ) -> zbus::Result<Option<Message>> {
        match method {
            "Activate" => actions.push(Action::Adjust(Adjustment::TogglePower)),
            "Scroll" => {
                let (delta, orientation): (i32, String) = call.body().deserialize()?;
                if delta != 0 && orientation.eq_ignore_ascii_case("vertical") {
                    let size = if is_upwards(delta) { NOTCH } else { -NOTCH };
                    actions.push(Action::Adjust(Adjustment::BrightnessBy(size)));
                }
            }
            "SecondaryActivate" => {}
            _ => return Ok(None),
        }
        Message::method_return(&call.header()).build(&()).map(Some)
    }
}

/// Panels disagree on the sign. Those made with Qt send 120 for one notch upwards, and those made
/// with GTK send -1.
fn is_upwards(delta: i32) -> bool {
    const LEAST_FROM_QT: u32 = 15;
    (delta > 0) == (delta.unsigned_abs() >= LEAST_FROM_QT)
}

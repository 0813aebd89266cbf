//! A display's properties as last announced, which are compared to produce `PropertiesChanged`.

use std::collections::BTreeMap;

use zbus::{Message, OwnedVariant, Variant};

use super::names::{self, display_path};
use super::properties::{Backing, READ_ONLY};
use crate::common::setting::Settings;
use crate::common::variant;
use crate::daemon::core::Display;

pub struct Announced {
    /// The display's revision at the time. Until it changes, only live properties can differ.
    revision: u64,
    settings: Settings,
    /// In the order of [`READ_ONLY`].
    read_only: Vec<Option<OwnedVariant>>,
}

impl Announced {
    pub fn of(display: &Display) -> Announced {
        let values = READ_ONLY
            .iter()
            .map(|property| property.value(Some(display))?.try_to_owned().ok());
        Announced {
            revision: display.revision(),
            settings: display.scene().settings().clone(),
            read_only: values.collect(),
        }
    }

    /// Records the current values, and returns a signal for those that have changed, if any.
    pub fn update(&mut self, display: &Display) -> Option<zbus::Result<Message>> {
        let revised = std::mem::replace(&mut self.revision, display.revision()) != self.revision;
        let mut changed: BTreeMap<&str, Variant<'_>> = BTreeMap::new();
        if revised {
            for property in display.scene().settings().edits_since(&self.settings) {
                let value = property.value().map(|(_, value)| variant::encode(value));
                changed.extend(Some(property.name()).zip(value));
                self.settings.set(property);
            }
        }
        for (property, announced) in READ_ONLY.iter().zip(&mut self.read_only) {
            if (revised || matches!(property.backing, Backing::Live(_)))
                && let Some(value) = property.value(Some(display))
                && announced.as_deref() != Some(&value)
            {
                *announced = value.try_to_owned().ok();
                changed.insert(property.name, value);
            }
        }
        (!changed.is_empty()).then(|| {
            let path = display_path(display.name());
            Message::signal(path, names::PROPERTIES, "PropertiesChanged").build(&(
                names::DISPLAY,
                changed,
                Vec::<&str>::new(),
            ))
        })
    }
}

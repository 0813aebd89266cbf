//! The writable properties of a display.

use std::time::Duration;

use super::{
    definition::{Kind, Place, Setting},
    keyword::*,
    refusal::Refusal,
    value::{Field, Value},
};

macro_rules! properties {
    ($($(#[$doc:meta])* $property:ident $field:ident: $type:ty = $default:expr,
        $name:literal, $kind:expr, [$($place:ident),*];)+) => {
        pub static PROPERTIES: &[Setting] = &[
            $(Setting { name: $name, kind: $kind, places: &[$(Place::$place),*] },)+
        ];

        /// The values of all the properties.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Settings {
            $($(#[$doc])* pub $field: $type,)+
        }

        impl Default for Settings {
            fn default() -> Settings {
                Settings { $($field: $default,)+ }
            }
        }

        impl Settings {
            pub fn set(&mut self, property: Property) {
                match property {
                    $(Property::$property(value) => self.$field = value,)+
                }
            }

            pub fn value(&self, setting: &Setting) -> Option<Value> {
                match setting.name {
                    $($name => self.$field.to_value(),)+
                    _ => None,
                }
            }

            /// In the order of [`PROPERTIES`].
            pub fn properties(&self) -> Vec<Property> {
                vec![$(Property::$property(self.$field.to_owned()),)+]
            }
        }

        /// One property with a value.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Property {
            $($property($type),)+
        }

        impl Property {
            /// The names on D-Bus, in the order of [`PROPERTIES`].
            pub const NAMES: &[&str] = &[$(stringify!($property),)+];

            /// `name` is what the user called the setting.
            pub fn new(setting: &Setting, name: &str, value: Value) -> Result<Property, Refusal> {
                let property = match setting.name {
                    $($name => Field::from_value(value.clone()).map(Property::$property),)+
                    _ => None,
                };
                property.ok_or_else(|| setting.mismatch(name, &value))
            }

            /// The name on D-Bus.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Property::$property(_) => stringify!($property),)+
                }
            }

            pub fn value(&self) -> Option<(&'static Setting, Value)> {
                let (name, value) = match self {
                    $(Property::$property(value) => ($name, value.to_value()),)+
                };
                Setting::find(PROPERTIES, name).zip(value)
            }
        }
    };
}

with_properties!(properties);

impl Settings {
    /// The properties in which these settings differ from `old`.
    pub fn edits_since(&self, old: &Settings) -> Vec<Property> {
        let pairs = self.properties().into_iter().zip(old.properties());
        pairs
            .filter_map(|(new, old)| (new != old).then_some(new))
            .collect()
    }
}

//! Generates the programs' types from the settings table, `src/settings.rs`.

use std::time::Duration;

use super::{
    definition::{Kind, Place, Setting},
    refusal::Refusal,
    value::{Field, Value},
};

macro_rules! keywords {
    ($($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal,)+ })+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$doc])* $variant,)+
        }

        impl $name {
            pub const WORDS: &[&str] = &[$($word),+];

            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl Field for $name {
            fn to_value(&self) -> Option<Value> {
                Some(Value::Text(self.word().to_owned()))
            }

            fn from_value(value: Value) -> Option<Self> {
                match String::from_value(value)?.as_str() {
                    $($word => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }
    )+};
}

macro_rules! properties {
    ($($(#[$doc:meta])* $field:ident as $property:ident: $type:ty = $default:expr,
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

macro_rules! options {
    (
        plain { $($(#[doc = $doc:literal])* $field:ident $(as $_property:ident)?: $type:ty =
            $default:expr, $name:literal, $kind:expr, [$($place:ident),*];)+ }
        optional { $($(#[doc = $o_doc:literal])* $o_field:ident $(as $_o_property:ident)?: $o_type:ty
            $(= $_o_default:expr)?, $o_name:literal, $o_kind:expr, [$($o_place:ident),*];)+ }
    ) => {
        pub static OPTIONS: &[Setting] = &[
            $(Setting { name: $name, kind: $kind, places: &[$(Place::$place),*] },)+
            $(Setting { name: $o_name, kind: $o_kind, places: &[$(Place::$o_place),*] },)+
        ];

        /// The values of all the options of a message. One that is `None` inherits the display's
        /// property of the same name, if there is one.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Options {
            $($(#[doc = $doc])* pub $field: $type,)+
            $($(#[doc = $o_doc])* pub $o_field: Option<$o_type>,)+
        }

        impl Default for Options {
            fn default() -> Options {
                Options { $($field: $default,)+ $($o_field: None,)+ }
            }
        }

        impl Options {
            /// The help of each option, in the order of [`OPTIONS`].
            pub const HELP: &[&str] = &[$(concat!($($doc),*),)+ $(concat!($($o_doc),*),)+];

            pub fn set(&mut self, option: &Setting, value: Value) -> Result<(), Refusal> {
                let accepted = match option.name {
                    $($name => Field::from_value(value.clone()).map(|new| self.$field = new),)+
                    $($o_name => Field::from_value(value.clone()).map(|new| self.$o_field = new),)+
                    _ => None,
                };
                accepted.ok_or_else(|| option.mismatch(option.name, &value))
            }

            /// Every option, with its value if it has one.
            pub fn values(&self) -> impl Iterator<Item = (&'static Setting, Option<Value>)> + use<> {
                OPTIONS.iter().zip([$(self.$field.to_value(),)+ $(self.$o_field.to_value(),)+])
            }
        }
    };
}

macro_rules! settings {
    (display { $($display:tt)+ } separate { $($separate:tt)+ } inherited { $($inherited:tt)+ }
        message { $($message:tt)+ } optional { $($optional:tt)+ }) => {
        properties! { $($display)+ $($separate)+ $($inherited)+ }
        options! { plain { $($message)+ $($separate)+ } optional { $($optional)+ $($inherited)+ } }
    };
}

#[allow(clippy::duplicate_mod, reason = "the client makes other types from it")]
#[path = "../../settings.rs"]
mod rows;
pub use rows::*;

impl Settings {
    /// The properties in which these settings differ from `old`.
    pub fn edits_since(&self, old: &Settings) -> Vec<Property> {
        let pairs = self.properties().into_iter().zip(old.properties());
        pairs
            .filter_map(|(new, old)| (new != old).then_some(new))
            .collect()
    }
}

//! Generates the public types from the settings table, `src/settings.rs`.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use zbus::Variant;

use super::Result;
use super::dictionary::{Dictionary, Encode, optional, required};
use super::words::{Keyword, State, keywords};

/// Makes a struct of optional fields with a method to set each. `$key` is a field's key on D-Bus.
macro_rules! builder {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $key:expr,)+ }) => {
        $(#[$about])*
        ///
        /// Start from [`new`](Self::new), then chain the methods or set the fields.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$doc])* pub $field: Option<$type>,)+
        }

        impl $name {
            /// Returns a value with no field set.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$doc])*
                #[must_use]
                pub fn $field(mut self, $field: $type) -> Self {
                    self.$field = Some($field);
                    self
                }
            )+

            #[cfg_attr(not(feature = "programs"), allow(dead_code))]
            pub(crate) fn decode(entry: &mut Dictionary) -> Self {
                Self { $($field: optional(entry, $key),)+ }
            }

            pub(crate) fn encode(self) -> Result<BTreeMap<&'static str, Variant<'static>>> {
                let mut entry = BTreeMap::new();
                $(
                    if let Some(value) = self.$field {
                        entry.insert($key, value.encode($key)?);
                    }
                )+
                Ok(entry)
            }
        }
    };
}

macro_rules! properties {
    ($($(#[$doc:meta])* $field:ident as $property:ident: $type:ty = $default:expr,
        $_name:literal, $_kind:expr, $_places:tt;)+) => {
        /// All the properties of a display at one moment.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Properties {
            /// The display's name in the configuration.
            pub name: String,
            /// The part number of each module, from the left.
            pub parts: Vec<String>,
            /// The number of cells.
            pub characters: u32,
            /// The number of dot rows in a cell.
            pub rows: u32,
            /// The number of dot columns in a cell.
            pub cell_columns: u32,
            /// Whether the cells adjoin, so that text runs across them. Otherwise each cell shows
            /// one character.
            pub continuous: bool,
            /// The colour of each module, as `#rrggbb`. Empty if the daemon is too old to say.
            pub colors: Vec<String>,
            /// Whether the modules are emulated instead of real hardware.
            pub emulated: bool,
            /// The state of the hardware.
            pub state: State,
            /// Why the state is [`State::Failed`]; otherwise empty.
            pub error: String,
            /// The whole texts that are in view, from the left, joined by spaces and cut at 256
            /// bytes. It does not change as they scroll or blink.
            pub showing: String,
            /// The hardware level in force, in percent.
            pub effective_brightness: f64,
            /// The configuration's cap on brightness, in percent.
            pub max_brightness: f64,
            /// The percentage to which the schedule or the light sensor dims the display, or 100.
            pub brightness_limit: f64,
            /// The limit's cause: `dim-schedule` or `light-sensor`. Empty while the limit is 100.
            pub brightness_limit_cause: String,
            /// Why the light sensor is not working. Empty if it works, or if there is none.
            pub light_sensor_error: String,
            /// The hardware's levels above 0, ascending, in percent.
            pub brightness_levels: Vec<f64>,
            $($(#[$doc])* pub $field: $type,)+
        }

        impl Properties {
            /// A setting that an older daemon lacks has its default.
            pub(crate) fn decode(mut all: Dictionary) -> Result<Self> {
                let all = &mut all;
                Ok(Self {
                    name: required(all, "Name")?,
                    parts: required(all, "Parts")?,
                    characters: required(all, "Characters")?,
                    rows: required(all, "Rows")?,
                    cell_columns: optional(all, "CellColumns").unwrap_or(5),
                    continuous: optional(all, "Continuous").unwrap_or(false),
                    colors: optional(all, "Colors").unwrap_or_default(),
                    emulated: required(all, "Emulated")?,
                    state: required(all, "State")?,
                    error: required(all, "Error")?,
                    showing: optional(all, "Showing").unwrap_or_default(),
                    effective_brightness: required(all, "EffectiveBrightness")?,
                    max_brightness: required(all, "MaxBrightness")?,
                    brightness_limit: optional(all, "BrightnessLimit").unwrap_or(100.0),
                    brightness_limit_cause: optional(all, "BrightnessLimitCause")
                        .unwrap_or_default(),
                    light_sensor_error: optional(all, "LightSensorError").unwrap_or_default(),
                    brightness_levels: required(all, "BrightnessLevels")?,
                    $($field: optional(all, stringify!($property)).unwrap_or($default),)+
                })
            }

            /// The values of the writable properties, in the order of the settings table.
            #[cfg(feature = "programs")]
            pub(crate) fn settings(&self) -> Vec<Option<Variant<'static>>> {
                vec![$(self.$field.clone().encode("").ok(),)+]
            }
        }

        builder! {
            /// New values for some of a display's properties, for
            /// [`Display::set_properties`](crate::client::Display::set_properties).
            PropertyChanges { $($(#[$doc])* $field: $type = stringify!($property),)+ }
        }
    };
}

macro_rules! options {
    ($($(#[$doc:meta])* $field:ident $(as $_property:ident)?: $type:ty $(= $_default:expr)?,
        $name:literal, $_kind:expr, $_places:tt;)+) => {
        builder! {
            /// How a message is shown. An option that is `None` inherits the display's property
            /// of the same name, or else has the daemon's default.
            MessageOptions { $($(#[$doc])* $field: $type = $name,)+ }
        }
    };
}

macro_rules! settings {
    (display { $($display:tt)+ } separate { $($separate:tt)+ } inherited { $($inherited:tt)+ }
        message { $($message:tt)+ } optional { $($optional:tt)+ }) => {
        properties! { $($display)+ $($separate)+ $($inherited)+ }
        options! { $($message)+ $($optional)+ $($separate)+ $($inherited)+ }
    };
}

#[path = "../settings.rs"]
mod rows;
pub use rows::*;

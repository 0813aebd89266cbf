//! A display's properties.

use std::time::Duration;

use super::Result;
use super::dictionary::{Dictionary, optional, required};
use super::words::*;

macro_rules! properties {
    ($($(#[$doc:meta])* $property:ident $field:ident: $type:ty = $default:expr,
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
            /// Whether a model of the modules stands in for hardware.
            pub emulated: bool,
            /// How the hardware is doing.
            pub state: State,
            /// Why the state is [`State::Failed`]; otherwise empty.
            pub error: String,
            /// The hardware level in force, in percent.
            pub effective_brightness: f64,
            /// The configuration's cap on brightness, in percent.
            pub max_brightness: f64,
            /// The percentage to which the schedule or the light sensor dims the display, or 100.
            pub brightness_limit: f64,
            /// Which of them does: `dim-schedule` or `light-sensor`. Empty while the limit is 100.
            pub brightness_limit_cause: String,
            /// Why the light sensor is not working. Empty if it works, or if there is none.
            pub light_sensor_error: String,
            /// The hardware's levels above 0, ascending, in percent.
            pub brightness_levels: Vec<f64>,
            $($(#[$doc])* pub $field: $type,)+
        }

        impl Properties {
            /// A setting that an older daemon lacks has its default.
            pub(super) fn decode(mut all: Dictionary) -> Result<Self> {
                let all = &mut all;
                Ok(Self {
                    name: required(all, "Name")?,
                    parts: required(all, "Parts")?,
                    characters: required(all, "Characters")?,
                    rows: required(all, "Rows")?,
                    emulated: required(all, "Emulated")?,
                    state: required(all, "State")?,
                    error: required(all, "Error")?,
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

            /// The writable ones, in the order of the table.
            #[cfg(feature = "programs")]
            pub(crate) fn settings(&self) -> Vec<Option<zbus::Variant<'static>>> {
                use super::dictionary::Value;
                vec![$(self.$field.clone().encode("").ok(),)+]
            }
        }
    };
}

with_properties!(properties);

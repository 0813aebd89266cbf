//! The options of a message.

use std::time::Duration;

use super::{
    definition::{Kind, Place, Setting},
    keyword::*,
    refusal::Refusal,
    value::{Field, Value},
};

macro_rules! options {
    ($($(#[doc = $doc:literal])* $field:ident: $_given:ty => $type:ty = $default:expr,
        $name:literal, $kind:expr, [$($place:ident),*];)+) => {
        pub static OPTIONS: &[Setting] = &[
            $(Setting { name: $name, kind: $kind, places: &[$(Place::$place),*] },)+
        ];

        /// The values of all the options. Where a display has a property of the same name, `None`
        /// follows that.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Options {
            $($(#[doc = $doc])* pub $field: $type,)+
        }

        impl Default for Options {
            fn default() -> Options {
                Options { $($field: $default,)+ }
            }
        }

        impl Options {
            /// What each does, in the order of [`OPTIONS`].
            pub const HELP: &[&str] = &[$(concat!($($doc),*),)+];

            pub fn set(&mut self, option: &Setting, value: Value) -> Result<(), Refusal> {
                let taken = match option.name {
                    $($name => Field::from_value(value.clone()).map(|new| self.$field = new),)+
                    _ => None,
                };
                taken.ok_or_else(|| option.mismatch(option.name, &value))
            }

            /// Every option, with its value if it has one.
            pub fn values(&self) -> impl Iterator<Item = (&'static Setting, Option<Value>)> + use<> {
                OPTIONS.iter().zip([$(self.$field.to_value(),)+])
            }
        }
    };
}

with_options!(options);

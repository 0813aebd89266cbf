//! The value of any setting, for code that treats all settings alike.

use std::time::Duration;

use serde::Serialize;

/// There is a variant for each D-Bus type. A time is in milliseconds, and a keyword is text.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Switch(bool),
    Signed(i32),
    Unsigned(u32),
    Number(f64),
    Text(String),
    Positions(Vec<u32>),
    Bytes(Vec<u8>),
}

/// A type that a setting's field may have.
pub trait Field: Sized {
    /// `None` for an option that is not given.
    fn to_value(&self) -> Option<Value>;

    /// `None` for a value of another type.
    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! plain_fields {
    ($($type:ty => $variant:ident),+) => {$(
        impl Field for $type {
            fn to_value(&self) -> Option<Value> {
                Some(Value::$variant(self.to_owned()))
            }

            fn from_value(value: Value) -> Option<Self> {
                match value {
                    Value::$variant(inner) => Some(inner),
                    _ => None,
                }
            }
        }
    )+};
}

plain_fields! {
    bool => Switch, i32 => Signed, u32 => Unsigned, f64 => Number, String => Text,
    Vec<u32> => Positions, Vec<u8> => Bytes
}

impl Field for Duration {
    fn to_value(&self) -> Option<Value> {
        u32::try_from(self.as_millis()).ok().map(Value::Unsigned)
    }

    fn from_value(value: Value) -> Option<Self> {
        u32::from_value(value).map(|ms| Duration::from_millis(ms.into()))
    }
}

impl<T: Field> Field for Option<T> {
    fn to_value(&self) -> Option<Value> {
        self.as_ref()?.to_value()
    }

    fn from_value(value: Value) -> Option<Self> {
        T::from_value(value).map(Some)
    }
}

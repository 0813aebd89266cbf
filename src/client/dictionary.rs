//! Converts values to and from D-Bus variants.

use std::collections::HashMap;
use std::time::Duration;

use zbus::{OwnedVariant, Variant};

use super::words::Keyword;
use super::{Error, ErrorKind, Result};

/// An `a{sv}`.
pub(crate) type Dictionary = HashMap<String, OwnedVariant>;

/// One of this module's types that a variant can hold.
pub(super) trait Encode: Sized {
    fn decode(variant: OwnedVariant) -> Option<Self>;

    /// `name` is for the error.
    fn encode(self, name: &str) -> Result<Variant<'static>>;
}

pub(super) fn optional<T: Encode>(dictionary: &mut Dictionary, key: &str) -> Option<T> {
    dictionary.remove(key).and_then(T::decode)
}

pub(super) fn required<T: Encode>(dictionary: &mut Dictionary, key: &str) -> Result<T> {
    optional(dictionary, key).ok_or_else(|| {
        let message = format!("the daemon's answer has no valid {key:?}");
        Error::new(ErrorKind::Other, message)
    })
}

/// Rejects a string with a NUL, for which the bus would drop the connection.
pub(super) fn string<'a>(name: &str, text: &'a str) -> Result<&'a str> {
    if text.contains('\0') {
        let message = format!("{name} has a NUL character, which D-Bus cannot carry");
        return Err(Error::new(ErrorKind::InvalidArgs, message));
    }
    Ok(text)
}

macro_rules! as_they_are {
    ($($type:ty),+) => {$(
        impl Encode for $type {
            fn decode(variant: OwnedVariant) -> Option<Self> {
                variant.try_into().ok()
            }

            fn encode(self, _: &str) -> Result<Variant<'static>> {
                Ok(self.into())
            }
        }
    )+};
}

as_they_are!(
    bool,
    i32,
    u32,
    f64,
    Vec<u8>,
    Vec<u32>,
    Vec<f64>,
    Vec<String>
);

impl<W: Keyword> Encode for W {
    fn decode(variant: OwnedVariant) -> Option<Self> {
        <&str>::try_from(&variant).ok().map(Self::from)
    }

    fn encode(self, name: &str) -> Result<Variant<'static>> {
        Ok(string(name, self.word())?.to_owned().into())
    }
}

impl Encode for Duration {
    fn decode(variant: OwnedVariant) -> Option<Self> {
        u32::decode(variant).map(|ms| Self::from_millis(ms.into()))
    }

    /// Rounds up, because a timeout of 0 ms means never.
    fn encode(self, name: &str) -> Result<Variant<'static>> {
        let ms = u32::try_from(self.as_nanos().div_ceil(1_000_000)).map_err(|_| {
            let message = format!("{name} must be at most {} ms (49 days)", u32::MAX);
            Error::new(ErrorKind::InvalidArgs, message)
        })?;
        Ok(ms.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_time_does_not_become_never() {
        let encoded = Duration::from_micros(1).encode("timeout").unwrap();
        assert_eq!(encoded, Variant::U32(1));
    }

    #[test]
    fn a_long_time_does_not_wrap() {
        let error = Duration::from_millis(1 << 32).encode("dwell").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgs);
        assert!(error.to_string().starts_with("dwell must be"));
    }
}

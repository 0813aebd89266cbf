//! Enums for the keyword strings of the D-Bus API.

use std::fmt;

/// Implemented by all keyword enums, so that one `Encode` implementation covers them.
pub(super) trait Keyword: for<'a> From<&'a str> {
    fn word(&self) -> &str;
}

impl Keyword for String {
    fn word(&self) -> &str {
        self
    }
}

macro_rules! keywords {
    ($($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal,)+ })+) => {$(
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)+
            /// A word that this version does not know. A later one may, so look for it with
            /// [`as_str`](Self::as_str) instead of matching this variant.
            #[non_exhaustive]
            Other(String),
        }

        impl $name {
            /// The word as it is on the bus.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $word,)+
                    Self::Other(word) => word,
                }
            }
        }

        impl From<&str> for $name {
            fn from(word: &str) -> Self {
                match word {
                    $($word => Self::$variant,)+
                    other => Self::Other(other.to_owned()),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl Keyword for $name {
            fn word(&self) -> &str {
                self.as_str()
            }
        }
    )+};
}

pub(super) use keywords;

keywords! {
    /// The state of a display's hardware.
    State {
        /// Nothing has been written to the modules yet.
        Starting = "starting",
        /// The last write succeeded.
        Ok = "ok",
        /// The device is missing, busy or failing; the daemon keeps trying.
        Failed = "failed",
    }

    /// Why a message ended.
    EndReason {
        /// A client withdrew it.
        Withdrawn = "withdrawn",
        /// Its timeout expired.
        Expired = "expired",
        /// It had all its turns.
        Finished = "finished",
        /// Its sender left the bus.
        Disconnected = "disconnected",
        /// A reload removed it.
        Removed = "removed",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_from_a_newer_daemon_is_kept() {
        assert_eq!(State::from("failed"), State::Failed);
        assert_eq!(State::from("overheated").as_str(), "overheated");
    }
}

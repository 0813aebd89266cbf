use std::error::Error as StdError;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use zbus::DBusError;

/// The outcome of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, with a [kind](Self::kind) for programs and a message for people.
///
/// The message is complete by itself. If the failure came from the bus or the connection, the
/// [source](StdError::source) is that error, whose type may change between versions.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// Unwind safe because the source is never mutated.
    source: Option<Arc<AssertUnwindSafe<Box<dyn StdError + Send + Sync>>>>,
}

/// The categories of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bus cannot be reached, or the connection to it is lost.
    Bus,
    /// The daemon is not on the bus.
    NoDaemon,
    /// The daemon took too long, or left without answering. The call may have had its effect.
    NoReply,
    /// The bus's policy does not let this user make the call.
    AccessDenied,
    /// The daemon has no such display, or has it no longer.
    UnknownDisplay,
    /// A value is out of range or makes no sense.
    InvalidArgs,
    /// A text or key is too long, or there are too many messages or glyphs.
    LimitsExceeded,
    /// This display, or this version of the daemon, cannot do that.
    NotSupported,
    /// The display's device is failing. The daemon keeps the content, and keeps trying.
    Hardware,
    /// The configuration file is invalid, so the daemon keeps its current configuration.
    Config,
    /// Anything else. Later versions may give some of these a kind of their own.
    Other,
}

impl Error {
    /// The category of this failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            source: None,
        }
    }

    pub(super) fn caused_by(mut self, source: impl StdError + Send + Sync + 'static) -> Self {
        self.source = Some(Arc::new(AssertUnwindSafe(Box::new(source))));
        self
    }

    pub(crate) fn no_daemon(bus: &dyn fmt::Display) -> Self {
        let message = format!("dotmatrixd is not running on {bus}");
        Self::new(ErrorKind::NoDaemon, message)
    }

    /// Not a `From`, which would make zbus a part of the public API.
    pub(super) fn from_zbus(error: zbus::Error, bus: &dyn fmt::Display) -> Self {
        let failure = match &error {
            zbus::Error::MethodError(name, message, _) => {
                Self::from_reply(name, message.as_deref(), bus)
            }
            zbus::Error::FDO(error) => {
                Self::from_reply(&error.name(), DBusError::description(error), bus)
            }
            zbus::Error::InputOutput(cause) => Self::new(
                ErrorKind::Bus,
                format!("lost the connection to {bus}: {cause}"),
            ),
            other => Self::new(ErrorKind::Other, other.to_string()),
        };
        failure.caused_by(error)
    }

    fn from_reply(name: &str, message: Option<&str>, bus: &dyn fmt::Display) -> Self {
        let message = message.unwrap_or(name);
        if is_failed_start(name, message) {
            let message = format!("the bus cannot start dotmatrixd: {message}");
            return Self::new(ErrorKind::NoDaemon, message);
        }
        match kind_of(name) {
            ErrorKind::NoDaemon => Self::no_daemon(bus),
            // The daemon lists object paths, but this API's users know displays by name.
            kind @ ErrorKind::UnknownDisplay => {
                let message = message.replacen("no object", "no display", 1);
                Self::new(kind, message.replace(super::DISPLAYS, ""))
            }
            kind => Self::new(kind, message),
        }
    }
}

/// Whether the bus tried and failed to start the daemon. dbus-daemon has error names for that.
/// dbus-broker uses the same names as for an absent daemon, so only its message differs.
fn is_failed_start(name: &str, message: &str) -> bool {
    name.starts_with("org.freedesktop.DBus.Error.Spawn.")
        || name.starts_with("org.freedesktop.systemd1.")
        || (kind_of(name) == ErrorKind::NoDaemon && message.starts_with("Could not activate"))
}

fn kind_of(name: &str) -> ErrorKind {
    match name
        .strip_prefix("org.freedesktop.DBus.Error.")
        .unwrap_or(name)
    {
        "ServiceUnknown" | "NameHasNoOwner" => ErrorKind::NoDaemon,
        "NoReply" | "Timeout" | "TimedOut" => ErrorKind::NoReply,
        "AccessDenied" => ErrorKind::AccessDenied,
        "UnknownObject" => ErrorKind::UnknownDisplay,
        "InvalidArgs" => ErrorKind::InvalidArgs,
        "LimitsExceeded" => ErrorKind::LimitsExceeded,
        "NotSupported" | "UnknownMethod" | "UnknownProperty" => ErrorKind::NotSupported,
        "io.dotmatrix1.Error.Hardware" => ErrorKind::Hardware,
        "io.dotmatrix1.Error.Config" => ErrorKind::Config,
        _ => ErrorKind::Other,
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn dbus_broker_s_reason_for_a_failed_start_is_kept() {
        let name = "org.freedesktop.DBus.Error.NameHasNoOwner";
        let said = |message| Error::from_reply(name, Some(message), &"the bus").to_string();
        for reason in [
            "Could not activate remote peer: unit failed.",
            "Could not activate remote peer 'io.dotmatrix1': startup job failed",
        ] {
            assert_eq!(
                said(reason),
                format!("the bus cannot start dotmatrixd: {reason}")
            );
        }
        assert_eq!(
            said("The name does not have an owner"),
            "dotmatrixd is not running on the bus"
        );
    }

    #[test]
    fn the_sources_of_a_clone_lead_to_the_first_cause() {
        let broken = io::Error::other("cut off");
        let error = Error::from_zbus(broken.into(), &"the bus").clone();
        let first = std::iter::successors(error.source(), |&it| it.source()).last();
        assert_eq!(first.unwrap().to_string(), "cut off");
    }
}

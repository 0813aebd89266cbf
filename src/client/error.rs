//! What can go wrong.

use std::fmt;

use zbus::DBusError;

use super::Bus;

/// The outcome of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure: its [kind](Self::kind) for programs, and a sentence for people.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The sorts of [`Error`].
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
    /// The configuration file is bad, so the daemon keeps the one it has.
    Config,
    /// Anything else. Later versions may give some of these a kind of their own.
    Other,
}

impl Error {
    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub(super) fn no_daemon(bus: &Bus) -> Self {
        let message = format!("dotmatrixd is not running on {bus}");
        Self::new(ErrorKind::NoDaemon, message)
    }

    /// Not a `From`, which would make zbus a part of the public API.
    pub(super) fn from_zbus(error: zbus::Error, bus: &Bus) -> Self {
        match error {
            zbus::Error::MethodError(name, message, _) => {
                Self::from_reply(&name, message.as_deref(), bus)
            }
            zbus::Error::FDO(error) => Self::from_reply(&error.name(), error.description(), bus),
            zbus::Error::InputOutput(cause) => Self::new(
                ErrorKind::Bus,
                format!("lost the connection to {bus}: {cause}"),
            ),
            other => Self::new(ErrorKind::Other, other.to_string()),
        }
    }

    fn from_reply(name: &str, message: Option<&str>, bus: &Bus) -> Self {
        let message = message.unwrap_or(name);
        if is_failed_start(name) {
            let message = format!("the bus cannot start dotmatrixd: {message}");
            return Self::new(ErrorKind::NoDaemon, message);
        }
        match kind_of(name) {
            ErrorKind::NoDaemon => Self::no_daemon(bus),
            kind => Self::new(kind, message),
        }
    }
}

fn is_failed_start(name: &str) -> bool {
    name.starts_with("org.freedesktop.DBus.Error.Spawn.")
        || name.starts_with("org.freedesktop.systemd1.")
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

impl std::error::Error for Error {}

//! Why a display's hardware cannot be used, as an error message for the user.

use std::{fmt, io, path::Path};

use rustix::io::Errno;

/// A cause, and where one is known, its remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(String);

impl Fault {
    pub fn new(cause: impl fmt::Display, remedy: &str) -> Fault {
        Fault(format!("{cause}. {remedy}"))
    }

    /// `action` failed on a device that was open.
    pub(super) fn device(action: impl fmt::Display, error: &io::Error) -> Fault {
        Fault(format!("cannot {action}: {error}"))
    }

    /// `if_missing` is the remedy for a device that is not there.
    pub(super) fn open(path: &Path, error: &io::Error, if_missing: &str) -> Fault {
        let fault = Fault::device(format_args!("open {}", path.display()), error);
        match Errno::from_io_error(error) {
            Some(Errno::NOENT | Errno::NODEV | Errno::NXIO) => Fault::new(fault, if_missing),
            Some(Errno::ACCESS | Errno::PERM) => Fault::new(
                fault,
                "Install dotmatrixd's udev rules, or run it as a member of the device's group.",
            ),
            Some(Errno::NOTTY) => {
                Fault::new(fault, "It is another kind of device; check the path.")
            }
            _ => fault,
        }
    }
}

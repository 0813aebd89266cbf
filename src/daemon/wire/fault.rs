//! Why a display's hardware cannot be used, in words for its owner.

use std::{error::Error, fmt, io, path::Path};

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
    pub(super) fn device(action: impl fmt::Display, error: &(dyn Error + 'static)) -> Fault {
        Fault(format!("cannot {action}: {}", describe(error)))
    }

    /// `if_missing` is the remedy for a device that is not there.
    pub(super) fn open(path: &Path, error: &(dyn Error + 'static), if_missing: &str) -> Fault {
        let fault = Fault::device(format_args!("open {}", path.display()), error);
        match errno(error) {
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

fn root<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    error.source().map_or(error, root)
}

/// The system's error number behind `error`.
pub(super) fn errno(error: &(dyn Error + 'static)) -> Option<Errno> {
    let root = root(error);
    let nix = root
        .downcast_ref::<nix::Error>()
        .map(|&errno| Errno::from_raw_os_error(errno as i32));
    nix.or_else(|| Errno::from_io_error(root.downcast_ref::<io::Error>()?))
}

fn describe(error: &(dyn Error + 'static)) -> String {
    errno(error).map_or_else(|| error.to_string(), |errno| errno.to_string())
}

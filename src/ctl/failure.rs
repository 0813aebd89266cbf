use std::{fmt, io};

use crate::client::{self, ErrorKind};

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Failed {
        cause: String,
        remedy: Option<&'static str>,
    },
    /// An argument is wrong for this display, which the parser of the command line cannot know.
    Usage(String),
    /// The reader closed our output early, as `head` does. The command still exits with success.
    OutputClosed,
}

impl Failure {
    pub fn new(cause: impl Into<String>) -> Self {
        Self::Failed {
            cause: cause.into(),
            remedy: None,
        }
    }

    pub fn remedy(mut self, advice: &'static str) -> Self {
        if let Self::Failed { remedy, .. } = &mut self {
            *remedy = Some(advice);
        }
        self
    }
}

/// The cause, and the remedy on indented lines below it.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cause, remedy) = match self {
            Self::Failed { cause, remedy } => (cause.as_str(), *remedy),
            Self::Usage(cause) => (cause.as_str(), None),
            Self::OutputClosed => ("the output was closed", None),
        };
        f.write_str(cause)?;
        let mut remedy = remedy.iter().flat_map(|remedy| remedy.lines());
        remedy.try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::new(format!(
            "cannot create a thread, timer or signal handler: {error}"
        ))
    }
}

impl From<client::Error> for Failure {
    fn from(error: client::Error) -> Self {
        let failure = Self::new(error.to_string());
        match error.kind() {
            ErrorKind::NoDaemon => failure.remedy(
                "Start it with `sudo systemctl start dotmatrixd`,\n\
                 or try it without hardware: `dotmatrixd --demo`.",
            ),
            ErrorKind::Bus => failure.remedy(
                "Check that D-Bus is running. Without --system or --session, both buses are\n\
                 searched for dotmatrixd.",
            ),
            ErrorKind::NoReply => failure.remedy("See `journalctl -u dotmatrixd` for the reason."),
            // The bus's own error text is an unreadable dump of the rejected message.
            ErrorKind::AccessDenied => Self::new("access denied by the bus's policy").remedy(
                "To change a display, join the group dotmatrix and log in again:\n\
                 `sudo usermod -aG dotmatrix $USER`.",
            ),
            ErrorKind::Hardware => {
                failure.remedy("The daemon keeps the change, and shows it once the device works.")
            }
            ErrorKind::Config => failure.remedy("The daemon keeps the configuration it had."),
            _ => failure,
        }
    }
}

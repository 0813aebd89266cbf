//! The D-Bus errors that a call can return.

use zbus::{Message, message::Header};

use crate::common::setting::Refusal;
use crate::daemon::core::FlushError;

pub struct Error {
    name: String,
    message: String,
}

impl Error {
    pub fn standard(name: &str, message: impl ToString) -> Error {
        Error {
            name: format!("org.freedesktop.DBus.Error.{name}"),
            message: message.to_string(),
        }
    }

    pub fn own(name: &str, message: impl ToString) -> Error {
        Error {
            name: format!("io.dotmatrix1.Error.{name}"),
            message: message.to_string(),
        }
    }

    pub fn reply_to(self, call: &Header<'_>) -> zbus::Result<Message> {
        Message::error(call, self.name).build(&self.message)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        let name = match refusal {
            Refusal::Invalid(_) => "InvalidArgs",
            Refusal::Limit(_) => "LimitsExceeded",
            Refusal::Unsupported(_) => "NotSupported",
        };
        Error::standard(name, refusal)
    }
}

impl From<FlushError> for Error {
    fn from(error: FlushError) -> Error {
        match error {
            FlushError::Hardware(cause) => Error::own("Hardware", cause),
            FlushError::Removed => {
                Error::standard("UnknownObject", "a reload has removed this display")
            }
        }
    }
}

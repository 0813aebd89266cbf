//! Tolerating temporary faults, such as a daemon that restarts or a device that fails.

use std::time::Duration;

use super::{Outcome, output};
use crate::client::{self, ErrorKind};

/// The delay before retrying a call that got no reply. An event signals the end of other outages.
pub const RETRY: Duration = Duration::from_secs(1);

/// Remembers the current outage, so that it is reported only once.
#[derive(Default)]
pub struct Outage(Option<ErrorKind>);

impl Outage {
    pub fn is_no_reply(&self) -> bool {
        self.0 == Some(ErrorKind::NoReply)
    }

    /// Fails only on an error that waiting will not cure.
    pub fn tolerate(&mut self, result: &client::Result<()>) -> Outcome {
        let Err(error) = result else {
            self.0 = None;
            return Ok(());
        };
        if !is_transient(error) {
            return Err(error.clone().into());
        }
        if self.0.replace(error.kind()) != Some(error.kind()) {
            output::note(&format!("carrying on, although {error}"));
        }
        Ok(())
    }
}

pub fn is_transient(error: &client::Error) -> bool {
    use ErrorKind::{Hardware, NoDaemon, NoReply, UnknownDisplay};
    matches!(error.kind(), NoDaemon | NoReply | UnknownDisplay | Hardware)
}

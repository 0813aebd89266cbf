//! Carrying on through a temporary fault: a daemon that restarts, a device that fails.

use std::time::Duration;

use super::{Outcome, output};
use crate::client::{self, ErrorKind};

/// The pause after a call that got no answer. The end of any other outage comes with an event.
pub const RETRY: Duration = Duration::from_secs(1);

/// Tells of each outage once.
#[derive(Default)]
pub struct Outage(Option<ErrorKind>);

impl Outage {
    /// Whether the daemon has failed to answer.
    pub fn is_silence(&self) -> bool {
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

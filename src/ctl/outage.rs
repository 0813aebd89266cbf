//! Carrying on through a temporary fault: a daemon that restarts, a device that fails.

use super::{Outcome, output};
use crate::client::{self, ErrorKind};

/// Tells of each outage once.
#[derive(Default)]
pub struct Outage(Option<ErrorKind>);

impl Outage {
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

//! Signals that a command would rather handle than die of.

use std::future::poll_fn;
use std::task::Poll;

use tokio::signal::unix::{Signal, SignalKind, signal};

use super::{Failure, Outcome};

pub struct Interrupt(Vec<Signal>);

impl Interrupt {
    /// SIGINT and SIGTERM. SIGHUP is left alone, for the sake of `nohup`.
    pub fn catch() -> Outcome<Self> {
        Self(Vec::new())
            .and(SignalKind::interrupt())?
            .and(SignalKind::terminate())
    }

    pub fn and(mut self, kind: SignalKind) -> Outcome<Self> {
        self.0.push(listen(kind)?);
        Ok(self)
    }

    pub async fn wait(&mut self) {
        poll_fn(|context| {
            let arrived = self.0.iter_mut().any(|s| s.poll_recv(context).is_ready());
            if arrived {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        })
        .await;
    }
}

pub fn listen(kind: SignalKind) -> Outcome<Signal> {
    signal(kind).map_err(|error| Failure::new(format!("cannot catch signals: {error}")))
}

use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::Stream;

use super::bus::Caller;
use super::dictionary::Dictionary;
use super::feed::Feed;
use super::signals::{Signal, Signals};
use super::{Event, NAME, Result};

/// A display's [`Event`]s, in order, across restarts of the daemon.
///
/// Unread events do not block calls, but they pile up in the bus, whose queue is limited, so drop
/// this when you no longer read it. As a [`Stream`] it ends after its first error.
#[derive(Debug)]
pub struct Events(Feed<(Event, Dictionary)>);

impl Events {
    pub(super) async fn open(caller: &Caller, path: &str) -> Result<Self> {
        let signals = Signals::open(caller, path).await?;
        let rule = format!("sender='{NAME}',path='{path}'");
        signals.subscribe(&rule).await?;
        Ok(Self::of(signals))
    }

    pub(super) fn of(signals: Signals) -> Self {
        Self(Feed::new(signals, |mut signals| async move {
            loop {
                if let Signal::Event(event, values) = signals.next().await? {
                    return Ok(((event, values), signals));
                }
            }
        }))
    }

    /// Waits for the next event. Fails only when the connection to the bus is lost.
    ///
    /// Cancel safe: no event is lost if the future is dropped, as in `select!`.
    pub async fn next(&mut self) -> Result<Event> {
        Ok(self.next_with_values().await?.0)
    }

    /// Like [`next`](Self::next), but also returns the new values if properties changed.
    pub(crate) async fn next_with_values(&mut self) -> Result<(Event, Dictionary)> {
        self.0.next().await
    }
}

impl Stream for Events {
    type Item = Result<Event>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next(context).map_ok(|(event, _)| event)
    }
}

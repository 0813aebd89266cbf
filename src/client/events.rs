//! What happens to a display.

use super::bus::Link;
use super::signals::{Signal, Signals};
use super::{EndReason, NAME, Result};

/// Something that happened to a display.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Properties changed; [`Display::properties`](super::Display::properties) has their values.
    #[non_exhaustive]
    PropertiesChanged {
        /// Their D-Bus names, such as `Brightness`.
        names: Vec<String>,
    },
    /// A message ended.
    #[non_exhaustive]
    MessageEnded {
        /// The key it was posted under.
        key: String,
        /// Why it ended.
        reason: EndReason,
    },
    /// The daemon gained this display.
    Added,
    /// A reload took this display away.
    Removed,
    /// A daemon came onto the bus. It has none of the messages of the one before.
    DaemonStarted,
    /// The daemon left the bus.
    DaemonStopped,
}

/// A display's [`Event`]s, in order, across restarts of the daemon.
///
/// Events that are not read hold up no call, but they pile up in the bus, which has limits.
/// Drop this when you lose interest.
#[derive(Debug)]
pub struct Events {
    signals: Signals,
}

impl Events {
    pub(super) async fn open(link: &Link, path: &str) -> Result<Self> {
        let signals = Signals::open(link, path).await?;
        let rule = format!("sender='{NAME}',path='{path}'");
        signals.subscribe(&rule).await?;
        Ok(Self { signals })
    }

    /// Waits for the next event. It fails only when the bus is lost.
    ///
    /// No event is lost if the future is dropped, so it suits `select!`.
    pub async fn next(&mut self) -> Result<Event> {
        loop {
            if let Signal::Event(event) = self.signals.next().await? {
                return Ok(event);
            }
        }
    }
}

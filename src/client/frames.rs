use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::Stream;

use super::bus::Caller;
use super::feed::Feed;
use super::signals::{Signal, Signals};
use super::{DISPLAY, Error, ErrorKind, Event, Frame, Result};

/// The daemon pauses a watcher after sending it 4 MiB, until it calls `Watch` again. This many of
/// the largest frames are a quarter of that.
const FRAMES_PER_SIGN_OF_LIFE: u32 = 256;

/// A display's [`Frame`]s, in order. Dropping it stops the daemon sending them.
///
/// As a [`Stream`] it ends after its first error.
#[derive(Debug)]
pub struct Frames(Feed<Frame>);

struct Watch {
    signals: Signals,
    first: Option<Frame>,
    since_sign_of_life: u32,
}

impl Frames {
    pub(super) async fn open(
        caller: &Caller,
        path: &str,
        first: impl Future<Output = Result<Frame>>,
    ) -> Result<Self> {
        let signals = Signals::open(caller, path).await?;
        // Subscribe before reading the first frame, so that no change is missed.
        let () = signals.caller.call(path, DISPLAY, "Watch", &()).await?;
        let watch = Watch {
            signals,
            first: Some(first.await?),
            since_sign_of_life: 0,
        };
        Ok(Self(Feed::new(watch, |mut watch| async move {
            Ok((watch.next().await?, watch))
        })))
    }

    /// Waits for the next frame. Fails permanently once the daemon has stopped or the display has
    /// been removed. A reload may change the frames' size, along with the properties.
    ///
    /// Cancel safe: no frame is lost if the future is dropped, as in `select!`.
    pub async fn next(&mut self) -> Result<Frame> {
        self.0.next().await
    }
}

impl Stream for Frames {
    type Item = Result<Frame>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next(context)
    }
}

impl Watch {
    async fn next(&mut self) -> Result<Frame> {
        if let Some(frame) = self.first.take() {
            return Ok(frame);
        }
        if self.since_sign_of_life >= FRAMES_PER_SIGN_OF_LIFE {
            // Ask for no reply, which would be stuck behind the unread frames.
            let Signals { caller, path, .. } = &self.signals;
            caller.notify(path, DISPLAY, "Watch").await?;
            self.since_sign_of_life = 0;
        }
        loop {
            match self.signals.next().await? {
                Signal::Frame(frame) => {
                    self.since_sign_of_life += 1;
                    return Ok(frame);
                }
                Signal::Event(Event::DaemonStopped, _) => {
                    return Err(Error::no_daemon(&self.signals.caller.bus));
                }
                Signal::Event(Event::Removed, _) => {
                    let message = "a reload removed the display";
                    return Err(Error::new(ErrorKind::UnknownDisplay, message));
                }
                Signal::Event(..) => {}
            }
        }
    }
}

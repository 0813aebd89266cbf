//! The dots of a display, as they change.

use super::bus::Link;
use super::signals::{Signal, Signals};
use super::{DISPLAY, Error, ErrorKind, Event, Result};

/// The daemon pauses a watcher that has been sent 4 MiB with no sign of life. This many of the
/// largest frames are a quarter of that.
const FRAMES_PER_SIGN_OF_LIFE: u32 = 256;

/// What a display shows at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// A byte for each row of each cell: cell by cell from the left, each cell's rows from
    /// the top, bit 4 the left dot.
    pub dots: Vec<u8>,
    /// The level at which they shine, in percent; 0 while the display is dark.
    pub brightness: f64,
}

/// A display's [`Frame`]s, in order. Dropping it stops the daemon sending them.
#[derive(Debug)]
pub struct Frames {
    signals: Signals,
    first: Option<Frame>,
    since_sign_of_life: u32,
    end: Option<Error>,
}

impl Frames {
    pub(super) async fn open(link: &Link, path: &str) -> Result<Self> {
        let signals = Signals::open(link, path).await?;
        let () = signals.link.call(path, DISPLAY, "Watch", &()).await?;
        Ok(Self {
            signals,
            first: None,
            since_sign_of_life: 0,
            end: None,
        })
    }

    pub(super) fn beginning_with(mut self, frame: Frame) -> Self {
        self.first = Some(frame);
        self
    }

    /// Waits for the next frame. Once the daemon has stopped or the display has been removed
    /// it fails for good. A reload may change the frames' size, along with the properties.
    ///
    /// No frame is lost if the future is dropped, so it suits `select!`.
    pub async fn next(&mut self) -> Result<Frame> {
        if let Some(frame) = self.first.take() {
            return Ok(frame);
        }
        if self.since_sign_of_life >= FRAMES_PER_SIGN_OF_LIFE {
            // An answer would be stuck behind the frames that are still unread.
            let Signals { link, path, .. } = &self.signals;
            link.notify(path, DISPLAY, "Watch").await?;
            self.since_sign_of_life = 0;
        }
        loop {
            if let Some(error) = &self.end {
                return Err(error.clone());
            }
            match self.signals.next().await? {
                Signal::Frame(frame) => {
                    self.since_sign_of_life += 1;
                    return Ok(frame);
                }
                Signal::Event(Event::DaemonStopped) => {
                    self.end = Some(Error::no_daemon(&self.signals.link.bus));
                }
                Signal::Event(Event::Removed) => {
                    let message = "a reload removed the display";
                    self.end = Some(Error::new(ErrorKind::UnknownDisplay, message));
                }
                Signal::Event(_) => {}
            }
        }
    }
}

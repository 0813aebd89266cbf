//! The next frames of a scroll or a blink, rendered in advance.
//!
//! Waking a thread costs far more than rendering a frame. A display's thread plays a forecast by
//! itself, so that the event loop need not wake for each step too.

use std::{collections::VecDeque, time::Duration};

use crate::daemon::frame::Frame;

/// Frames in order, each with the time since the daemon's start at which it is due.
#[derive(Clone, Debug, Default)]
pub struct Forecast(VecDeque<(Duration, Frame)>);

impl Forecast {
    pub fn first_due(&self) -> Option<Duration> {
        self.0.front().map(|(due, _)| *due)
    }

    pub fn last_due(&self) -> Option<Duration> {
        self.0.back().map(|(due, _)| *due)
    }

    /// Removes the frames that are due at `now`, and returns the newest of them.
    pub fn take_due(&mut self, now: Duration) -> Option<Frame> {
        let count = self.0.partition_point(|(due, _)| *due <= now);
        self.0.drain(..count).next_back().map(|(_, frame)| frame)
    }
}

impl FromIterator<(Duration, Frame)> for Forecast {
    fn from_iter<I: IntoIterator<Item = (Duration, Frame)>>(frames: I) -> Forecast {
        Forecast(frames.into_iter().collect())
    }
}

//! Waiting for a moment.

use std::time::{Duration, Instant};

/// Waits for a time far too short to sleep.
pub fn spin(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {
        std::hint::spin_loop();
    }
}

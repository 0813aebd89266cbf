//! Waiting for a moment.

use std::time::{Duration, Instant};

/// Busy-waits, for delays that are far too short for a sleep.
pub fn spin(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {
        std::hint::spin_loop();
    }
}

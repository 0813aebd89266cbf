//! The daemon's clock, and its one timer.
//!
//! This is a timerfd because tokio's timer wheel wakes up to three times on the way to a distant
//! deadline, and rounds to milliseconds.

use std::{io, os::fd::OwnedFd, time::Instant};

use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
    timerfd_settime,
};
use tokio::io::{Interest, unix::AsyncFd};

use crate::daemon::scene::Time;

pub struct Alarm {
    start: Instant,
    timer: AsyncFd<OwnedFd>,
    due: Option<Time>,
}

impl Alarm {
    pub fn new() -> io::Result<Alarm> {
        let timer = timerfd_create(
            TimerfdClockId::Monotonic,
            TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK,
        )?;
        #[allow(
            deprecated,
            reason = "sound with an OwnedFd, and its successor is unsafe"
        )]
        let timer = AsyncFd::with_interest(timer, Interest::READABLE)?;
        Ok(Alarm {
            start: Instant::now(),
            timer,
            due: None,
        })
    }

    pub fn now(&self) -> Time {
        self.start.elapsed()
    }

    pub fn set(&mut self, due: Option<Time>) -> io::Result<()> {
        if std::mem::replace(&mut self.due, due) == due {
            return Ok(());
        }
        // Zero stops the timer, so what is overdue rings in a nanosecond.
        let wait = due.map_or(Time::ZERO, |due| {
            due.saturating_sub(self.now()).max(Time::from_nanos(1))
        });
        let setting = Itimerspec {
            it_interval: Timespec::default(),
            // Some 32-bit kernels take no more than this.
            it_value: Timespec {
                tv_sec: wait.as_secs().min(i32::MAX as u64) as i64,
                tv_nsec: wait.subsec_nanos() as _,
            },
        };
        timerfd_settime(&self.timer, TimerfdTimerFlags::empty(), &setting)?;
        Ok(())
    }

    pub async fn rings(&mut self) -> io::Result<()> {
        // Setting the timer again resets its count, so there is no need to read it.
        self.timer.readable().await?.clear_ready();
        self.due = None;
        Ok(())
    }
}

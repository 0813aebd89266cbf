//! The daemon's clock and its timers.
//!
//! They are timerfds, because tokio's timer wheel wakes up to three times on the way to a distant
//! deadline, rounds to milliseconds, and knows nothing of the wall clock.

use std::{io, os::fd::OwnedFd, time::Instant};

use rustix::io::Errno;
use rustix::time::{
    ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, clock_gettime,
    timerfd_create, timerfd_settime,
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
        Ok(Alarm {
            start: Instant::now(),
            timer: new_timer(TimerfdClockId::Monotonic)?,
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

/// Rings at each whole minute of the wall clock, and at once when that clock is set.
pub struct MinuteAlarm(AsyncFd<OwnedFd>);

impl MinuteAlarm {
    pub fn new() -> io::Result<MinuteAlarm> {
        let alarm = MinuteAlarm(new_timer(TimerfdClockId::Realtime)?);
        alarm.set()?;
        Ok(alarm)
    }

    pub async fn rings(&self) -> io::Result<()> {
        self.0.readable().await?.clear_ready();
        self.set()
    }

    fn set(&self) -> io::Result<()> {
        let next_minute = || (clock_gettime(ClockId::Realtime).tv_sec / 60 + 1) * 60;
        let flags = TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET;
        loop {
            let tv_sec = next_minute();
            let setting = Itimerspec {
                it_interval: Timespec::default(),
                it_value: Timespec { tv_sec, tv_nsec: 0 },
            };
            match timerfd_settime(&self.0, flags, &setting) {
                Ok(_) if next_minute() == tv_sec => return Ok(()),
                // The clock was set before the timer was, or meanwhile.
                Ok(_) | Err(Errno::CANCELED) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

fn new_timer(clock: TimerfdClockId) -> io::Result<AsyncFd<OwnedFd>> {
    let timer = timerfd_create(clock, TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK)?;
    #[allow(
        deprecated,
        reason = "sound with an OwnedFd, and its successor is unsafe"
    )]
    AsyncFd::with_interest(timer, Interest::READABLE)
}

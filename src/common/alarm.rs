//! Timers on the monotonic clock and on the wall clock.
//!
//! They are timerfds, because tokio's timer wheel wakes up to three times on the way to a distant
//! deadline, rounds to milliseconds, and knows nothing of the wall clock.

use std::{
    io,
    os::fd::OwnedFd,
    time::{Duration, Instant},
};

use rustix::io::Errno;
use rustix::time::{
    ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, clock_gettime,
    timerfd_create, timerfd_settime,
};
use tokio::io::{Interest, unix::AsyncFd};

/// A one-shot timer on the monotonic clock. Times are measured from its creation.
pub struct Alarm {
    start: Instant,
    timer: AsyncFd<OwnedFd>,
    due: Option<Duration>,
}

impl Alarm {
    pub fn new() -> io::Result<Alarm> {
        Ok(Alarm {
            start: Instant::now(),
            timer: new_timer(TimerfdClockId::Monotonic)?,
            due: None,
        })
    }

    pub fn start(&self) -> Instant {
        self.start
    }

    pub fn now(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn set(&mut self, due: Option<Duration>) -> io::Result<()> {
        if std::mem::replace(&mut self.due, due) == due {
            return Ok(());
        }
        // Zero would disarm the timer, so an overdue alarm is set to one nanosecond.
        let wait = due.map_or(Duration::ZERO, |due| {
            due.saturating_sub(self.now()).max(Duration::from_nanos(1))
        });
        let setting = Itimerspec {
            it_interval: Timespec::default(),
            // Some 32-bit kernels accept at most `i32::MAX` seconds.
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

/// Rings at each whole second or minute of the wall clock, and at once when that clock is set.
pub struct WallAlarm {
    timer: AsyncFd<OwnedFd>,
    tick: Tick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tick {
    Second = 1,
    Minute = 60,
}

impl WallAlarm {
    /// Makes `alarm` ring at each `tick`, or removes it. Returns whether that changed anything.
    pub fn set(alarm: &mut Option<WallAlarm>, tick: Option<Tick>) -> io::Result<bool> {
        if alarm.as_ref().map(|alarm| alarm.tick) == tick {
            return Ok(false);
        }
        *alarm = tick.map(WallAlarm::new).transpose()?;
        Ok(true)
    }

    /// Never returns if there is no alarm.
    pub async fn rings(alarm: &Option<WallAlarm>) -> io::Result<()> {
        let Some(alarm) = alarm else {
            return std::future::pending().await;
        };
        alarm.timer.readable().await?.clear_ready();
        alarm.wind()
    }

    fn new(tick: Tick) -> io::Result<WallAlarm> {
        let timer = new_timer(TimerfdClockId::Realtime)?;
        let alarm = WallAlarm { timer, tick };
        alarm.wind()?;
        Ok(alarm)
    }

    fn wind(&self) -> io::Result<()> {
        let seconds = self.tick as i64;
        let next_tick = || (clock_gettime(ClockId::Realtime).tv_sec / seconds + 1) * seconds;
        let flags = TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET;
        loop {
            let tv_sec = next_tick();
            let setting = Itimerspec {
                it_interval: Timespec::default(),
                it_value: Timespec { tv_sec, tv_nsec: 0 },
            };
            match timerfd_settime(&self.timer, flags, &setting) {
                Ok(_) if next_tick() == tv_sec => return Ok(()),
                // The wall clock changed before or while the timer was being set, so try again.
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

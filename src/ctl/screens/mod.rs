//! Screens: readings that take turns on a display. `screens` makes them from a file, `stats`
//! from its flags, and `tray` from its menu.
//!
//! ```text
//! file ─▶ Screen ─▶ engine ─▶ runner ─▶ publisher ─▶ daemon
//!                     ▲ │
//!                   sources
//! ```
//!
//! `engine` decides when to read, what shows and what alerts. It is pure, and is told the time.
//! `sources` reads the machine, files and commands, and `runner` joins the two to the timers and
//! to the daemon.

mod clock;
mod content;
mod engine;
pub mod file;
mod locale;
mod once;
mod pattern;
mod reading;
mod runner;
mod screen;
mod sources;
mod template;
mod threshold;

pub use self::clock::{Clock, hours_minutes_seconds};
pub use self::engine::{HealthReport, Problem};
pub use self::locale::Locale;
pub use self::once::read_once;
pub use self::pattern::TimeFormat;
pub use self::runner::{Runner, Wakeup};
pub use self::screen::{ALERT_PRIORITY, INTERVALS, Screen, Source, TIME_LIMIT};
pub use self::sources::{supervise_if_asked, unknown_name};
pub use self::threshold::Threshold;
#[cfg(fuzzing)]
pub use self::{clock::Now, reading::SourceReading};

//! This machine's statistics, and how to format them for a small display.

mod address;
mod fit;
mod machine;
mod sensors;
mod traffic;

use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use chrono::{NaiveDate, NaiveTime};
use clap::ValueEnum;

pub use self::fit::{Charset, DateNames};
pub use self::machine::{Machine, Selection};

/// A statistic that can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Item {
    /// Processor use, in percent
    Cpu,
    /// Recent processor use, as bars
    Sparkline,
    /// Memory in use, in percent
    Memory,
    /// The processor's temperature
    Temperature,
    /// The load average over one minute
    Load,
    /// Disk space in use, in percent
    Disk,
    /// Bytes received and sent each second
    Network,
    /// The address on the local network
    Ip,
    /// The time since boot
    Uptime,
    /// The local time
    Clock,
    /// The local date
    Date,
    /// The machine's name
    Hostname,
}

/// The value of an [`Item`].
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Cpu(f64),
    /// Percentages, the oldest first.
    Sparkline(Vec<f64>),
    Memory(f64),
    /// In °C.
    Temperature(f64),
    Fahrenheit(f64),
    Load(f64),
    Disk(f64),
    Network {
        received: f64,
        sent: f64,
    },
    /// `None` says that the machine has no address, which is worth showing.
    Ip(Option<IpAddr>),
    Uptime(Duration),
    Clock(NaiveTime),
    Date(NaiveDate),
    Hostname(String),
}

impl Item {
    /// Whether a reading is the difference between two samples.
    pub fn is_rate(self) -> bool {
        matches!(self, Self::Cpu | Self::Sparkline | Self::Network)
    }

    /// Whether its readings have a [`Reading::level`].
    pub fn has_level(self) -> bool {
        !matches!(
            self,
            Self::Sparkline | Self::Ip | Self::Uptime | Self::Clock | Self::Date | Self::Hostname
        )
    }
}

/// Its name on the command line.
impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value()
            .map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

impl Reading {
    /// The number that a threshold is compared with.
    pub fn level(&self) -> Option<f64> {
        match *self {
            Self::Cpu(level)
            | Self::Memory(level)
            | Self::Temperature(level)
            | Self::Fahrenheit(level)
            | Self::Load(level)
            | Self::Disk(level) => Some(level),
            Self::Network { received, sent } => Some(received + sent),
            Self::Sparkline(_)
            | Self::Ip(_)
            | Self::Uptime(_)
            | Self::Clock(_)
            | Self::Date(_)
            | Self::Hostname(_) => None,
        }
    }
}

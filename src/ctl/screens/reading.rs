//! What a source gives.

use crate::common::stats;

#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Stat(stats::Reading),
    /// What a file or a command gave, which may be JSON.
    Output(String),
    Text(String),
    Countdown {
        days: i64,
        text: String,
    },
    /// There is nothing to show, and that is no failure.
    Hidden,
}

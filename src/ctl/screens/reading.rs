use crate::common::stats;

/// One value from a screen's source.
#[derive(Clone, Debug, PartialEq)]
pub enum SourceReading {
    Stat(stats::Reading),
    /// A file's content or a command's output, which may be JSON.
    Output(String),
    Text(String),
    Countdown {
        days: i64,
        text: String,
    },
    /// There is nothing to show, but the source has not failed.
    Hidden,
}

//! Lengths of time as people type them, such as `1.5s` and `1m30s`.

use std::ops::RangeInclusive;
use std::time::Duration;

pub const DAY: Duration = Duration::from_secs(24 * 3600);
/// The longest time that D-Bus options can hold.
pub const LONGEST: Duration = Duration::from_millis(u32::MAX as u64);

/// Parses any duration up to [`LONGEST`].
pub fn parse(text: &str) -> Result<Duration, String> {
    parse_within(text, Duration::ZERO..=LONGEST)
}

/// A number with no unit is seconds, as for `sleep`.
pub fn parse_within(text: &str, range: RangeInclusive<Duration>) -> Result<Duration, String> {
    let duration = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    let duration = duration.ok_or("expected a time such as 500ms, 1.5s, 10m or 2h")?;
    if range.contains(&duration) {
        return Ok(duration);
    }
    let most = describe(*range.end());
    Err(match *range.start() {
        Duration::ZERO => format!("expected a time of at most {most}"),
        least => format!("expected a time from {} to {most}", describe(least)),
    })
}

/// Parses whole milliseconds within `range`. Rounds up, because a timeout of 0 ms means never.
pub fn parse_millis(text: &str, range: &RangeInclusive<u32>) -> Result<u32, String> {
    let [least, most] = [range.start(), range.end()].map(|&ms| Duration::from_millis(ms.into()));
    let duration = parse_within(text, least..=most)?;
    Ok(duration.as_nanos().div_ceil(1_000_000) as u32)
}

/// Formats a duration for the user. From two days up, it is rounded down to whole days.
pub fn describe(duration: Duration) -> String {
    match duration.as_secs() / DAY.as_secs() {
        0 | 1 => humantime::format_duration(duration).to_string(),
        days => format!("{days} days"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_optional_and_nonsense_is_refused() {
        let ms = |text| parse(text).map(|duration| duration.as_millis());
        let good = ["1.5s", "500ms", "2", "0.1", "0", "1m30s"].map(ms);
        assert_eq!(good, [1500, 500, 2000, 100, 0, 90_000].map(Ok));
        let bad = ["", "-1", "-1s", "nan", "inf", "1e30", "soon", "50d"];
        for bad in bad.into_iter().chain(["9999999999999999999h"]) {
            assert!(parse(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_limit_is_given_in_round_figures() {
        let refusal = |text, range| parse_millis(text, &range).unwrap_err();
        assert_eq!(
            [refusal("1500h", 0..=u32::MAX), refusal("5ms", 100..=10_000)],
            [
                "expected a time of at most 49 days",
                "expected a time from 100ms to 10s"
            ]
        );
    }
}

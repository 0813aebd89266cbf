use std::{env, process::Command};

use chrono::DateTime;

use super::*;

const CENTRAL_EUROPE: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

/// The time zone is per process, so the test reruns itself in a child process with `TZ` set.
#[test]
fn the_schedule_follows_local_time_however_the_clock_moves() {
    if env::var("TZ").as_deref() != Ok(CENTRAL_EUROPE) {
        let mut child = Command::new(env::current_exe().unwrap());
        child
            .arg("the_schedule_follows_local_time")
            .env("TZ", CENTRAL_EUROPE);
        let said = String::from_utf8(child.output().unwrap().stdout).unwrap();
        return assert!(said.contains("1 passed"), "{said}");
    }
    let mut schedule = Schedule::default();
    for (time, percent) in [("22:00", 13.0), ("02:30", 0.0), ("07:00", 100.0)] {
        schedule.add(Schedule::parse_time(time).unwrap(), percent);
    }
    for (instant, percent) in [
        // Around midnight.
        ("2027-01-10T21:59:59+01:00", 100.0),
        ("2027-01-10T22:00:00+01:00", 13.0),
        ("2027-01-11T00:00:00+01:00", 13.0),
        ("2027-01-11T02:30:00+01:00", 0.0),
        // Summer time begins, and there is no 02:30.
        ("2027-03-28T01:59:59+01:00", 13.0),
        ("2027-03-28T03:00:00+02:00", 0.0),
        ("2027-03-28T07:00:00+02:00", 100.0),
        // Summer time ends, and 02:30 occurs twice.
        ("2027-10-31T02:59:59+02:00", 0.0),
        ("2027-10-31T02:00:00+01:00", 13.0),
        ("2027-10-31T02:30:00+01:00", 0.0),
        ("2027-10-31T06:59:59+01:00", 0.0),
        // A board without a battery boots in the past.
        ("1970-01-01T01:00:10+01:00", 13.0),
        ("2041-07-01T07:00:00+02:00", 100.0),
    ] {
        let parsed = DateTime::parse_from_rfc3339(instant).unwrap();
        assert_eq!(schedule.limit(parsed.into()), percent, "{instant}");
    }
}

#[test]
fn times_are_read_as_people_write_them() {
    let read = |typed| Schedule::parse_time(typed).map(|time| time.to_string());
    for (typed, time) in [
        ("7:00", "07:00:00"),
        ("07:00:00", "07:00:00"),
        ("10:30 PM", "22:30:00"),
        ("10:30pm", "22:30:00"),
        ("10:30\u{202F}p.m.", "22:30:00"),
        ("10pm", "22:00:00"),
        ("7 A.M.", "07:00:00"),
        ("12:00 AM", "00:00:00"),
        ("12:15 PM", "12:15:00"),
    ] {
        assert_eq!(read(typed).as_deref(), Some(time), "{typed}");
    }
    for typed in [
        "25:00", "24:00", "7:60", "13:00 PM", "7", "7:00:30", "7:00:60", "", "dusk",
    ] {
        assert_eq!(read(typed), None, "{typed}");
    }
}

/// The limit after each reading, with the default range on a part whose lowest level is 6.6.
fn limits(all: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let (range, mut readings, mut held) = (LightRange::DEFAULT, Readings::default(), None);
    let limit = |lux| {
        readings.add(lux);
        let lux = readings.lux().unwrap();
        range.limit(*held.insert(range.follow(held.unwrap_or(lux), lux)), 6.6)
    };
    all.into_iter().map(limit).collect()
}

#[test]
fn the_scale_is_logarithmic() {
    let limit = |lux| limits([lux])[0];
    assert_eq!(
        [0.0, 1.0, 20.0, 400.0, 9e4].map(limit),
        [6.6, 6.6, 53.0, 100.0, 100.0]
    );
}

#[test]
fn the_limit_follows_a_lamp_but_not_a_flash() {
    assert_eq!(
        limits([1.0, 500.0, 1.0, 1.0, 20.0, 20.0]),
        [6.6, 6.6, 6.6, 6.6, 6.6, 53.0]
    );
}

#[test]
fn slow_changes_reach_both_ends() {
    let dawn = (0..=100).map(|step| 1.07_f64.powi(step) * 0.5);
    let (rising, falling) = (limits(dawn.clone()), limits(dawn.rev()));
    assert!(rising.is_sorted() && falling.iter().rev().is_sorted());
    assert_eq!((rising[100], falling[100]), (100.0, 6.6));
}

#[test]
fn noise_moves_the_limit_once_at_most() {
    let mut random = fastrand::Rng::with_seed(15);
    let fifth_around = (0..80)
        .map(|step| 1.1_f64.powi(step) * 0.5)
        .map(|lux| (lux * 0.82, lux * 1.2));
    for (least, most) in fifth_around.chain([(1.0, 2.0), (2.0, 3.0)]) {
        let mut seen = limits((0..500).map(|_| if random.bool() { least } else { most }));
        seen.dedup();
        assert!(seen.len() <= 2, "{least} to {most} lux: {seen:?}");
    }
}

#[test]
fn leaving_the_dark_end_takes_twice_its_light() {
    let swinging = [0.0, 0.0, 1.7, 1.7].repeat(5);
    assert_eq!(limits(swinging), [6.6; 20]);
    assert_eq!(
        limits([0.0, 2.0, 2.0, 1.0, 1.0]),
        [6.6, 6.6, 17.0, 17.0, 6.6]
    );
}

#[test]
fn the_floor_is_the_limit_at_the_dark_end() {
    let limits = |floor| [0.0, 1.0, 1.01, 20.0].map(|lux| LightRange::DEFAULT.limit(lux, floor));
    assert_eq!(limits(0.0), [0.0, 0.0, 1.0, 50.0]);
    assert_eq!(limits(20.0), [20.0, 20.0, 20.0, 60.0]);
}

#[test]
fn the_lower_limit_applies_and_names_its_cause() {
    let lower = |a, b| (Limit::lower_of(a, b).percent, Limit::lower_of(a, b).cause);
    assert_eq!(lower(13.0, 40.0), (13.0, "dim-schedule"));
    assert_eq!(lower(100.0, 40.0), (40.0, "light-sensor"));
    assert_eq!(lower(100.0, 100.0), (100.0, ""));
}

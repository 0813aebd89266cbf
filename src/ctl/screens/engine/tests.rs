use std::collections::BTreeMap;

use chrono::{DateTime, FixedOffset, Utc};

use super::*;
use crate::client::MessageOptions;
use crate::common::stats::{self, Charset};
use crate::ctl::flags::message_options;
use crate::ctl::screens::file;

/// An engine, and what it has asked for so far.
struct Rig {
    engine: Engine,
    now: Now,
    /// By key, the messages that have been posted and not withdrawn.
    messages: BTreeMap<String, (String, MessageOptions)>,
    /// The second at which each read began, and its screen.
    reads: Vec<(u64, usize)>,
    reports: Vec<HealthReport>,
}

/// Berlin in 2027: the clocks go forward at 2:00 on 28 March, and back at 3:00 on 31 October.
fn berlin(instant: DateTime<Utc>) -> FixedOffset {
    let summer = utc("2027-03-28T01:00:00Z")..utc("2027-10-31T01:00:00Z");
    FixedOffset::east_opt(if summer.contains(&instant) {
        7200
    } else {
        3600
    })
    .unwrap()
}

fn utc(time: &str) -> DateTime<Utc> {
    time.parse().unwrap()
}

/// Screens are separated by blank lines.
fn screens(keys: &str) -> Vec<Screen> {
    let text = format!("[[screen]]\n{}", keys.replace("\n\n", "\n[[screen]]\n"));
    file::parse(&text, "test".as_ref(), "s").unwrap()
}

impl Rig {
    fn new(keys: &str) -> Self {
        Self::with_max_wait(keys, Duration::ZERO)
    }

    fn with_max_wait(keys: &str, max_wait: Duration) -> Self {
        let mut rig = Self {
            engine: Engine::new(max_wait),
            now: Now {
                elapsed: Duration::ZERO,
                utc: utc("2027-01-01T12:00:00+01:00"),
                zone: berlin,
            },
            messages: BTreeMap::new(),
            reads: Vec::new(),
            reports: Vec::new(),
        };
        rig.load(keys);
        rig
    }

    fn load(&mut self, keys: &str) {
        self.engine.load(screens(keys), "main", self.now.elapsed);
        self.advance();
    }

    fn advance(&mut self) {
        let step = self.engine.advance(&self.now);
        let second = self.now.elapsed.as_secs();
        self.reads.extend(step.reads.iter().map(|&it| (second, it)));
        self.reports.extend(step.reports);
        for update in step.updates {
            let key = update.address.key().unwrap().to_owned();
            self.messages.remove(&key);
            if !update.is_withdrawal {
                let options = message_options(&update.settings);
                self.messages.insert(key, (update.text, options));
            }
        }
    }

    /// Wakes only when the engine asks to, as the runner does. Returns the number of wake-ups.
    fn wait(&mut self, seconds: u64) -> usize {
        let mut wakeups = 0;
        for _ in 0..seconds {
            self.now.elapsed += Duration::from_secs(1);
            self.now.utc += Duration::from_secs(1);
            let is_due = |due| due <= self.now.elapsed;
            let ticks = |tick| self.now.utc.timestamp() % tick as i64 == 0;
            if self.engine.next_due().is_some_and(is_due) || self.engine.tick().is_some_and(ticks) {
                wakeups += 1;
                self.advance();
            }
        }
        wakeups
    }

    /// Sets the wall clock, and returns the texts.
    fn set_clock(&mut self, time: &str) -> Vec<&str> {
        self.now.utc = utc(time);
        self.advance();
        self.texts()
    }

    fn handle(&mut self, screen: usize, event: ReadEvent) {
        self.engine.handle(screen, event, self.now.elapsed);
        self.advance();
    }

    fn output(&mut self, screen: usize, text: &str) {
        let reading = SourceReading::Output(text.into());
        self.handle(screen, ReadEvent::Reading(reading));
    }

    fn fail(&mut self, screen: usize) {
        self.handle(screen, ReadEvent::Failure("it broke".into()));
    }

    /// In order of key.
    fn texts(&self) -> Vec<&str> {
        self.messages.values().map(|(text, _)| &**text).collect()
    }

    fn options(&self, key: &str) -> &MessageOptions {
        &self.messages[key].1
    }

    /// Ends an alert's turn as the daemon does, and returns whether there was an alert.
    fn take_alert(&mut self) -> bool {
        self.messages.remove("s.alert.1").is_some()
    }
}

#[test]
fn a_clock_wakes_only_when_its_text_can_change() {
    let mut minutes = Rig::new("time = '%H:%M'\n\ntext = 'Hi'\n\nstat = 'date'");
    assert_eq!(minutes.wait(179), 2);
    assert_eq!(minutes.texts(), ["12:02", "Hi", "1 Jan"]);
    let mut seconds = Rig::new("time = '%T'");
    assert_eq!(seconds.wait(61), 61);
    assert_eq!(seconds.texts(), ["12:01:01"]);
    assert_eq!(Rig::new("text = 'Hi'").wait(3600), 0);
}

#[test]
fn a_clock_follows_daylight_saving_and_clock_changes() {
    let mut rig = Rig::new("time = '%H:%M'\n\nstat = 'clock'");
    for (start, before, after) in [
        ("2027-03-28T01:59:30+01:00", "01:59", "03:00"),
        ("2027-10-31T02:59:30+02:00", "02:59", "02:00"),
        ("1970-01-01T00:00:30Z", "01:00", "01:01"),
    ] {
        assert_eq!(rig.set_clock(start), [before; 2]);
        rig.wait(30);
        assert_eq!(rig.texts(), [after; 2]);
    }
}

#[test]
fn days_are_counted_on_the_calendar() {
    let mut rig = Rig::new("until = 2027-03-29\n\nuntil = '2027-11-01'\ntext = '{{ value }}'");
    assert_eq!(rig.set_clock("2027-03-27T23:59:59+01:00"), ["2d", "219"]);
    // These two days have 23 and 25 hours.
    assert_eq!(rig.set_clock("2027-03-28T00:00:00+01:00"), ["1d", "218"]);
    assert_eq!(rig.set_clock("2027-03-29T23:59:59+02:00"), ["0d", "217"]);
    rig.wait(1);
    assert_eq!(rig.texts(), ["216"]);
    assert_eq!(rig.set_clock("2027-10-31T00:00:00+02:00"), ["1"]);
    assert_eq!(rig.set_clock("2027-10-31T23:59:59+01:00"), ["1"]);
    assert!(rig.reports.is_empty());
}

#[test]
fn the_last_day_before_a_time_is_counted_in_real_seconds() {
    let mut rig = Rig::new("until = 2027-01-02 12:00:30");
    rig.wait(30);
    assert_eq!(rig.texts(), ["1d"]);
    rig.wait(1);
    assert_eq!(rig.texts(), ["23:59:59"]);
    assert_eq!(rig.set_clock("2027-01-02T12:00:29.5+01:00"), ["0:00:01"]);
    assert_eq!((rig.wait(59), rig.texts()), (2, vec![]));

    for (target, now, left) in [
        ("2027-03-28 06:00", "2027-03-28T00:00:00+01:00", "5:00:00"),
        ("2027-10-31 06:00", "2027-10-31T00:00:00+02:00", "7:00:00"),
        // A time that is skipped, and one that comes twice.
        ("2027-03-28 02:30", "2027-03-28T00:00:00+01:00", "2:30:00"),
        ("2027-10-31 02:30", "2027-10-31T00:00:00+02:00", "2:30:00"),
    ] {
        rig.load(&format!("until = '{target}'"));
        assert_eq!(rig.set_clock(now), [left], "{target}");
    }
}

#[test]
fn each_source_has_its_own_interval_and_one_read_at_a_time() {
    let mut rig = Rig::new("command = 'a'\n\nfile = 'b'\n\nstat = 'load'\nevery = 25");
    for _ in 0..60 {
        for (_, screen) in rig.reads.clone() {
            // The command's first run never ends.
            if screen != 0 {
                rig.handle(screen, ReadEvent::Ended);
            }
        }
        rig.wait(1);
    }
    let times = |rig: &Rig, screen| {
        let reads = rig.reads.iter().filter(move |read| read.1 == screen);
        Vec::from_iter(reads.map(|read| read.0))
    };
    assert_eq!(times(&rig, 1), [0, 10, 20, 30, 40, 50, 60]);
    assert_eq!(times(&rig, 2), [0, 25, 50]);
    rig.wait(15);
    rig.handle(0, ReadEvent::Ended);
    rig.set_clock("2040-01-01T00:00:00Z");
    rig.wait(60);
    assert_eq!(times(&rig, 0), [0, 120]);
}

#[test]
fn the_pause_before_another_try_grows() {
    let pauses = |keys, runs_for: [u64; 9]| {
        let mut rig = Rig::new(keys);
        runs_for.map(|seconds| {
            rig.wait(seconds);
            rig.fail(0);
            rig.handle(0, ReadEvent::Ended);
            let pause = (rig.engine.next_due().unwrap() - rig.now.elapsed).as_secs();
            rig.wait(pause);
            pause
        })
    };
    let follow = pauses("follow = 'a'", [0, 0, 0, 0, 0, 0, 0, 59, 60]);
    assert_eq!(follow, [1, 2, 4, 8, 16, 32, 60, 60, 1]);
    let command = pauses("command = 'a'\nevery = '10m'", [0; 9]);
    assert_eq!(command, [60, 120, 240, 180, 600, 600, 600, 600, 600]);
}

#[test]
fn a_failure_removes_the_old_text_and_is_reported_once() {
    let mut rig = Rig::new(
        "follow = 'a'\ntext = '{{ value.t }}'\n\nfollow = 'b'\nunavailable = '--'\ntimeout = 90",
    );
    rig.output(0, r#"{"t": 21}"#);
    assert_eq!(rig.texts(), ["21"]);
    rig.output(0, "Offline");
    rig.fail(0);
    assert_eq!((rig.texts().len(), rig.reports.len()), (0, 1));
    rig.output(0, r#"{"t": 22}"#);
    assert_eq!(rig.reports.pop().unwrap().problem, None);

    // The timeout also applies to a first reading that never comes.
    for reading in ["one", "two"] {
        assert_eq!(rig.wait(600), 1);
        assert_eq!(rig.texts(), ["22", "--"]);
        rig.output(1, reading);
        rig.wait(89);
        assert_eq!(rig.texts(), ["22", reading]);
    }
    assert_eq!(rig.options("s.2").order, Some(2));
}

#[test]
fn a_screen_hides_without_failing() {
    let mut rig = Rig::new(
        "follow = 'a'\nwhen = 'value != 0'\nalert = 'value < 9'\ntext = '{{ value if value > 1 }}'",
    );
    for hiding in [
        SourceReading::Output("0".into()),
        SourceReading::Output("1".into()),
        SourceReading::Hidden,
    ] {
        rig.output(0, "10");
        assert_eq!(rig.texts(), ["10"]);
        rig.handle(0, ReadEvent::Reading(hiding));
        assert!(rig.texts().is_empty() && rig.reports.is_empty());
    }
}

#[test]
fn an_alert_gets_one_turn_in_front_at_most_once_a_minute() {
    let mut rig = Rig::new(
        "follow = 'a'\nalert = 'value > 90'\npriority = 5\nalert-brightness = 80\nprogress = 'value'",
    );
    rig.output(0, "90");
    let calm = rig.options("s.1").clone();
    assert_eq!((calm.blink, calm.brightness), (None, None));
    rig.output(0, "101");
    let alarming = calm.clone().blink(true).brightness(80.0).progress(100.0);
    assert_eq!(rig.options("s.1"), &alarming);
    let in_front = alarming.priority(105).repeat(1);
    let in_front = in_front.timeout(Duration::from_secs(60));
    assert_eq!(rig.options("s.alert.1"), &in_front);
    // A new text would prolong the turn.
    rig.output(0, "102");
    assert_eq!(rig.texts(), ["102", "101"]);
    assert!(rig.take_alert());

    for (wait, value, comes_to_front) in [
        (0, "90", false),
        (59, "95", false),
        (600, "96", false),
        (0, "90", false),
        (0, "97", true),
    ] {
        rig.wait(wait);
        rig.output(0, value);
        assert_eq!(rig.take_alert(), comes_to_front, "{value}");
        assert_eq!(rig.options("s.1") == &calm, value == "90");
    }
}

#[test]
fn an_alert_is_withdrawn_when_its_screen_fails() {
    let mut rig = Rig::new("follow = 'a'\nalert = 'value > 90'\nunavailable = '--'");
    rig.output(0, "95");
    rig.output(0, "Offline");
    assert_eq!(rig.texts(), ["--"]);
    assert_eq!(rig.options("s.1").blink, None);
}

#[test]
fn a_stat_is_fitted_to_its_zone_and_its_value_is_a_number() {
    let mut rig = Rig::new(
        "stat = 'memory'\n\nstat = 'memory'\nstart = 12\n\nstat = 'memory'\ntext = '{{ value }}'",
    );
    for screen in 0..3 {
        let reading = SourceReading::Stat(stats::Reading::Memory(42.126));
        rig.handle(screen, ReadEvent::Reading(reading));
    }
    let (cells, charset) = (16, Charset::Full);
    rig.engine.set_capacity("main", Capacity { cells, charset });
    rig.advance();
    assert_eq!(rig.texts(), ["MEMORY  42%", "M42%", "42.13"]);
}

#[test]
fn the_first_messages_wait_a_little_for_each_other() {
    let keys = "command = 'a'\n\nfollow = 'b'\n\ntext = 'Hi'";
    let [mut prompt, mut hung] = [(); 2].map(|()| Rig::with_max_wait(keys, Duration::from_secs(1)));
    assert!(prompt.texts().is_empty());
    prompt.output(0, "A");
    hung.wait(1);
    assert_eq!(
        (prompt.texts(), hung.texts()),
        (vec!["A", "Hi"], vec!["Hi"])
    );
}

#[test]
fn a_reload_keeps_readings_and_does_not_repeat_an_alert() {
    let kept = "follow = 'a'\nalert = 'value > 90'";
    let mut rig = Rig::new(&format!("{kept}\n\ntext = 'Old'\n\ntext = 'Gone'"));
    rig.output(0, "95");
    rig.wait(600);
    rig.load(&format!(
        "command = 'new'\n\n{kept}\ntext = 'T{{{{ value }}}}'"
    ));
    assert_eq!(Vec::from_iter(rig.messages.keys()), ["s.2"]);
    assert_eq!(rig.texts(), ["T95"]);
    assert_eq!(rig.reads, [(0, 0), (600, 0), (600, 1)]);
}

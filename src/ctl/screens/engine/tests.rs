//! The engine on a virtual clock.

use std::collections::BTreeMap;

use chrono::{DateTime, FixedOffset, Utc};

use super::*;
use crate::client::MessageOptions;
use crate::common::stats::{self, Charset};
use crate::ctl::flags::message_options;
use crate::ctl::screens::file;

/// An engine, and what it has asked for so far.
struct Trial {
    engine: Engine,
    now: Now,
    /// By key, the messages that have been posted and not withdrawn.
    messages: BTreeMap<String, (String, MessageOptions)>,
    /// The second at which each read began, and its screen.
    reads: Vec<(u64, usize)>,
    reports: Vec<Report>,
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

impl Trial {
    fn new(keys: &str) -> Self {
        Self::with_patience(keys, Duration::ZERO)
    }

    fn with_patience(keys: &str, patience: Duration) -> Self {
        let mut trial = Self {
            engine: Engine::new(patience),
            now: Now {
                elapsed: Duration::ZERO,
                utc: utc("2027-01-01T12:00:00+01:00"),
                zone: berlin,
            },
            messages: BTreeMap::new(),
            reads: Vec::new(),
            reports: Vec::new(),
        };
        trial.load(keys);
        trial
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

    /// Wakes only when the engine asks to, as the runner does. Gives the number of wake-ups.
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

    /// Steps the wall clock, and gives the texts.
    fn set_clock(&mut self, time: &str) -> Vec<&str> {
        self.now.utc = utc(time);
        self.advance();
        self.texts()
    }

    fn answer(&mut self, screen: usize, answer: Answer) {
        self.engine.answer(screen, answer, self.now.elapsed);
        self.advance();
    }

    fn output(&mut self, screen: usize, text: &str) {
        self.answer(screen, Answer::Reading(Reading::Output(text.into())));
    }

    fn fail(&mut self, screen: usize) {
        self.answer(screen, Answer::Failure("it broke".into()));
    }

    /// In order of key.
    fn texts(&self) -> Vec<&str> {
        self.messages.values().map(|(text, _)| &**text).collect()
    }

    fn options(&self, key: &str) -> &MessageOptions {
        &self.messages[key].1
    }

    /// Ends an alert's turn as the daemon does, and tells whether there was one.
    fn take_alert(&mut self) -> bool {
        self.messages.remove("s.alert.1").is_some()
    }
}

#[test]
fn a_clock_wakes_only_when_its_text_can_change() {
    let mut minutes = Trial::new("time = '%H:%M'\n\ntext = 'Hi'\n\nstat = 'date'");
    assert_eq!(minutes.wait(179), 2);
    assert_eq!(minutes.texts(), ["12:02", "Hi", "1 Jan"]);
    let mut seconds = Trial::new("time = '%T'");
    assert_eq!(seconds.wait(61), 61);
    assert_eq!(seconds.texts(), ["12:01:01"]);
    assert_eq!(Trial::new("text = 'Hi'").wait(3600), 0);
}

#[test]
fn a_clock_follows_summer_time_and_steps() {
    let mut trial = Trial::new("time = '%H:%M'\n\nstat = 'clock'");
    for (start, before, after) in [
        ("2027-03-28T01:59:30+01:00", "01:59", "03:00"),
        ("2027-10-31T02:59:30+02:00", "02:59", "02:00"),
        ("1970-01-01T00:00:30Z", "01:00", "01:01"),
    ] {
        assert_eq!(trial.set_clock(start), [before; 2]);
        trial.wait(30);
        assert_eq!(trial.texts(), [after; 2]);
    }
}

#[test]
fn days_are_counted_on_the_calendar() {
    let mut trial = Trial::new("until = 2027-03-29\n\nuntil = '2027-11-01'\ntext = '{{ value }}'");
    assert_eq!(trial.set_clock("2027-03-27T23:59:59+01:00"), ["2d", "219"]);
    // These two days have 23 and 25 hours.
    assert_eq!(trial.set_clock("2027-03-28T00:00:00+01:00"), ["1d", "218"]);
    assert_eq!(trial.set_clock("2027-03-29T23:59:59+02:00"), ["0d", "217"]);
    trial.wait(1);
    assert_eq!(trial.texts(), ["216"]);
    assert_eq!(trial.set_clock("2027-10-31T00:00:00+02:00"), ["1"]);
    assert_eq!(trial.set_clock("2027-10-31T23:59:59+01:00"), ["1"]);
    assert!(trial.reports.is_empty());
}

#[test]
fn the_last_day_before_a_time_is_counted_in_real_seconds() {
    let mut trial = Trial::new("until = 2027-01-02 12:00:30");
    trial.wait(30);
    assert_eq!(trial.texts(), ["1d"]);
    trial.wait(1);
    assert_eq!(trial.texts(), ["23:59:59"]);
    assert_eq!(trial.set_clock("2027-01-02T12:00:29.5+01:00"), ["0:00:01"]);
    assert_eq!((trial.wait(59), trial.texts()), (2, vec![]));

    for (target, now, left) in [
        ("2027-03-28 06:00", "2027-03-28T00:00:00+01:00", "5:00:00"),
        ("2027-10-31 06:00", "2027-10-31T00:00:00+02:00", "7:00:00"),
        // A time that is skipped, and one that comes twice.
        ("2027-03-28 02:30", "2027-03-28T00:00:00+01:00", "2:30:00"),
        ("2027-10-31 02:30", "2027-10-31T00:00:00+02:00", "2:30:00"),
    ] {
        trial.load(&format!("until = '{target}'"));
        assert_eq!(trial.set_clock(now), [left], "{target}");
    }
}

#[test]
fn each_source_has_its_own_interval_and_one_read_at_a_time() {
    let mut trial = Trial::new("command = 'a'\n\nfile = 'b'\n\nstat = 'load'\nevery = 25");
    for _ in 0..60 {
        for (_, screen) in trial.reads.clone() {
            // The command's first run never ends.
            if screen != 0 {
                trial.answer(screen, Answer::Ended);
            }
        }
        trial.wait(1);
    }
    let times = |trial: &Trial, screen| {
        let reads = trial.reads.iter().filter(move |read| read.1 == screen);
        Vec::from_iter(reads.map(|read| read.0))
    };
    assert_eq!(times(&trial, 1), [0, 10, 20, 30, 40, 50, 60]);
    assert_eq!(times(&trial, 2), [0, 25, 50]);
    trial.wait(15);
    trial.answer(0, Answer::Ended);
    trial.set_clock("2040-01-01T00:00:00Z");
    trial.wait(60);
    assert_eq!(times(&trial, 0), [0, 120]);
}

#[test]
fn the_pause_before_another_try_grows() {
    let pauses = |keys, runs_for: [u64; 9]| {
        let mut trial = Trial::new(keys);
        runs_for.map(|seconds| {
            trial.wait(seconds);
            trial.fail(0);
            trial.answer(0, Answer::Ended);
            let pause = (trial.engine.next_due().unwrap() - trial.now.elapsed).as_secs();
            trial.wait(pause);
            pause
        })
    };
    let follow = pauses("follow = 'a'", [0, 0, 0, 0, 0, 0, 0, 59, 60]);
    assert_eq!(follow, [1, 2, 4, 8, 16, 32, 60, 60, 1]);
    let command = pauses("command = 'a'\nevery = '10m'", [0; 9]);
    assert_eq!(command, [60, 120, 240, 180, 600, 600, 600, 600, 600]);
}

#[test]
fn a_failure_is_never_stale_and_is_reported_once() {
    let mut trial = Trial::new(
        "follow = 'a'\ntext = '{{ value.t }}'\n\nfollow = 'b'\nunavailable = '--'\ntimeout = 90",
    );
    trial.output(0, r#"{"t": 21}"#);
    assert_eq!(trial.texts(), ["21"]);
    trial.output(0, "Offline");
    trial.fail(0);
    assert_eq!((trial.texts().len(), trial.reports.len()), (0, 1));
    trial.output(0, r#"{"t": 22}"#);
    assert_eq!(trial.reports.pop().unwrap().problem, None);

    // A first reading that never comes is too late as well.
    for reading in ["one", "two"] {
        assert_eq!(trial.wait(600), 1);
        assert_eq!(trial.texts(), ["22", "--"]);
        trial.output(1, reading);
        trial.wait(89);
        assert_eq!(trial.texts(), ["22", reading]);
    }
    assert_eq!(trial.options("s.2").order, Some(2));
}

#[test]
fn a_screen_hides_without_failing() {
    let mut trial = Trial::new(
        "follow = 'a'\nwhen = 'value != 0'\nalert = 'value < 9'\ntext = '{{ value if value > 1 }}'",
    );
    for hiding in [
        Reading::Output("0".into()),
        Reading::Output("1".into()),
        Reading::Hidden,
    ] {
        trial.output(0, "10");
        assert_eq!(trial.texts(), ["10"]);
        trial.answer(0, Answer::Reading(hiding));
        assert!(trial.texts().is_empty() && trial.reports.is_empty());
    }
}

#[test]
fn an_alert_gets_one_turn_in_front_at_most_once_a_minute() {
    let mut trial = Trial::new(
        "follow = 'a'\nalert = 'value > 90'\npriority = 5\nalert-brightness = 80\nprogress = 'value'",
    );
    trial.output(0, "90");
    let calm = trial.options("s.1").clone();
    assert_eq!((calm.blink, calm.brightness), (None, None));
    trial.output(0, "101");
    let alarming = calm.clone().blink(true).brightness(80.0).progress(100.0);
    assert_eq!(trial.options("s.1"), &alarming);
    let in_front = alarming.priority(105).repeat(1);
    let in_front = in_front.timeout(Duration::from_secs(60));
    assert_eq!(trial.options("s.alert.1"), &in_front);
    // A new text would prolong the turn.
    trial.output(0, "102");
    assert_eq!(trial.texts(), ["102", "101"]);
    assert!(trial.take_alert());

    for (wait, value, comes_to_front) in [
        (0, "90", false),
        (59, "95", false),
        (600, "96", false),
        (0, "90", false),
        (0, "97", true),
    ] {
        trial.wait(wait);
        trial.output(0, value);
        assert_eq!(trial.take_alert(), comes_to_front, "{value}");
        assert_eq!(trial.options("s.1") == &calm, value == "90");
    }
}

#[test]
fn an_alert_goes_when_its_screen_fails() {
    let mut trial = Trial::new("follow = 'a'\nalert = 'value > 90'\nunavailable = '--'");
    trial.output(0, "95");
    trial.output(0, "Offline");
    assert_eq!(trial.texts(), ["--"]);
    assert_eq!(trial.options("s.1").blink, None);
}

#[test]
fn an_item_is_worded_for_its_cells_and_gives_its_number() {
    let mut trial = Trial::new(
        "stat = 'memory'\n\nstat = 'memory'\nstart = 12\n\nstat = 'memory'\ntext = '{{ value }}'",
    );
    for screen in 0..3 {
        let reading = Reading::Stat(stats::Reading::Memory(42.126));
        trial.answer(screen, Answer::Reading(reading));
    }
    let (cells, charset) = (16, Charset::Full);
    trial.engine.set_room("main", Room { cells, charset });
    trial.advance();
    assert_eq!(trial.texts(), ["MEMORY  42%", "M42%", "42.13"]);
}

#[test]
fn the_first_messages_wait_a_little_for_each_other() {
    let keys = "command = 'a'\n\nfollow = 'b'\n\ntext = 'Hi'";
    let [mut prompt, mut hung] =
        [(); 2].map(|()| Trial::with_patience(keys, Duration::from_secs(1)));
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
    let mut trial = Trial::new(&format!("{kept}\n\ntext = 'Old'\n\ntext = 'Gone'"));
    trial.output(0, "95");
    trial.wait(600);
    trial.load(&format!(
        "command = 'new'\n\n{kept}\ntext = 'T{{{{ value }}}}'"
    ));
    assert_eq!(Vec::from_iter(trial.messages.keys()), ["s.2"]);
    assert_eq!(trial.texts(), ["T95"]);
    assert_eq!(trial.reads, [(0, 0), (600, 0), (600, 1)]);
}

//! Random sequences of changes, checked against a plain list of what was posted.

use std::collections::BTreeSet;

use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

#[derive(Clone, Debug)]
enum Step {
    Post {
        key: char,
        length: usize,
        options: Options,
    },
    Withdraw(char),
    Other(Property),
    Wait(u64),
}

fn any_step() -> impl Strategy<Value = Step> {
    let key = || prop::char::range('a', 'f');
    let region = prop::sample::select(vec![(0, 8), (0, 8), (0, 4), (4, 4), (2, 4)]);
    let timeout = prop_oneof![4 => Just(0), 3 => 1..8000_u32, 1 => Just(u32::MAX)];
    let scroll = || prop::sample::select(vec![Scroll::Loop, Scroll::Bounce, Scroll::Off]);
    let times = (timeout, 0..4000_u32, prop_oneof![Just(0), 0..3_u32]);
    let transition =
        || prop::sample::select(vec![Transition::None, Transition::Roll, Transition::Slide]);
    let looks = (
        prop::option::of(scroll()),
        prop::bool::weighted(0.2),
        prop::option::of(transition()),
        prop::option::weighted(0.2, 0.0..100.0),
    );
    let post = (key(), 1..12_usize, (-1..2, 0..3), region, times, looks).prop_map(
        |(
            key,
            length,
            (priority, order),
            (start, width),
            (timeout_ms, dwell_ms, repeat),
            (scroll, blink, transition, progress),
        )| {
            let width = Some(width);
            let options = Options {
                priority,
                order,
                timeout: ms(timeout_ms.into()),
                dwell: ms(dwell_ms.into()),
                repeat,
                start,
                width,
                scroll,
                blink,
                transition,
                progress,
                ..Options::default()
            };
            Step::Post {
                key,
                length,
                options,
            }
        },
    );
    let other = prop_oneof![
        "[0-9█]{0,14}".prop_map(Property::Text),
        transition().prop_map(Property::Transition),
        scroll().prop_map(Property::Scroll),
        prop::sample::select(vec![ScrollStep::Character, ScrollStep::Column])
            .prop_map(Property::ScrollStep),
        (2.0..9.0).prop_map(Property::ScrollSpeed),
        prop::collection::vec(0..14_u32, 0..3).prop_map(Property::BlinkCharacters),
    ];
    prop_oneof![
        4 => post,
        1 => key().prop_map(Step::Withdraw),
        2 => other.prop_map(Step::Other),
        3 => prop_oneof![0..300_u64, 0..5000_u64].prop_map(Step::Wait),
    ]
}

/// The scene under test, and a record of each live message's options and posting time.
struct Trial {
    scene: Scene,
    posted: BTreeMap<String, (Options, Time)>,
    views: BTreeMap<String, View>,
    /// When a step was last taken, or a turn or message ended.
    changed: Time,
}

/// How long a message has been visible.
#[derive(Default)]
struct View {
    text: String,
    with_this_text: Time,
    /// Since it was last given other options.
    with_these_options: Time,
    /// Whether it has had the same options all along.
    is_original: bool,
}

impl Trial {
    fn post(&mut self, key: String, text: String, options: Options) {
        let old = self
            .posted
            .insert(key.clone(), (options.clone(), self.scene.now));
        let view = self.views.entry(key.clone()).or_default();
        if old.as_ref().is_none_or(|(old, _)| *old != options) {
            (view.with_these_options, view.is_original) = (Time::ZERO, old.is_none());
        }
        if view.text != text {
            (view.text, view.with_this_text) = (text.clone(), Time::ZERO);
        }
        self.scene.send(&key, &text, |o| *o = options);
    }

    fn check(&mut self) {
        let (now, frame) = (self.scene.now, self.scene.frame());
        assert!(frame.brightness() < 100.0 || !exceeds_led_limit(&self.scene));
        if now >= self.changed + ms(300) {
            assert_eq!(
                frame.columns,
                self.scene.target_picture(),
                "a transition went on"
            );
        }
        for Ended { key, reason } in self.scene.take_ended() {
            let (options, since) = self.posted.remove(&key).unwrap();
            let view = self.views.remove(&key).unwrap();
            match reason {
                Reason::Expired => assert_eq!(now, since + options.timeout),
                Reason::Finished => {
                    let turns = if view.is_original { options.repeat } else { 0 };
                    assert!(options.repeat > 0);
                    assert!(view.with_this_text >= options.dwell, "a text was cut short");
                    assert!(
                        view.with_these_options >= options.dwell * turns,
                        "too few turns"
                    );
                }
                _ => assert_eq!(reason, Reason::Withdrawn),
            }
        }
        for (options, since) in self
            .posted
            .values()
            .filter(|(options, _)| !options.timeout.is_zero())
        {
            assert!(
                now < *since + options.timeout,
                "a message outlived its timeout"
            );
        }
        let shown = Vec::from_iter(self.scene.shown_text().chars());
        for cell in 0..self.scene.owners.len() {
            let covers =
                |o: &Options| (o.start..o.start + o.width.unwrap()).contains(&(cell as u32));
            let priorities = self
                .posted
                .values()
                .filter(|(o, _)| covers(o))
                .map(|(o, _)| o.priority);
            let owner = self.scene.owners[cell].map(|index| &self.scene.messages.all()[index].post);
            assert_eq!(owner.map(|post| post.options.priority), priorities.max());
            if frame.geometry.is_continuous {
                continue;
            }
            let shown = shown[cell];
            assert!(
                shown == ' '
                    || owner.map_or(!shown.is_alphabetic(), |post| post.key.starts_with(shown))
            );
        }
    }

    fn blinking_keys(&self) -> BTreeSet<String> {
        let messages = self.scene.messages();
        let blinking = messages.filter(|(post, visible)| *visible && post.options.blink);
        blinking.map(|(post, _)| post.key.clone()).collect()
    }

    /// Returns the keys that were visible meanwhile.
    fn wait(&mut self, time: Time) -> BTreeSet<String> {
        let (end, mut seen) = (self.scene.now + time, BTreeSet::new());
        let mut upcoming = self.scene.upcoming_frames(end, 8).into_iter();
        while self.scene.now < end {
            let (now, frame) = (self.scene.now, self.scene.frame());
            let due = self.scene.next_change().map_or(end, |due| due.min(end));
            for (post, _) in self.scene.messages().filter(|(_, visible)| *visible) {
                let view = self.views.get_mut(&post.key).unwrap();
                view.with_this_text += due - now;
                view.with_these_options += due - now;
                seen.insert(post.key.clone());
            }
            if due > now {
                for early in [(now + due) / 2, due - Time::from_nanos(1)] {
                    self.scene
                        .advance(early.max(self.scene.now).min(due - Time::from_nanos(1)));
                    assert_eq!(self.scene.frame(), frame, "the frame changed unannounced");
                }
            }
            if self.scene.messages.next_event(now) == Some(due) {
                self.changed = due;
            }
            let before = self.blinking_keys();
            self.scene.advance(due);
            if let Some(foreseen) = upcoming.next() {
                assert_eq!(foreseen, (due, self.scene.frame()));
            }
            if !self.blinking_keys().is_subset(&before) {
                let is_dark = self.scene.blink_phase().unwrap().0;
                assert!(!is_dark, "a blinking message arrived dark");
            }
            self.check();
        }
        seen
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(578), cases: 210, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn priorities_turns_timeouts_transitions_and_announcements_hold(steps in prop::collection::vec(any_step(), 1..40), is_continuous in prop::bool::weighted(0.3)) {
        let parts = if is_continuous { "part = 'MAX7219'\nmodules = 8" } else { "part = 'SCDQ5541'\nmodules = 2" };
        let mut trial = Trial { scene: scene_with(&format!("{parts}\nbrightness = 100")), posted: BTreeMap::new(), views: BTreeMap::new(), changed: Time::ZERO };
        for step in steps {
            if !matches!(step, Step::Wait(_)) {
                trial.changed = trial.scene.now;
            }
            match step {
                Step::Post { key, length, options } => trial.post(key.into(), key.to_string().repeat(length), options),
                Step::Withdraw(key) => trial.scene.set(Change::Withdraw(key.into())),
                Step::Other(change) => trial.scene.set(change),
                Step::Wait(time) => drop(trial.wait(ms(time))),
            }
            trial.check();
        }
        let snapshot = trial.scene.snapshot(trial.scene.now);
        let mut restored = Scene::new(trial.scene.panel.clone(), trial.scene.now);
        prop_assert!(restored.restore(snapshot.clone()).is_empty());
        prop_assert_eq!(restored.snapshot(trial.scene.now), snapshot);
        // In six turns of at most 12 s, every message that no other slot can cover must show.
        let cells = |o: &Options| o.start..o.start + o.width.unwrap();
        let rival = |a: &Options, b: &Options| {
            let overlap = cells(a).any(|cell| cells(b).contains(&cell));
            overlap && b.priority >= a.priority && (b.priority, cells(b)) != (a.priority, cells(a))
        };
        let unrivalled = |(_, (a, _)): &(&String, &(Options, Time))| {
            a.timeout.is_zero() && !trial.posted.values().any(|(b, _)| rival(a, b))
        };
        let owed: BTreeSet<String> = trial.posted.iter().filter(unrivalled).map(|(key, _)| key.clone()).collect();
        let seen = trial.wait(ms(72_000));
        prop_assert!(owed.is_subset(&seen), "{:?} were owed a turn, and {:?} had one", owed, seen);
    }
}

//! Random histories across the seams between features: glyphs, limits, blinking, messages and
//! clients, through reloads, restarts with the state file, and device failures.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use zbus::OwnedVariant;

use crate::rig::{Client, Fault, Options, Rig, Row, Run, Wiring};
use crate::support::wait_until;

/// A plain letter, a decomposed one, joined emoji, a flag, and a sign with its selector.
const CHARACTERS: [&str; 7] = ["x", "e\u{301}", "👩‍💻", "🏳️‍🌈", "👨‍👩‍👧", "🇩🇪", "©\u{FE0F}"];
const KEYS: [&str; 3] = ["a", "b", "c"];

type Dictionary = HashMap<String, OwnedVariant>;

struct Trial {
    random: Rng,
    row: Row,
    run: Run,
    client: Client,
    /// Posts the messages that end with it.
    visitor: Client,
    limit: f64,
}

/// All that clients have given the display, as they can read it back.
#[derive(Debug, PartialEq)]
struct Content {
    properties: Dictionary,
    messages: Vec<Dictionary>,
    /// No method lists the glyphs, so this is a picture of each of [`CHARACTERS`].
    glyphs: Vec<u8>,
}

impl Trial {
    fn text(&mut self) -> String {
        let characters = std::iter::repeat_with(|| self.random.choice(CHARACTERS).unwrap());
        characters.take(3).collect()
    }

    fn change_something(&mut self) {
        let (text, key) = (self.text(), self.random.choice(KEYS).unwrap());
        let (random, client) = (&mut self.random, &mut self.client);
        match random.u8(..8) {
            0 | 1 => {
                let rows = vec![random.u8(1..32); random.choice([0, 7, 7, 7]).unwrap()];
                client.call("DefineGlyph", &(random.choice(CHARACTERS).unwrap(), rows));
            }
            2 => client.set("Text", text),
            3 => client.set("Brightness", f64::from(random.u8(..=100))),
            4 => client.set(random.choice(["Blink", "LampTest"]).unwrap(), random.bool()),
            5 => drop(client.call("Withdraw", &key)),
            _ => {
                let is_held = random.u8(..3) == 0;
                let mut options = Options::from([
                    ("priority", random.i32(0..2).into()),
                    ("order", random.i32(0..3).into()),
                    ("dwell", 600_000_u32.into()),
                    ("timeout", random.choice([0, 600_000_u32]).unwrap().into()),
                    ("start", random.u32(0..4).into()),
                    ("blink", random.bool().into()),
                    ("until-disconnect", is_held.into()),
                ]);
                options.extend(random.bool().then(|| ("brightness", 100.0.into())));
                let poster = if is_held { &mut self.visitor } else { client };
                poster.call("Post", &(key, text, options));
            }
        }
    }

    fn content(&mut self) -> Content {
        let client = &mut self.client;
        let is_testing: bool = client.get("LampTest");
        client.set("LampTest", false);
        let probe = Options::from([("priority", 9.into())]);
        client.call("Post", &("probe", CHARACTERS.join(""), probe));
        let glyphs = client.ask("GetFrame");
        client.call("Withdraw", &"probe");
        client.set("LampTest", is_testing);

        let mut messages: Vec<Dictionary> = client.ask("ListMessages");
        // After a restart a rotation begins at its top.
        messages
            .iter_mut()
            .for_each(|it| drop(it.remove("visible")));
        let names = ["Text", "Brightness", "Blink", "LampTest", "BrightnessLimit"];
        let properties = names.map(|name| (name.to_owned(), client.get(name)));
        Content {
            properties: properties.into(),
            messages,
            glyphs,
        }
    }

    fn disturb(&mut self) {
        let mut expected = self.content();
        let is_held = |message: &Dictionary| message["until-disconnect"] == true.into();
        match self.random.u8(..4) {
            0 => {
                let (config, cap) = (self.row.config(), self.random.u8(60..=100));
                self.run
                    .write_config(&format!("{config}max-brightness = {cap}"));
                self.client.reload();
            }
            1 => {
                self.run.restart();
                self.visitor = self.run.client();
                expected.messages.retain(|message| !is_held(message));
            }
            2 => {
                self.visitor = self.run.client();
                expected.messages.retain(|message| !is_held(message));
                let count = expected.messages.len();
                wait_until("its messages end", || self.client.message_count() == count);
            }
            _ => {
                let errors = self.client.statistic("errors");
                let steps = self.random.usize(..100);
                self.row.devices[0].fail_after(steps, Fault::Glitch(1));
                self.client.call("Refresh", &());
                wait_until("it fails", || self.client.statistic("errors") > errors);
                // Its content may change while it is down.
                self.change_something();
                expected = self.content();
            }
        }
        wait_until("it works", || self.client.try_call("Flush", &()).is_ok());
        assert_eq!(self.content(), expected);
    }

    fn check_modules(&mut self) {
        let client = &mut self.client;
        let messages: Vec<BTreeMap<String, OwnedVariant>> = client.ask("ListMessages");
        let may_override = messages.iter().any(|it| it.contains_key("brightness"));
        if client.get("LampTest") || !may_override {
            assert!(client.get::<f64>("EffectiveBrightness") <= self.limit);
        }
        // Blinking may change the picture between two looks.
        wait_until("the modules are current", || {
            client.call("Flush", &());
            let level: f64 = client.get("EffectiveBrightness");
            let is_at_level = (self.row.brightness()[0] - level).abs() < 0.05;
            is_at_level && self.row.ram() == self.row.wanted_ram(client)
        });
    }
}

#[test]
fn what_is_kept_is_the_same_before_and_after() {
    for (seed, limit) in [(1, 13.0), (2, 100.0)] {
        let mut rig = Rig::new();
        rig.keep_state();
        let row = rig.wires(Wiring::ChipSelect).row("main", &["SCE5780"]);
        let row = row.with("dim-schedule", format!("{{ '7:00' = {limit} }}"));
        let run = rig.start(&[&row]);
        let mut trial = Trial {
            random: Rng::with_seed(seed),
            client: run.client(),
            visitor: run.client(),
            row,
            run,
            limit,
        };
        for _ in 0..12 {
            for _ in 0..8 {
                trial.change_something();
                trial.check_modules();
            }
            trial.disturb();
            trial.check_modules();
        }
    }
}

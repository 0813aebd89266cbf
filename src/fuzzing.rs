//! The way in for `fuzz/`. It exists only in that build.

use std::sync::LazyLock;

use crate::ctl;
use crate::daemon::config::{self, DisplayConfig};
use crate::daemon::scene::{Change, Scene, Time};
use crate::daemon::state::{Moment, State};
use crate::daemon::text::bdf;

static DISPLAYS: LazyLock<Vec<DisplayConfig>> = LazyLock::new(|| {
    let text = "[display]
        main = { part = 'SCD5583A', emulate = true, brightness = 100, scroll-step = 'column' }
        tall = { part = 'SCF5740', emulate = true, scroll = 'bounce' }
        rom = { part = 'PLCD5580', emulate = true }";
    config::parse(text, "".as_ref()).expect("a valid config")
});

/// Gives `input` to a parser, and uses what comes out.
pub fn feed(parser: &str, input: &[u8]) {
    let text = config::decode(input);
    match parser {
        // A font's path would have us open whatever file the fuzzer thinks of.
        "config" if text.to_lowercase().contains("font") => {}
        "config" => config::parse(&text, "".as_ref())
            .iter()
            .flatten()
            .for_each(|config| play(config, |_| {})),
        "font" => drop([5, 7].map(|rows| bdf::parse(&text, rows))),
        "text" => {
            let change = Change::Text(String::from_utf8_lossy(input).into_owned());
            DISPLAYS
                .iter()
                .for_each(|config| play(config, |scene| scene.apply_possible([change.clone()])));
        }
        "state" => {
            if let Ok(mut state) = State::parse(input)
                && let Some((snapshot, _)) = state.take("main", &Moment::now())
            {
                DISPLAYS
                    .iter()
                    .for_each(|config| play(config, |scene| scene.restore(snapshot.clone())));
            }
        }
        "arguments" => ctl::fuzzing::arguments(&text),
        "lines" => ctl::fuzzing::lines(input),
        _ => panic!("there is no parser {parser:?}"),
    }
}

fn play(config: &DisplayConfig, prepare: impl FnOnce(&mut Scene)) {
    let mut scene = Scene::new(config.panel.clone(), Time::ZERO);
    scene.apply_possible(config.settings.changes());
    prepare(&mut scene);
    for _ in 0..3 {
        assert_eq!(scene.frame().cells.len(), config.panel.chain.characters());
        assert!(!scene.shown_text().contains(char::is_control));
        let next = scene
            .next_event()
            .into_iter()
            .chain(scene.next_motion())
            .min();
        next.into_iter().for_each(|time| scene.advance(time));
    }
}

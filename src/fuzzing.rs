//! The entry point for the fuzz targets in `fuzz/`. It is compiled only with `cfg(fuzzing)`.

use std::sync::LazyLock;

use crate::common::dots::Geometry;
use crate::common::file;
use crate::common::setting::Property;
use crate::ctl;
use crate::daemon::config::{self, DisplayConfig};
use crate::daemon::scene::{Scene, Time};
use crate::daemon::state::{Moment, SavedState};
use crate::daemon::text::font_file;

static DISPLAYS: LazyLock<Vec<DisplayConfig>> = LazyLock::new(|| {
    let text = "[display]
        main = { part = 'SCD5583A', emulate = true, brightness = 100, scroll-step = 'column' }
        tall = { part = 'SCF5740', emulate = true, scroll = 'bounce' }
        matrix = { part = 'MAX7219', modules = 2, emulate = true, transition = 'roll' }
        rom = { part = 'PLCD5580', emulate = true }";
    config::parse(text, "".as_ref()).expect("a valid config")
});

/// Runs the named parser on `input`, and exercises the result.
pub fn feed(parser: &str, input: &[u8]) {
    let text = file::decode(input);
    match parser {
        // A font's path would make the daemon open any file that the fuzzer names.
        "config" if text.to_lowercase().contains("font") => {}
        "config" => config::parse(&text, "".as_ref())
            .iter()
            .flatten()
            .for_each(|config| play(config, |_| {})),
        "bdf" | "pcf" => {
            let geometries = [Geometry::characters(5), Geometry::MATRIX];
            drop(geometries.map(|geometry| font_file::parse(input.to_vec(), geometry)));
        }
        "gzip" => drop(font_file::parse(input.to_vec(), Geometry::characters(7))),
        "text" => {
            let text = Property::Text(String::from_utf8_lossy(input).into_owned());
            DISPLAYS
                .iter()
                .for_each(|config| play(config, |scene| scene.apply_possible([text.clone()])));
        }
        "state" => {
            let Ok((state, _left_out)) = SavedState::parse(input) else {
                return;
            };
            for saved in state.aged_to(&Moment::now("bus")) {
                for config in DISPLAYS.iter() {
                    play(config, |scene| drop(scene.restore(saved.snapshot.clone())));
                }
            }
        }
        "arguments" => ctl::fuzzing::arguments(&text),
        "lines" => ctl::fuzzing::lines(input),
        "json" => ctl::fuzzing::json(input, false),
        "mqtt" => ctl::fuzzing::json(input, true),
        "markup" => ctl::fuzzing::markup(&text),
        "screens" => ctl::fuzzing::screens(&text),
        _ => panic!("there is no parser {parser:?}"),
    }
}

fn play(config: &DisplayConfig, prepare: impl FnOnce(&mut Scene)) {
    let mut scene = Scene::new(config.panel.clone(), Time::ZERO);
    scene.apply_possible(config.settings.properties());
    prepare(&mut scene);
    for _ in 0..3 {
        assert_eq!(scene.frame().cells().len(), config.panel.chain.characters());
        assert!(!scene.shown_text().contains(char::is_control));
        let times = [scene.next_event(), scene.next_motion()];
        if let Some(time) = times.into_iter().flatten().min() {
            scene.advance(time);
        }
    }
}

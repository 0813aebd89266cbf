//! The encoders against the emulator, over random histories of frames.

use std::convert::Infallible;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestCaseResult};

use super::{Emulator, View};
use crate::common::dots::{Geometry, lit};
use crate::common::font::builtin;
use crate::common::part::{FAMILIES, ModuleLayout, Part, Protocol};
use crate::daemon::chip::{Burst, Chain, Quirks, Shadow};
use crate::daemon::frame::{Frame, RomCell};

fn passes_limit(chain: &Chain, dots: &[u8]) -> bool {
    let rows = chain.rows();
    let mut limits = chain.led_limits();
    limits.any(|(cells, limit)| lit(&dots[cells.start * rows..cells.end * rows]) > limit)
}

/// The frame that a scene makes of these dots: as bright as is asked and allowed.
fn frame(chain: &Chain, dots: &[u8], percent: f64) -> Frame {
    let cap = match passes_limit(chain, dots) {
        true => chain.safe_percent(),
        false => 100.0,
    };
    Frame::of_dots(dots, chain.geometry(), chain.nearest_level(percent, cap))
}

/// Lights or darkens rows until each run of cells is just within its limit.
fn bring_to_limit(chain: &Chain, dots: &mut [u8]) {
    let full_row = chain.geometry().full_row();
    for (cells, limit) in chain.led_limits() {
        let dots = &mut dots[cells.start * chain.rows()..cells.end * chain.rows()];
        for at in (0..dots.len()).rev() {
            if lit(dots) > limit {
                dots[at] = 0;
            } else if lit(dots) + full_row.count_ones() - dots[at].count_ones() <= limit {
                dots[at] = full_row;
            }
        }
    }
}

/// How the display gets from one picture to the next.
#[derive(Clone, Copy, Debug)]
enum Motion {
    Cut,
    Roll,
    Slide,
}

impl Motion {
    /// The pictures between `from` and `to`.
    fn between(self, from: &[u8], to: &[u8], geometry: Geometry) -> Vec<Vec<u8>> {
        let (rows, per_cell, full_row) = (geometry.rows, geometry.columns, geometry.full_row());
        let roll = |step: usize| {
            let cells = from.chunks(rows).zip(to.chunks(rows));
            let cell = |(from, to): (&[u8], &[u8])| [&from[step..], &to[..step]].concat();
            cells.flat_map(cell).collect()
        };
        let both = [from, to].concat();
        let slide = |step: usize| {
            let (cells, columns) = (step / per_cell, step % per_cell);
            let pair = |at: usize| u16::from(both[at]) << per_cell | u16::from(both[at + rows]);
            let row = |at: usize| (pair(at) >> (per_cell - columns)) as u8;
            let shown = cells * rows..cells * rows + to.len();
            shown.map(|at| row(at) & full_row).collect()
        };
        let width = to.len() / rows * per_cell;
        match self {
            Motion::Cut => vec![],
            Motion::Roll => (1..rows).map(roll).collect(),
            Motion::Slide => (1..width).step_by(width / 6).map(slide).collect(),
        }
    }
}

#[derive(Clone, Debug)]
struct Step {
    frame: Frame,
    motion: Motion,
    rewrite: bool,
}

/// Often right at the LED limit, and at full brightness.
fn any_step(chain: Chain) -> impl Strategy<Value = Step> {
    let full_row = chain.geometry().full_row();
    let row = prop_oneof![Just(0), Just(full_row), 0..=full_row];
    let dots = prop::collection::vec(row, chain.characters() * chain.rows());
    let letters = prop::collection::vec((b' '..=b'~', any::<bool>()), chain.characters());
    let percent = prop_oneof![4 => Just(100.0), 1 => Just(0.0), 1 => Just(12.5), 2 => 0.0..100.0];
    let motion =
        prop_oneof![4 => Just(Motion::Cut), 1 => Just(Motion::Roll), 1 => Just(Motion::Slide)];
    let chances = [0.6, 0.1, 0.1, 0.1].map(prop::bool::weighted);
    (dots, letters, percent, motion, chances).prop_map(
        move |(mut dots, letters, percent, motion, [at_limit, blank, test, rewrite])| {
            if blank {
                dots.fill(0);
            } else if at_limit {
                bring_to_limit(&chain, &mut dots);
            }
            let lamp_test = test && chain.has_lamp_test() && percent > 0.0;
            let percent = if lamp_test {
                chain.safe_percent()
            } else {
                percent
            };
            let mut frame = Frame {
                lamp_test,
                ..frame(&chain, &dots, percent)
            };
            if chain.has_rom() {
                let font = builtin::font(5);
                let dots = |&(code, _): &(u8, bool)| {
                    [font.get(code.into()).unwrap().glyph.columns(), &[0]].concat()
                };
                frame.columns = letters.iter().flat_map(dots).collect();
                let cell = |(code, flash): (u8, bool)| RomCell {
                    code,
                    flash: flash || blank,
                };
                frame.rom_cells = letters.into_iter().map(cell).collect();
            }
            let motion = if chain.has_rom() { Motion::Cut } else { motion };
            Step {
                frame,
                motion,
                rewrite,
            }
        },
    )
}

/// Two modules of any families that go together, and what they are to show.
fn any_history(protocols: &[Protocol]) -> impl Strategy<Value = (Chain, Vec<Step>)> + use<> {
    let of_family = |family| Part::all().find(|part| part.family == family).unwrap();
    let mut parts: Vec<Part> = FAMILIES.iter().map(of_family).collect();
    parts.retain(|part| protocols.contains(&part.family.chip.protocol));
    let pairs = parts
        .iter()
        .flat_map(|&a| parts.iter().map(move |&b| [a, b]));
    let pairs: Vec<_> = pairs
        .filter(|[a, b]| a.family.chip == b.family.chip)
        .collect();
    (prop::sample::select(pairs), any::<bool>(), 0..4_u32).prop_flat_map(
        |(parts, invert, turns)| {
            let quirks = Quirks {
                invert_peak_current: invert && parts[0].family.chip.has_quirks,
                clock_prescaler: false,
            };
            let chain = Chain {
                parts: parts.into(),
                quirks,
                layout: ModuleLayout {
                    rotation: 90 * turns,
                    mirror: invert,
                },
            };
            let steps = prop::collection::vec(any_step(chain.clone()), 1..7);
            (Just(chain), steps)
        },
    )
}

/// Every frame of a history, with whether it is a rewrite.
fn frames(chain: &Chain, history: &[Step]) -> Vec<(Frame, bool)> {
    let mut frames: Vec<(Frame, bool)> = Vec::new();
    for step in history {
        if let Some((last, _)) = frames.last() {
            let pictures = step
                .motion
                .between(&last.dots(), &step.frame.dots(), chain.geometry());
            let moving = |dots: Vec<u8>| (frame(chain, &dots, step.frame.brightness()), false);
            frames.extend(pictures.into_iter().map(moving));
        }
        frames.push((step.frame.clone(), step.rewrite));
    }
    frames
}

/// What the modules latch, one instant after another.
fn latches(chain: &Chain, burst: &Burst) -> Vec<Burst> {
    let alone = |&word| Burst {
        modules: burst.modules.clone(),
        words: vec![word],
    };
    match chain.chip().protocol {
        Protocol::Hcms | Protocol::Max7219 | Protocol::Is31fl3730 => vec![burst.clone()],
        Protocol::Serial | Protocol::Parallel => burst.words.iter().map(alone).collect(),
    }
}

fn all_dots(views: &[View]) -> Vec<u8> {
    views.iter().flat_map(|view| &view.dots).copied().collect()
}

/// The dots of the modules that are bright enough for the LED limit to apply.
fn bright_dots(chain: &Chain, views: &[View]) -> Vec<u8> {
    let dots = |view: &View| match view.brightness > chain.safe_percent() {
        true => view.dots.clone(),
        false => vec![0; view.dots.len()],
    };
    views.iter().flat_map(dots).collect()
}

fn check(chain: &Chain, history: &[Step], broadcast: bool) -> TestCaseResult {
    let mut emulator = Emulator::new(chain);
    let rubbish = emulator.views();
    // The same modules, if whoever set `invert-peak-current` was wrong to.
    let mut misjudged = Emulator::new(&Chain {
        quirks: Quirks::default(),
        ..chain.clone()
    });
    let mut shadow = Shadow::unknown(chain.clone());
    let mut previous: Option<Frame> = None;
    for (frame, rewrite) in frames(chain, history) {
        let mut sent = Vec::new();
        let Ok(()) = shadow.update::<Infallible>(&frame, rewrite, broadcast, |bursts| {
            sent.extend(bursts.iter().flat_map(|burst| latches(chain, burst)));
            Ok(())
        });
        let in_step = previous.is_some_and(|it| !it.lamp_test) && !frame.lamp_test;
        for latch in &sent {
            emulator.receive(latch);
            let views = emulator.views();
            let bright = bright_dots(chain, &views);
            prop_assert!(!passes_limit(chain, &bright));
            if in_step && lit(&bright) > 0 {
                let one_is_late = passes_limit(chain, &all_dots(&views));
                prop_assert!(!one_is_late, "the modules dim as one");
            }
            for (view, at_first) in views.iter().zip(&rubbish) {
                let woken = view.brightness > 0.0 && view.brightness != at_first.brightness;
                prop_assert!(
                    !woken || view.dots != at_first.dots || lit(&view.dots) == 0,
                    "woke with random dots"
                );
            }
            if chain.quirks.invert_peak_current {
                misjudged.receive(latch);
                prop_assert!(!passes_limit(
                    chain,
                    &bright_dots(chain, &misjudged.views())
                ));
            }
        }
        let views = emulator.views();
        prop_assert_eq!(all_dots(&views), frame.dots());
        for (view, (_, cells)) in views.iter().zip(chain.modules()) {
            prop_assert_eq!(view.brightness, frame.brightness());
            let shows_ram = chain.has_rom() && frame.level.is_some() && !frame.lamp_test;
            let flashes = |digit: &usize| shows_ram && frame.rom_cells[cells.start + digit].flash;
            let flashing: Vec<usize> = (0..cells.len()).filter(flashes).collect();
            prop_assert_eq!(&view.flashing, &flashing);
        }
        previous = Some(frame);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5583),
        cases: 250,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn siemens_chips_hold_the_last_frame_and_never_pass_their_limit(
        (chain, history) in any_history(&[Protocol::Serial, Protocol::Parallel]),
        broadcast: bool,
    ) {
        check(&chain, &history, broadcast)?;
    }

    #[test]
    fn hcms_chains_hold_the_last_frame_wake_clean_and_never_pass_their_limit(
        (chain, history) in any_history(&[Protocol::Hcms]),
    ) {
        check(&chain, &history, true)?;
    }

    #[test]
    fn is31fl3730_chips_hold_the_last_frame(
        (chain, history) in any_history(&[Protocol::Is31fl3730]),
    ) {
        check(&chain, &history, true)?;
    }

    #[test]
    fn max7219_chains_hold_the_last_frame_and_wake_clean(
        (chain, history) in any_history(&[Protocol::Max7219]),
    ) {
        check(&chain, &history, true)?;
    }
}

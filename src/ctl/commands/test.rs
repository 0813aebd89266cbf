use std::ops::Range;
use std::time::Duration;

use tokio::signal::unix::SignalKind;

use super::brightness::allowed_levels;
use super::status::parts;
use crate::client::{self, Align, Display, ErrorKind, MessageOptions, Properties, Scroll};
use crate::common::preview::Appearance;
use crate::ctl::interrupt::Interrupt;
use crate::ctl::output::{printable, say};
use crate::ctl::{Failure, Outcome, Target, values};

const KEY: &str = "dotmatrixctl.test";
/// Bright enough to see, and allowed with every dot lit.
const BRIGHTNESS: f64 = 53.0;

/// Check new wiring with test patterns, saying what each should look like
///
/// The display is put back as it was afterwards, also if the test is interrupted.
#[derive(clap::Args)]
pub struct Args {
    /// How long each pattern shows
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = values::duration)]
    dwell: Duration,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let before = display.properties().await?;
    let interrupt = Interrupt::catch()?.and(SignalKind::hangup())?;
    let mut interrupt = interrupt.and(SignalKind::quit())?;
    let tested = tokio::select! {
        tested = exercise(&display, &before, args.dwell) => tested,
        () = interrupt.wait() => Err(Failure::new("the test was interrupted")),
    };
    let restored = restore(&display, &before).await;
    tested?;
    restored?;
    say("\nDone. The display is back as it was.")
}

async fn exercise(display: &Display, properties: &Properties, dwell: Duration) -> Outcome {
    say(&format!(
        "Testing {}: {}.",
        printable(&properties.name),
        parts(properties)
    ))?;
    say("The modules cannot answer, so only you can tell whether they pass.")?;
    let bold = anstyle::Style::new().bold();
    let stages = stages(properties);
    for (number, stage) in (1..).zip(&stages) {
        say(&format!(
            "\n{bold}{number}/{} {}{bold:#}",
            stages.len(),
            stage.title
        ))?;
        say(&format!("  You should see {}", stage.expected))?;
        for (symptom, meaning) in stage.deviations {
            say(&format!("  - {symptom}: {meaning}."))?;
        }
        for (caption, pattern) in &stage.patterns {
            match show(display, pattern).await {
                Err(error) if error.kind() == ErrorKind::NotSupported => {
                    say(&format!("  Skipped: {}", printable(&error.to_string())))?;
                    break;
                }
                shown => shown?,
            }
            say(&format!("  Now: {caption}"))?;
            tokio::time::sleep(dwell).await;
        }
    }
    Ok(())
}

/// Patterns are a message over all others, which leaves the content alone and ends with this
/// process however that ends.
async fn show(display: &Display, pattern: &Pattern) -> client::Result<()> {
    let options = MessageOptions::new()
        .priority(i32::MAX)
        .until_disconnect(true)
        .align(Align::Left)
        .scroll(Scroll::Off)
        .brightness(BRIGHTNESS);
    let (text, options) = match pattern {
        Pattern::Lamp => ("", options),
        Pattern::Text(text, level) => (text.as_str(), options.brightness(*level)),
        Pattern::Dots(dots) => ("", options.frame(dots.clone())),
    };
    display.post(KEY, text, &options).await?;
    display
        .set_lamp_test(matches!(pattern, Pattern::Lamp))
        .await?;
    display.set_powered(true).await?;
    display.flush().await
}

async fn restore(display: &Display, before: &Properties) -> client::Result<()> {
    display.set_powered(before.powered).await?;
    display.set_lamp_test(before.lamp_test).await?;
    display.withdraw(KEY).await?;
    display.flush().await
}

struct Stage {
    title: &'static str,
    expected: &'static str,
    /// Symptoms, and what they mean.
    deviations: &'static [(&'static str, &'static str)],
    /// With their captions.
    patterns: Vec<(String, Pattern)>,
}

enum Pattern {
    Lamp,
    /// With its brightness.
    Text(String, f64),
    Dots(Vec<u8>),
}

fn stages(display: &Properties) -> Vec<Stage> {
    let panel = Appearance::new(&display.parts, display.characters, display.rows);
    let modules: Vec<Range<usize>> = panel.module_cells().collect();
    let (cells, rows) = (display.characters as usize, display.rows as usize);
    // Fills each module with its own text, repeated or cut to fit.
    let fill = |text: &dyn Fn(usize) -> String| -> String {
        let module = |(number, cells): (usize, &Range<usize>)| -> String {
            text(number).chars().cycle().take(cells.len()).collect()
        };
        (1..).zip(&modules).map(module).collect()
    };
    let captioned = |text: String| (format!("\"{text}\""), Pattern::Text(text, BRIGHTNESS));
    let numbers = fill(&|number| match number {
        ..10 => number.to_string(),
        _ => format!("{number:<10}"),
    });
    let row = |row| {
        let dots = (0..cells * rows).map(|index| if index % rows == row { 0x1F } else { 0 });
        (format!("row {}", row + 1), Pattern::Dots(dots.collect()))
    };
    let column = |column: u8| {
        let dots = vec![0x10 >> column; cells * rows];
        (format!("column {}", column + 1), Pattern::Dots(dots))
    };
    let level = |level: f64| {
        // Few dots, or the daemon would dim the highest level to protect the module.
        let text = fill(&|_| format!("{:<10}", format!("{level:.1}").trim_end_matches(".0")));
        (format!("{level}%"), Pattern::Text(text, level))
    };

    vec![
        Stage {
            title: "Lamp test",
            expected: "every dot of every module lit, evenly.",
            deviations: &[
                (
                    "All dark",
                    "no 5 V or ground, RST held low, or CLKSEL not high on the clock master",
                ),
                (
                    "Random dots",
                    "no command arrives; check clock, data, LOAD or CE, and the level shifter",
                ),
                ("One module differs", "check its own LOAD or CE wire"),
                (
                    "Flicker, or the board restarts",
                    "the 5 V supply is too weak",
                ),
            ],
            patterns: vec![("all dots".into(), Pattern::Lamp)],
        },
        Stage {
            title: "Module order",
            expected: "each module showing its number, 1 on the left.",
            deviations: &[
                (
                    "Out of order",
                    "reorder `spi`, `load` or `enable` in the configuration",
                ),
                (
                    "The same number twice",
                    "two modules share a LOAD or CE wire",
                ),
                ("Upside down", "change `upside-down` in the configuration"),
            ],
            patterns: vec![captioned(numbers)],
        },
        Stage {
            title: "Cell order",
            expected: "each module counting from 0, then U and * in turn.",
            deviations: &[
                (
                    "Cells missing or stale",
                    "`part` names another family than the one fitted",
                ),
                (
                    "Cells swapped, on a parallel bus",
                    "check the order of `address`",
                ),
                (
                    "Other characters, on a parallel bus",
                    "check the order of `data`",
                ),
            ],
            // Between them U and * set and clear each of the seven bits of ASCII.
            patterns: ["0123456789", "U*"]
                .map(|text| captioned(fill(&|_| text.into())))
                .into(),
        },
        Stage {
            title: "Rows",
            expected: "one whole row lit in every cell, moving from top to bottom.",
            deviations: &[
                (
                    "Stray dots that change",
                    "noise; shorten the wires or lower `speed-hz`",
                ),
                (
                    "Rows missing or doubled",
                    "`part` has the wrong number of rows",
                ),
            ],
            patterns: (0..rows).map(row).collect(),
        },
        Stage {
            title: "Columns",
            expected: "one whole column lit in every cell, moving from left to right.",
            deviations: &[
                (
                    "Two columns, or the wrong one",
                    "bits slip; check the clock wire and its ground",
                ),
                ("A dot that was dark among the rows too", "that LED is dead"),
            ],
            patterns: (0..5).map(column).collect(),
        },
        Stage {
            title: "Brightness",
            expected: "each module showing its level in percent, brighter each time.",
            deviations: &[
                (
                    "Bright first and then dim, on a 5x7 part",
                    "change `invert-peak-current`",
                ),
                (
                    "Flicker at the highest levels",
                    "the supply sags; add capacitors at the module",
                ),
            ],
            patterns: allowed_levels(display).into_iter().map(level).collect(),
        },
    ]
}

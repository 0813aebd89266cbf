mod advice;
mod layout;
mod stages;

use std::time::Duration;

use tokio::signal::unix::SignalKind;

use self::stages::{BRIGHTNESS, TestPattern, stages};
use super::status::parts;
use crate::client::{
    self, Align, Display, ErrorKind, MessageOptions, Properties, Scroll, Transition,
};
use crate::common::duration;
use crate::common::interrupt::Interrupt;
use crate::ctl::levels::limit;
use crate::ctl::output::{self, printable};
use crate::ctl::{Failure, Outcome, Target};

const KEY: &str = "dotmatrixctl.test";

/// Check new wiring with test patterns, saying what each should look like
///
/// The display is restored afterwards, even if the test is interrupted.
#[derive(clap::Args)]
pub struct Args {
    /// How long each pattern shows
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = duration::parse)]
    dwell: Duration,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let before = display.properties().await?;
    let mut interrupt = Interrupt::catch_also(&[SignalKind::hangup(), SignalKind::quit()], 1)?;
    let tested = tokio::select! {
        tested = exercise(&display, &before, args.dwell) => tested,
        () = interrupt.wait() => Err(Failure::new("the test was interrupted")),
    };
    let restored = restore(&display, &before).await;
    tested?;
    restored?;
    say("\nDone. The display is back as it was.").await
}

async fn exercise(display: &Display, properties: &Properties, dwell: Duration) -> Outcome {
    say(format!(
        "Testing {}: {}.",
        printable(&properties.name),
        parts(properties)
    ))
    .await?;
    say("The daemon cannot see the LEDs, so only you can tell whether they pass.").await?;
    if let Some(limit) = limit(properties) {
        say(format!(
            "For now the lamp test is {limit}, so it may be dim or dark."
        ))
        .await?;
    }
    let bold = anstyle::Style::new().bold();
    let stages = stages(properties);
    let part = properties.parts.first().and_then(|part| part.parse().ok());
    for (number, stage) in (1..).zip(&stages) {
        say(format!(
            "\n{bold}{number}/{} {}{bold:#}",
            stages.len(),
            stage.title
        ))
        .await?;
        say(format!("  You should see {}", stage.expected)).await?;
        for advice in stage.advice.iter().filter(|advice| advice.fits(part)) {
            say(format!("  - {advice}")).await?;
        }
        for line in &stage.key {
            say(format!("    {}", line.trim_end())).await?;
        }
        for (caption, pattern) in &stage.patterns {
            match show(display, pattern).await {
                Err(error) if error.kind() == ErrorKind::NotSupported => {
                    say(format!("  Skipped: {}", printable(&error.to_string()))).await?;
                    break;
                }
                shown => shown?,
            }
            say(format!("  Now: {caption}")).await?;
            tokio::time::sleep(dwell).await;
        }
    }
    Ok(())
}

async fn say(line: impl Into<String>) -> Outcome {
    let line = line.into();
    output::interruptibly(move || output::say(&line)).await
}

/// Posts the pattern as a message of the highest priority. That leaves the display's content alone,
/// and the message ends with this process even if the process is killed.
async fn show(display: &Display, pattern: &TestPattern) -> client::Result<()> {
    let options = MessageOptions::new()
        .priority(i32::MAX)
        .until_disconnect(true)
        .align(Align::Left)
        .scroll(Scroll::Off)
        .transition(Transition::None)
        .brightness(BRIGHTNESS);
    let (text, options) = match pattern {
        TestPattern::Lamp => ("", options),
        TestPattern::Text(text, level) => (text.as_str(), options.brightness(*level)),
        TestPattern::Dots(dots) => ("", options.frame(dots.clone())),
    };
    display.post(KEY, text, &options).await?;
    display
        .set_lamp_test(matches!(pattern, TestPattern::Lamp))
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

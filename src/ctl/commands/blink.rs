use std::time::Duration;

use crate::ctl::{Outcome, Target, values};

/// Start or stop the blinking of the resting text
#[derive(clap::Args)]
pub struct Args {
    /// `off` also stops single characters blinking
    #[arg(value_name = "on|off", action = clap::ArgAction::Set, hide_possible_values = true)]
    #[arg(value_parser = values::switch())]
    on: bool,
    /// With `on`, blink only these positions, counted from 0, such as 2,5
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    characters: Vec<u32>,
    /// The time for on plus off, from 100ms to 10s
    #[arg(long, value_name = "TIME", value_parser = period)]
    period: Option<Duration>,
}

fn period(text: &str) -> Result<Duration, String> {
    values::duration_within(text, Duration::from_millis(100)..=Duration::from_secs(10))
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    if let Some(period) = args.period {
        display.set_blink_period(period).await?;
    }
    let characters = if args.on { &args.characters[..] } else { &[] };
    display.set_blink_characters(characters).await?;
    display.set_blink(args.on && characters.is_empty()).await?;
    Ok(display.flush().await?)
}

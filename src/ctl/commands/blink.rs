use crate::common::setting::Value;
use crate::ctl::{Outcome, Target, flags, values};

/// Start or stop the blinking of the resting text
#[derive(clap::Args)]
pub struct Args {
    /// Whether it blinks; `off` also stops the blinking set with --characters
    #[arg(value_name = "on|off", action = clap::ArgAction::Set, hide_possible_values = true)]
    #[arg(value_parser = values::switch())]
    on: bool,
    /// With `on`, blink only these positions, counted from 0, such as 2,5
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    characters: Vec<u32>,
    /// The length of one on-and-off cycle, such as 500ms
    #[arg(long, value_name = "TIME", value_parser = flags::parser("blink-period"))]
    period: Option<Value>,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let characters = if args.on { args.characters } else { vec![] };
    let mut given = vec![
        ("blink", Value::Switch(args.on && characters.is_empty())),
        ("blink-characters", Value::Positions(characters)),
    ];
    given.extend(args.period.map(|period| ("blink-period", period)));
    flags::set_properties(&display, &given).await?;
    Ok(display.flush().await?)
}

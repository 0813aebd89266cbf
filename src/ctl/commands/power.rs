use crate::ctl::{Outcome, Target, values};

/// Power the modules down or up; the content is kept
#[derive(clap::Args)]
pub struct Args {
    /// Whether the modules are powered
    #[arg(value_name = "on|off", action = clap::ArgAction::Set, hide_possible_values = true)]
    #[arg(value_parser = values::switch())]
    on: bool,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    display.set_powered(args.on).await?;
    Ok(display.flush().await?)
}

use crate::ctl::{Outcome, Target};

/// Power the modules down or up; the content is kept
#[derive(clap::Args)]
pub struct Args {
    /// Whether the modules are powered
    #[arg(value_name = "on|off|toggle", hide_possible_values = true)]
    power: Power,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Power {
    On,
    Off,
    Toggle,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let powered = match args.power {
        Power::On => true,
        Power::Off => false,
        Power::Toggle => !display.properties().await?.powered,
    };
    display.set_powered(powered).await?;
    Ok(display.flush().await?)
}

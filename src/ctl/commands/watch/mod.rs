mod bars;
pub mod dots;

use self::bars::Bar;
use crate::ctl::{Outcome, Target};

/// Show a display live, as dots in the terminal or as text for a status bar
///
/// If the output is not a terminal, each picture is printed below the previous one. The formats for
/// status bars wait for a daemon that is not running, and never start it.
#[derive(clap::Args)]
pub struct Args {
    /// Print what is showing now, and exit
    #[arg(long)]
    once: bool,
    /// What to print
    #[arg(long, default_value = "dots")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The LEDs
    Dots,
    /// A line of text at each change, for i3blocks and polybar
    Text,
    /// A line of JSON at each change, for a custom module of waybar
    Waybar,
    /// The markup of XFCE's generic monitor, once
    Genmon,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let (bar, once): (Bar, _) = match args.format {
        Format::Dots => return dots::run(args.once, target).await,
        Format::Text => (bars::text, args.once),
        Format::Waybar => (bars::waybar, args.once),
        Format::Genmon => (bars::genmon, true),
    };
    bars::run(bar, once, target).await
}

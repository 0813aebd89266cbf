use super::{Outcome, Target};

macro_rules! commands {
    ($($variant:ident => $module:ident,)+) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($variant($module::Args),)+
        }

        impl Command {
            pub async fn run(self, target: &Target) -> Outcome {
                match self {
                    $(Self::$variant(args) => $module::run(args, target).await,)+
                }
            }
        }
    };
}

mod blink;
mod brightness;
mod clear;
mod completions;
mod glyph;
mod manual;
pub mod pipe;
mod post;
mod power;
mod reload;
mod screens;
mod screenshot;
mod stats;
mod status;
mod test;
mod text;
mod timer;
mod tray;
mod watch;
mod withdraw;

// In the order of `--help`.
commands! {
    Status => status,
    Text => text,
    Clear => clear,
    Brightness => brightness,
    Blink => blink,
    Power => power,
    Post => post,
    Withdraw => withdraw,
    Glyph => glyph,
    Pipe => pipe,
    Screens => screens,
    Stats => stats,
    Timer => timer,
    Tray => tray,
    Watch => watch,
    Screenshot => screenshot,
    Test => test,
    Reload => reload,
    Completions => completions,
    Manual => manual,
}

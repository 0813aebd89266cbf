use clap::CommandFactory;
use clap_complete::Shell;

use crate::ctl::{Cli, Outcome, Target, output};

/// Print a script that completes these commands in a shell
#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub async fn run(args: Args, _: &Target) -> Outcome {
    // The generator panics if its writer fails, so it gets one that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dotmatrixctl", &mut script);
    output::write(&script)
}

use clap::CommandFactory;
use clap_complete::Shell;

use crate::ctl::{Cli, Outcome, Target, output};

/// Print a shell completion script
#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub async fn run(args: Args, _: &Target) -> Outcome {
    // The generator panics if its writer fails, so write to memory first.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dotmatrixctl", &mut script);
    output::write(&script)
}

//! `dotmatrixctl`. It reaches the daemon only through [`crate::client`].

mod appearance;
mod capacity;
mod commands;
mod decoding;
mod failure;
mod flags;
#[cfg(fuzzing)]
pub mod fuzzing;
mod levels;
mod lines;
mod markup;
mod monitor;
mod outage;
mod output;
mod publisher;
mod screens;
mod summary;
mod target;
mod values;

use std::process::ExitCode;

use clap::Parser;

use self::commands::Command;
use self::failure::{Failure, Outcome};
use self::target::Target;

const EPILOGUE: &str = "\
A command that changes a display returns once the change has reached the hardware.
Exit status: 0 on success, 1 on failure, 2 on wrong usage.";

/// Control the LED dot-matrix displays that dotmatrixd drives
#[derive(Parser)]
#[command(name = "dotmatrixctl", version, max_term_width = 100, after_help = EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    target: Target,
}

/// Runs `dotmatrixctl` with the process's arguments.
pub fn ctl_main() -> ExitCode {
    if let Some(status) = screens::supervise_if_asked() {
        return status;
    }
    let cli = Cli::parse();
    cli.target.check().unwrap_or_else(|error| error.exit());
    run(cli).map_or_else(report, |()| ExitCode::SUCCESS)
}

fn report(failure: Failure) -> ExitCode {
    let status = match failure {
        Failure::Failed { .. } => 1,
        Failure::Usage(_) => 2,
        Failure::OutputClosed => return ExitCode::SUCCESS,
    };
    output::note(&failure.to_string());
    ExitCode::from(status)
}

fn run(cli: Cli) -> Outcome {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|error| Failure::new(format!("cannot start: {error}")))?;
    let outcome = runtime.block_on(cli.command.run(&cli.target));
    // A thread that hangs on a file must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_arguments_are_consistent() {
        super::Cli::command().debug_assert();
    }
}

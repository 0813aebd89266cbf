//! Builds the man pages from the templates in packaging/man and the clap definitions.

use clap::{Command, CommandFactory, ValueEnum};
use clap_mangen::Man;

use crate::ctl::{Cli, Outcome, Target, output};
use crate::daemon::flags::Flags;

/// Print a man page, in roff
#[derive(clap::Args)]
pub struct Args {
    /// The program whose man page to print
    #[arg(default_value = "dotmatrixctl")]
    program: ManPage,
}

#[derive(Clone, ValueEnum)]
enum ManPage {
    Dotmatrixctl,
    Dotmatrixd,
}

pub async fn run(args: Args, _: &Target) -> Outcome {
    let (prose, program) = match args.program {
        ManPage::Dotmatrixctl => (
            include_str!("../../../packaging/man/dotmatrixctl.1.in"),
            Cli::command(),
        ),
        ManPage::Dotmatrixd => (
            include_str!("../../../packaging/man/dotmatrixd.8.in"),
            Flags::command(),
        ),
    };
    let commands: String = program.get_subcommands().map(subsection).collect();
    let options = body(&program, Man::render_options_section);
    let page = prose
        .replace("@OPTIONS@\n", &options)
        .replace("@COMMANDS@\n", &commands);
    // clap_mangen's apostrophe is a roff string, whose definition `body` strips.
    output::write(page.replace(r"\*(Aq", r"\(aq").as_bytes())
}

fn subsection(command: &Command) -> String {
    let mut command = command.clone().disable_help_flag(true);
    // clap's usage line says [OPTIONS], where clap_mangen's would list them all.
    let usage = command.render_usage().to_string();
    let usage = usage.trim_start_matches("Usage: ").replace('-', r"\-");
    let about = body(&command, Man::render_description_section);
    let options = body(&command, Man::render_options_section);
    format!(".SS {usage}\n{about}{options}")
}

/// One section of a command's page, without its headings.
fn body(
    command: &Command,
    render: fn(&Man, &mut dyn std::io::Write) -> std::io::Result<()>,
) -> String {
    let mut roff = Vec::new();
    // Writing to memory cannot fail.
    render(&Man::new(command.clone()), &mut roff).ok();
    let is_heading = |line: &str| {
        [".ie ", ".el ", ".SH "]
            .iter()
            .any(|it| line.starts_with(it))
    };
    String::from_utf8_lossy(&roff)
        .split_inclusive('\n')
        .filter(|line| !is_heading(line))
        .collect()
}

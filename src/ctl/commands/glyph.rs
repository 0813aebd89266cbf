use crate::client::ErrorKind;
use crate::common::dots;
use crate::ctl::{Failure, Outcome, Target, values};

/// Define your own dot pattern for a character, or remove the definition
#[derive(clap::Args)]
#[command(after_help = "Example, on a display of five rows:\n  \
    dotmatrixctl glyph 🐈 '#...#' '#####' '#.#.#' '#####' '.###.'")]
pub struct Args {
    /// One character, which may be an emoji
    #[arg(value_parser = values::text())]
    character: String,
    /// One argument for each dot row, from the top: five characters, each `#` (lit) or `.` (dark).
    /// Quote them, since `#` begins a shell comment. Give no rows to remove the definition
    #[arg(value_name = "ROW", value_parser = row)]
    rows: Vec<u8>,
}

fn row(text: &str) -> Result<u8, &'static str> {
    dots::Geometry::characters(7)
        .parse_row(text)
        .ok_or("expected five dots, each `#` or `.`, such as '.###.'")
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let defined = display.define_glyph(&args.character, &args.rows).await;
    // The daemon's error counts bytes, but the user typed rows.
    if matches!(&defined, Err(error) if error.kind() == ErrorKind::InvalidArgs) {
        let (given, needed) = (args.rows.len(), display.properties().await?.rows as usize);
        if given != 0 && given != needed {
            let name = display.name();
            let cause = format!("display {name:?} has {needed} rows, but the picture has {given}");
            return Err(Failure::new(cause).remedy("Give each row in quotes, such as '#...#'."));
        }
    }
    defined?;
    Ok(display.flush().await?)
}

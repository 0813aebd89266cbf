use crate::client::ErrorKind;
use crate::common::dots::Geometry;
use crate::ctl::appearance::geometry;
use crate::ctl::{Failure, Outcome, Target, values};

/// Define your own dot pattern for a character, or remove the definition
#[derive(clap::Args)]
#[command(after_help = "Example, on a display of five rows:\n  \
    dotmatrixctl glyph 🐈 '#...#' '#####' '#.#.#' '#####' '.###.'")]
pub struct Args {
    /// One character, which may be an emoji
    #[arg(value_parser = values::text())]
    character: String,
    /// One argument for each dot row, from the top, made of `#` (lit) and `.` (dark): five dots, or
    /// up to eight on a MAX7219. Quote them, since `#` begins a shell comment. Give no rows to remove
    /// the definition
    #[arg(value_name = "ROW", value_parser = row)]
    rows: Vec<String>,
}

/// Accepts the rows that fit some display.
fn row(text: &str) -> Result<String, &'static str> {
    let row = Geometry::MATRIX.parse_row(text).map(|_| text.to_owned());
    row.ok_or("expected five dots, each `#` or `.`, such as '.###.'; a MAX7219 takes up to eight")
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let (name, geometry) = (display.name(), geometry(&display.properties().await?));
    let parse = |row: &String| {
        let length = geometry.row_length();
        let wrong_length = || format!("display {name:?} takes rows of {length} dots, not {row:?}");
        geometry
            .parse_row(row)
            .ok_or_else(|| Failure::Usage(wrong_length()))
    };
    let rows: Vec<u8> = args.rows.iter().map(parse).collect::<Outcome<_>>()?;
    let defined = display.define_glyph(&args.character, &rows).await;
    // The daemon's error counts bytes, but the user typed rows.
    let (given, needed) = (rows.len(), geometry.rows);
    if matches!(&defined, Err(error) if error.kind() == ErrorKind::InvalidArgs)
        && ![0, needed].contains(&given)
    {
        let cause = format!("display {name:?} has {needed} rows, but the picture has {given}");
        return Err(Failure::new(cause).remedy("Give one argument for each row, such as '#...#'."));
    }
    defined?;
    Ok(display.flush().await?)
}

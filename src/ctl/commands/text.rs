use crate::client::{self, Display};
use crate::common::setting::Value;
use crate::ctl::flags::{self, LayoutFlags};
use crate::ctl::markup::Markup;
use crate::ctl::{Outcome, Target, output, summary, values};

/// Set the resting text, which shows wherever no message covers it
///
/// All flags except --markup set properties of the display, so they also apply to later texts.
#[derive(clap::Args)]
pub struct Args {
    /// The text; it may begin with a dash
    #[arg(allow_hyphen_values = true, value_parser = values::text())]
    text: String,
    #[command(flatten)]
    markup: Markup,
    #[command(flatten)]
    layout: LayoutFlags,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let mut given = args.layout.0;
    given.push(("text", Value::Text(args.markup.apply(args.text))));
    flags::set_properties(&display, &given).await?;
    display.flush().await?;
    Ok(note_if_hidden(&display).await?)
}

/// Warns if the resting content cannot be seen, and says why.
pub async fn note_if_hidden(display: &Display) -> client::Result<()> {
    let messages = display.messages().await?;
    let keys: Vec<_> = messages.iter().map(|m| output::printable(&m.key)).collect();
    if !keys.is_empty() {
        output::note(&format!(
            "messages cover the resting text: {}\n  `dotmatrixctl withdraw KEY` removes one.",
            keys.join(", ")
        ));
    }
    if let Some(cause) = summary::why_hidden(&display.properties().await?) {
        output::note(&cause);
    }
    Ok(())
}

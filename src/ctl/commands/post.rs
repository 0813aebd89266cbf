use crate::client::{EndReason, Event, Events};
use crate::common::setting::Value;
use crate::ctl::flags::{self, LayoutFlags, PostFlags, SharingFlags};
use crate::ctl::markup::Markup;
use crate::ctl::{Failure, Outcome, Target, output, values};

/// Show a message over the resting text, or replace the one with this key
#[derive(clap::Args)]
pub struct Args {
    /// A name for the message, by which to replace or withdraw it
    key: String,
    /// The text; it may begin with a dash
    #[arg(allow_hyphen_values = true, value_parser = values::text())]
    #[arg(required_unless_present_any = ["frame", "progress"])]
    text: Option<String>,
    /// Return when the message ends, and print why it did
    #[arg(long)]
    wait: bool,
    /// With --wait, end the message if this command exits first
    #[arg(long, requires = "wait")]
    until_disconnect: bool,
    /// Dots instead of text: a hex byte for each row of each cell, where bit 0 is the right dot
    #[arg(long, value_name = "HEX", value_parser = flags::parser("frame"))]
    frame: Option<Value>,
    #[command(flatten)]
    sharing: SharingFlags,
    #[command(flatten)]
    post: PostFlags,
    #[command(flatten)]
    markup: Markup,
    #[command(flatten)]
    layout: LayoutFlags,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let frame = Vec::from_iter(args.frame.map(|dots| ("frame", dots)));
    let given = [args.sharing.0, args.post.0, args.layout.0, frame].concat();
    let mut options = flags::message_options(&given);
    options.until_disconnect = args.until_disconnect.then_some(true);

    let display = target.display().await?;
    // Subscribe before posting, or the end of a short message could be missed.
    let events = if args.wait {
        Some(display.events().await?)
    } else {
        None
    };
    let text = args.markup.apply(args.text.unwrap_or_default());
    display.post(&args.key, &text, &options).await?;
    display.flush().await?;
    if let Some(events) = events {
        let reason = end_of(&args.key, events).await?;
        output::say(&output::printable(reason.as_str()))?;
    }
    Ok(())
}

async fn end_of(ours: &str, mut events: Events) -> Outcome<EndReason> {
    loop {
        match events.next().await? {
            Event::MessageEnded { key, reason } if key == ours => return Ok(reason),
            Event::Removed => return Ok(EndReason::Removed),
            Event::DaemonStopped => {
                return Err(Failure::new("dotmatrixd stopped before the message ended"));
            }
            _ => {}
        }
    }
}

mod input;
pub mod json;
pub mod mqtt;

use std::time::{Duration, Instant};

use clap::ArgGroup;

use self::input::{Format, Input};
use super::text::note_if_hidden;
use crate::common::setting::Value;
use crate::ctl::flags::{self, LayoutFlags, PostFlags, SharingFlags};
use crate::ctl::markup::Markup;
use crate::ctl::publisher::{Address, Publisher, QueuedUpdate, Rejection, Subject, Update};
use crate::ctl::{Failure, Outcome, Target, output};

/// If the input ends this soon after a message was posted, the user has hardly seen the message.
const TOO_BRIEF: Duration = Duration::from_secs(1);

/// Show each line of standard input as it arrives
///
/// The display shows what a terminal would show of the current line, so progress meters work. The
/// input may be UTF-8, Windows-1252, or UTF-16 with a byte-order mark. If lines arrive faster than
/// the display accepts them, some are skipped, but never the last line for a key.
#[derive(clap::Args)]
#[command(group(ArgGroup::new("messages").args(["key", "json", "mqtt"]).multiple(true)))]
#[command(mut_group("SharingFlags", |group| group.requires("messages")))]
#[command(mut_group("PostFlags", |group| group.requires("messages")))]
pub struct Args {
    /// Show the lines as a message instead of as the resting text; an empty line withdraws it,
    /// and so does the end of the pipe
    #[arg(long)]
    key: Option<String>,
    /// Read JSON objects, such as {"key": "door", "text": "Ding", "timeout": "5s"}; the fields are
    /// text, key, display, power and the flags of `post`, and flags given here are the defaults
    #[arg(long)]
    json: bool,
    /// Read the output of `mosquitto_sub -F %j`; each payload is an object as for --json, or else
    /// plain text, and the default key is the topic
    #[arg(long, conflicts_with = "json")]
    mqtt: bool,
    #[command(flatten)]
    markup: Markup,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten, next_help_heading = "Options with --key, --json or --mqtt")]
    sharing: SharingFlags,
    #[command(flatten, next_help_heading = "Options with --key, --json or --mqtt")]
    post: PostFlags,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let format = match (args.json, args.mqtt) {
        (true, _) => Format::Json,
        (_, true) => Format::Mqtt,
        _ => Format::Text,
    };
    let client = target.connect_long_running().await?;
    let (display, default_name) = match target.display_on(&client).await {
        Ok(display) => (display.clone(), display.name().to_owned()),
        // Each line can name its display. Follow any one of them, to notice a daemon restart.
        Err(failure) if format != Format::Text && target.display.is_none() => (
            client.displays().await?.pop().ok_or(failure)?,
            String::new(),
        ),
        Err(failure) => return Err(failure),
    };
    let mut publisher = Publisher::new(client);
    publisher.follow(&display).await?;

    let mut settings = [args.layout.0, args.sharing.0, args.post.0].concat();
    if args.key.is_some() || format != Format::Text {
        settings.push(("until-disconnect", Value::Switch(true)));
    } else {
        // Reject an unsupported layout now, not at the first line.
        flags::set_properties(&display, &settings).await?;
        note_if_hidden(&display).await?;
    }
    let defaults = Update {
        address: Address {
            display: default_name,
            subject: args.key.map_or(Subject::RestingText, Subject::Message),
        },
        settings,
        ..Update::default()
    };

    let mut input = Input::start(format, defaults, args.markup)?;
    loop {
        tokio::select! {
            updates = input.next() => match updates {
                Some(updates) => publisher.add(updates),
                None => break,
            },
            notices = publisher.notices() => publisher.handle(notices).await?,
        }
        publisher.send_and_flush().await?;
        report(publisher.take_rejections())?;
    }
    let ended = publisher.finish().await;
    report(publisher.take_rejections())?;
    let ended = ended?;
    note_if_barely_shown(&ended, input.finish()?, format);
    if format == Format::Text {
        // Flush even if no line arrived, since the flags may have changed the display.
        display.flush().await?;
    }
    Ok(())
}

/// Warns of rejected JSON lines. A rejected text line is fatal, as its flags apply to every line.
fn report(rejections: Vec<Rejection>) -> Outcome {
    for Rejection { update, cause } in rejections {
        output::note(&match (update.line, update.fallback) {
            (Some(line), None) => format!("skipping line {line}: {cause}"),
            (Some(line), Some(_)) => format!("line {line}: ignoring a value: {cause}"),
            (None, _) => return Err(Failure::new(cause)),
        });
    }
    Ok(())
}

/// Explains how to keep a message, if the end of the input withdrew one that was just posted.
fn note_if_barely_shown(ended: &[QueuedUpdate], end_of_input: Instant, format: Format) {
    if ended.iter().any(|it| end_of_input - it.created < TOO_BRIEF) {
        let remedy = match format {
            Format::Text => "use `dotmatrixctl post KEY TEXT`",
            Format::Mqtt => "publish an object that has \"until-disconnect\": false",
            Format::Json => "add \"until-disconnect\": false to its object",
        };
        output::note(&format!(
            "the last message ended with the input\n  To keep it, {remedy}."
        ));
    }
}

mod backlog;
mod feed;
mod input;

use clap::ArgGroup;
use tokio::sync::mpsc;

use self::feed::Feed;
use self::input::Input;
use super::text::note_if_hidden;
use crate::common::setting::Value;
use crate::ctl::flags::{self, LayoutFlags, PostFlags, SharingFlags};
use crate::ctl::lines::{Address, Update};
use crate::ctl::{Outcome, Target};

/// Show each line of standard input as it comes
///
/// It shows what a terminal would show of the line being written, so progress meters work. A line
/// that is not UTF-8 is read as Latin-1. Lines that come faster than the display takes them are
/// skipped, but never the last for a key.
#[derive(clap::Args)]
#[command(group(ArgGroup::new("messages").args(["key", "json"]).multiple(true)))]
#[command(mut_group("SharingFlags", |group| group.requires("messages")))]
#[command(mut_group("PostFlags", |group| group.requires("messages")))]
pub struct Args {
    /// Show the lines as a message instead of as the resting text; an empty line withdraws it,
    /// and so does the end of the pipe
    #[arg(long)]
    key: Option<String>,
    /// Read an object on each line, such as {"key": "door", "text": "Ding", "timeout": "5s"}; its
    /// names are text, key, display and the flags of `post`, and flags given here are the defaults
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten, next_help_heading = "Options with --key or --json")]
    sharing: SharingFlags,
    #[command(flatten, next_help_heading = "Options with --key or --json")]
    post: PostFlags,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    // The bus may start the daemon for this first call, but must not bring back a stopped one.
    let client = target.connect().await?;
    client.version().await?;
    let client = client.auto_start(false);

    let (display, default_name) = match target.display_on(&client).await {
        Ok(display) => (display.clone(), display.name().to_owned()),
        // Each line can name its own. Until then, any display will tell of a restart.
        Err(failure) if args.json && target.display.is_none() => (
            client.displays().await?.pop().ok_or(failure)?,
            String::new(),
        ),
        Err(failure) => return Err(failure),
    };
    let (sender, mut news) = mpsc::unbounded_channel();
    let mut feed = Feed::new(client, sender);
    feed.follow(display.clone()).await?;

    let mut settings = [args.layout.0, args.sharing.0, args.post.0].concat();
    if args.key.is_some() || args.json {
        settings.push(("until-disconnect", Value::Switch(true)));
    } else {
        // A layout that the display cannot have is refused now, not at the first line.
        flags::set_properties(&display, &settings).await?;
        note_if_hidden(&display).await?;
    }
    let defaults = Update {
        address: Address {
            display: default_name,
            key: args.key,
        },
        settings,
        ..Update::default()
    };

    let mut input = Input::start(defaults, args.json)?;
    loop {
        let mut heard = Vec::new();
        tokio::select! {
            updates = input.next() => match updates {
                Some(updates) => feed.add(updates),
                None => break,
            },
            _ = news.recv_many(&mut heard, usize::MAX) => feed.hear(heard).await?,
        }
        feed.deliver().await?;
    }
    feed.finish().await?;
    input.finish()
}

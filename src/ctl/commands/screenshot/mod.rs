mod picture;
mod png;

use std::path::PathBuf;
use std::time::Duration;

use tokio::time::{Instant, timeout_at};

use self::picture::Picture;
use super::watch::dots::snapshot;
use crate::client::{self, Display, Frame};
use crate::common::duration;
use crate::ctl::appearance::appearance;
use crate::ctl::{Failure, Outcome, Target, output};

/// Browsers slow down animation frames that are much shorter than this.
const MIN_FRAME_TIME: Duration = Duration::from_millis(20);

/// Save a picture of the display's LEDs
#[derive(clap::Args)]
pub struct Args {
    /// The PNG file to write, or - for standard output
    file: PathBuf,
    /// Pixels from one dot to the next, from 3 to 20
    #[arg(long, value_name = "PIXELS", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u8).range(3..=20))]
    scale: u8,
    /// Record for this long, at most 1m, and save an animated PNG
    #[arg(long, value_name = "TIME", value_parser = length)]
    record: Option<Duration>,
}

fn length(text: &str) -> Result<Duration, String> {
    duration::parse_within(text, Duration::from_millis(100)..=Duration::from_secs(60))
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    let (properties, frame) = snapshot(&display).await?;
    let appearance = appearance(&properties);
    let shots = match args.record {
        Some(length) => record(&display, frame, length).await?,
        None => vec![(frame, Duration::ZERO)],
    };
    let scale = args.scale.into();
    let pictures = shots.iter().map(|(frame, time)| {
        let picture = Picture::paint(&appearance, &frame.dots, frame.brightness, scale);
        (picture, *time)
    });
    let png = png::encode(pictures)
        .map_err(|error| Failure::new(format!("cannot encode the picture: {error}")))?;
    if args.file.as_os_str() == "-" {
        return output::write(&png);
    }
    std::fs::write(&args.file, png)
        .map_err(|error| Failure::new(format!("cannot write {}: {error}", args.file.display())))
}

/// Records each frame and how long it showed. Stops early if a reload changes the display's size.
async fn record(
    display: &Display,
    mut showing: Frame,
    length: Duration,
) -> client::Result<Vec<(Frame, Duration)>> {
    let mut frames = display.frames().await?;
    let mut since = Instant::now();
    let end = since + length;
    let mut shots = Vec::new();
    while Instant::now() < end
        && let Ok(frame) = timeout_at(end, frames.next()).await
    {
        let (frame, now) = (frame?, Instant::now());
        if frame.dots.len() != showing.dots.len() {
            break;
        }
        if frame != showing && now - since >= MIN_FRAME_TIME {
            shots.push((showing, now - since));
            since = now;
        }
        showing = frame;
    }
    shots.push((showing, (end - since).max(MIN_FRAME_TIME)));
    Ok(shots)
}

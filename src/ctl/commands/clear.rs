use super::text::note_if_hidden;
use crate::ctl::{Outcome, Target};

/// Clear the resting text, but keep the messages
#[derive(clap::Args)]
pub struct Args;

pub async fn run(_: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    display.clear().await?;
    display.flush().await?;
    Ok(note_if_hidden(&display).await?)
}

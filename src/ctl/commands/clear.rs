use super::text::note_if_hidden;
use crate::ctl::{Outcome, Target};

/// Empty the resting text; messages stay
#[derive(clap::Args)]
pub struct Args;

pub async fn run(_: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    display.clear().await?;
    display.flush().await?;
    Ok(note_if_hidden(&display).await?)
}

use crate::ctl::{Outcome, Target};

/// Remove a message
#[derive(clap::Args)]
pub struct Args {
    /// The key it was posted under; an unknown key is not an error
    key: String,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display().await?;
    display.withdraw(&args.key).await?;
    Ok(display.flush().await?)
}

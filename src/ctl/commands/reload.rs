use crate::client::ErrorKind;
use crate::ctl::{Failure, Outcome, Target};

/// Make the daemon reload its configuration
///
/// An invalid configuration changes nothing. If the daemon is not running, it is not started.
#[derive(clap::Args)]
pub struct Args;

pub async fn run(_: Args, target: &Target) -> Outcome {
    let client = target.connect().await?.auto_start(false);
    client.reload().await.map_err(|error| match error.kind() {
        ErrorKind::AccessDenied => {
            Failure::from(error).remedy("Only root may reload: `sudo systemctl reload dotmatrixd`.")
        }
        _ => error.into(),
    })?;
    let mut faults = Vec::new();
    for display in client.displays().await? {
        if let Err(error) = display.flush().await {
            faults.push(format!("display {:?} fails: {error}", display.name()));
        }
    }
    if faults.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "the new configuration is in force, but {}",
        faults.join("\nand ")
    );
    Err(Failure::new(cause))
}

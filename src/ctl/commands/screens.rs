use std::path::PathBuf;
use std::time::Duration;

use sd_notify::NotifyState;
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::client::{Client, Display};
use crate::common::interrupt::Interrupt;
use crate::ctl::capacity::Capacity;
use crate::ctl::output::{self, printable};
use crate::ctl::screens::{HealthReport, Problem, Runner, Screen, file, read_once};
use crate::ctl::{Failure, Outcome, Target};

/// How long the first messages wait for a slow source, so that the rotation starts in order.
const FIRST_READ_WAIT: Duration = Duration::from_millis(500);

/// Show the screens of a file in rotation, until interrupted
///
/// A screen shows the time, a countdown, a statistic, a file's content or a command's output.
/// SIGHUP reloads the file. See /usr/share/doc/dotmatrixd/screens.md for its format.
#[derive(clap::Args)]
pub struct Args {
    /// The screens file
    #[arg(default_value = "/etc/dotmatrixd/screens.toml")]
    file: PathBuf,
    /// Only check the file for mistakes; run nothing
    #[arg(long)]
    check: bool,
    /// Read each source once, and print the name and text of each screen that would show
    #[arg(long, conflicts_with = "check")]
    once: bool,
    /// The prefix of the messages' keys, to keep several `screens` commands apart
    #[arg(long, default_value = "screens")]
    key: String,
}

impl Args {
    fn load(&self) -> Outcome<Vec<Screen>> {
        file::load(&self.file, &self.key).map_err(Failure::new)
    }
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    if args.check {
        let count = args.load()?.len();
        let screens = if count == 1 { "screen" } else { "screens" };
        let file = printable(&args.file.to_string_lossy());
        return output::say(&format!("{file}: {count} {screens}, no mistakes"));
    }
    if args.once {
        return print_once(&args.load()?, target).await;
    }
    let hangup = signal(SignalKind::hangup())?;
    let screens = args.load()?;
    let mut runner = Runner::new(target.connect_long_running().await?, FIRST_READ_WAIT)?;
    let mut interrupt = Interrupt::catch()?;
    runner.load(screens, target).await?;
    let _ = sd_notify::notify(&[NotifyState::Ready]);
    let outcome = tokio::select! {
        failure = rotate(&mut runner, &args, target, hangup) => failure,
        // The messages end with the connection.
        () = interrupt.wait() => Ok(()),
    };
    runner.stop_reading().await;
    outcome
}

async fn rotate(runner: &mut Runner, args: &Args, target: &Target, mut hangup: Signal) -> Outcome {
    loop {
        for HealthReport { screen, problem } in runner.publish().await? {
            match problem {
                Some(problem) => output::note(&problem.describe(&screen)),
                None => output::note(&format!("screen {screen:?} works again")),
            }
        }
        tokio::select! {
            wakeup = runner.wait() => runner.handle(wakeup?).await?,
            _ = hangup.recv() => match async { runner.load(args.load()?, target).await }.await {
                Ok(()) => output::note(&format!("reloaded {}", args.file.display())),
                Err(failure) => output::note(&format!("keeping the old screens: {failure}")),
            },
        }
    }
}

async fn print_once(screens: &[Screen], target: &Target) -> Outcome {
    let daemon = running_daemon(target).await;
    let mut failures = 0;
    for (screen, reading) in screens.iter().zip(read_once(screens).await) {
        let mut report = |cause: String| {
            failures += 1;
            output::note(&Problem::Failure(cause).describe(&screen.name));
        };
        let capacity = match &daemon {
            Some(client) => capacity_of(&display_of(screen, client, target).await?).await,
            None => Ok(Capacity::default()),
        };
        let Ok(capacity) = capacity.map_err(&mut report) else {
            continue;
        };
        let content = reading.and_then(|reading| screen.content(&reading, capacity));
        let content = content.unwrap_or_else(|cause| {
            report(cause);
            screen.failure_content()
        });
        if let Some(content) = content {
            let (name, text) = (printable(&screen.name), printable(&content.text));
            output::say(&format!("{name}\t{text}"))?;
        }
    }
    match failures {
        0 => Ok(()),
        _ => Err(Failure::new(format!(
            "{failures} of {} screens failed",
            screens.len()
        ))),
    }
}

/// `None` if no daemon answers. It does not start one.
async fn running_daemon(target: &Target) -> Option<Client> {
    let client = target.connect().await.ok()?.auto_start(false);
    client.version().await.is_ok().then_some(client)
}

async fn display_of(screen: &Screen, client: &Client, target: &Target) -> Outcome<Display> {
    match &screen.display {
        Some(name) => Ok(client.expected_display(name)),
        None => target.display_on(client).await,
    }
}

async fn capacity_of(display: &Display) -> Result<Capacity, String> {
    match display.properties().await {
        Ok(properties) => Ok(Capacity::of(&properties)),
        Err(error) => Err(error.to_string()),
    }
}

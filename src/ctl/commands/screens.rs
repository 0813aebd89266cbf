use std::path::PathBuf;
use std::time::Duration;

use sd_notify::NotifyState;
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::client::Client;
use crate::common::interrupt::Interrupt;
use crate::ctl::output::{self, printable};
use crate::ctl::room::Room;
use crate::ctl::screens::{Problem, Report, Runner, Screen, file, read_once};
use crate::ctl::{Failure, Outcome, Target};

/// How long the first screens wait for a slow one before them.
const PATIENCE: Duration = Duration::from_millis(500);

/// Show the screens of a file in rotation, until ended
///
/// A screen is the time, a countdown, a statistic, or what a file or a command says. SIGHUP reads
/// the file again. /usr/share/doc/dotmatrixd/screens.md describes it.
#[derive(clap::Args)]
pub struct Args {
    /// The screens file
    #[arg(default_value = "/etc/dotmatrixd/screens.toml")]
    file: PathBuf,
    /// Only look for mistakes in the file; run nothing
    #[arg(long)]
    check: bool,
    /// Read each source once, and print the name and text of each screen that would show
    #[arg(long, conflicts_with = "check")]
    once: bool,
    /// The start of the messages' keys, to tell one `screens` from another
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
    let mut runner = Runner::new(target.connect_for_long().await?, PATIENCE)?;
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
        for Report { screen, problem } in runner.publish().await? {
            match problem {
                Some(Problem::Failure(cause) | Problem::Refusal(cause)) => note(&screen, &cause),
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
    let client = target.connect().await.ok().map(|it| it.auto_start(false));
    let mut failures = 0;
    for (screen, reading) in screens.iter().zip(read_once(screens).await) {
        let room = room_for(screen, client.as_ref(), target).await;
        let look = reading.and_then(|it| screen.look(&it, room.unwrap_or_default()));
        let look = look.unwrap_or_else(|cause| {
            failures += 1;
            note(&screen.name, &cause);
            screen.look_of_failure()
        });
        if let Some(look) = look {
            let (name, text) = (printable(&screen.name), printable(&look.text));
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

/// `None` if no daemon has the screen's display.
async fn room_for(screen: &Screen, client: Option<&Client>, target: &Target) -> Option<Room> {
    let display = match &screen.display {
        Some(name) => client?.expected_display(name),
        None => target.display_on(client?).await.ok()?,
    };
    Some(Room::of(&display.properties().await.ok()?))
}

fn note(screen: &str, cause: &str) {
    output::note(&format!("screen {screen:?}: {}", printable(cause)));
}

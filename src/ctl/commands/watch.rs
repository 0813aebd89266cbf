use std::io::{self, IsTerminal};
use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::time::{self, Instant};

use super::status::parts;
use crate::client::{self, Display, ErrorKind, Event, Events, Frame, Properties};
use crate::common::interrupt::Interrupt;
use crate::common::preview::{Appearance, Terminal};
use crate::ctl::output::{self, printable};
use crate::ctl::{Outcome, Target, outage};

/// A terminal gets no more pictures than this allows, so that a slow one does not fall behind.
const REPAINT_INTERVAL: Duration = Duration::from_millis(25);

/// Show a display's dots in the terminal, live, until ended
///
/// Where the output is not a terminal, the pictures follow one another.
#[derive(clap::Args)]
pub struct Args {
    /// Print the dots now showing, and return
    #[arg(long)]
    once: bool,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let display = target.display_on(&target.connect_for_long().await?).await?;
    if args.once {
        let (properties, frame) = snapshot(&display).await?;
        let view = lines(&properties, &frame, Terminal::stdout());
        return output::write((view.join("\n") + "\n").as_bytes());
    }
    let mut interrupt = Interrupt::catch()?;
    let mut screen = Screen::open()?;
    tokio::select! {
        failure = follow(&display, &mut screen) => failure,
        () = interrupt.wait() => Ok(()),
        () = output::closed() => Ok(()),
    }
}

/// Watches one daemon after another.
async fn follow(display: &Display, screen: &mut Screen) -> Outcome {
    let mut events = display.events().await?;
    loop {
        let absence = watch(display, &mut events, screen).await?;
        if !outage::is_transient(&absence) {
            return Err(absence.into());
        }
        let waiting = format!("Waiting, as {}.", printable(&absence.to_string()));
        screen.show(vec![waiting]).await?;
        let comeback = async {
            while !matches!(events.next().await?, Event::DaemonStarted | Event::Added) {}
            client::Result::<()>::Ok(())
        };
        tokio::select! {
            back = comeback => back?,
            () = time::sleep(outage::RETRY), if absence.kind() == ErrorKind::NoReply => {}
        }
    }
}

/// Gives the error that ended the frames.
async fn watch(
    display: &Display,
    events: &mut Events,
    screen: &mut Screen,
) -> Outcome<client::Error> {
    let mut view = match View::open(display).await {
        Ok(view) => view,
        Err(error) => return Ok(error),
    };
    let mut due = Some(Instant::now());
    let mut last = Instant::now();
    loop {
        let update = tokio::select! {
            biased;
            () = time::sleep_until(due.unwrap_or(last)), if due.is_some() => {
                if let Err(error) = view.reconcile(display).await {
                    return Ok(error);
                }
                screen.show(lines(&view.properties, &view.frame, Terminal::stdout())).await?;
                (due, last) = (None, Instant::now());
                continue;
            }
            _ = screen.resized.recv() => Ok(()),
            event = events.next() => match event? {
                Event::PropertiesChanged { .. } => display.properties().await.map(|new| view.properties = new),
                // Its frames tell of an end too, but this stream may be ahead of theirs.
                Event::DaemonStarted | Event::Added => View::open(display).await.map(|new| view = new),
                _ => continue,
            },
            frame = view.frames.next() => frame.map(|new| view.frame = new),
        };
        if let Err(error) = update {
            return Ok(error);
        }
        due = Some(last + REPAINT_INTERVAL);
    }
}

struct View {
    frames: client::Frames,
    frame: Frame,
    properties: Properties,
}

impl View {
    async fn open(display: &Display) -> client::Result<Self> {
        let mut frames = display.frames().await?;
        Ok(Self {
            frame: frames.next().await?,
            properties: display.properties().await?,
            frames,
        })
    }

    /// Frames and properties arrive apart, so after a reload they may disagree for a moment.
    async fn reconcile(&mut self, display: &Display) -> client::Result<()> {
        if !fits(&self.frame, &self.properties) {
            (self.properties, self.frame) = snapshot(display).await?;
        }
        Ok(())
    }
}

/// The display's properties, and a frame of the size that they give.
pub async fn snapshot(display: &Display) -> client::Result<(Properties, Frame)> {
    loop {
        let (properties, frame) = (display.properties().await?, display.frame().await?);
        if fits(&frame, &properties) {
            return Ok((properties, frame));
        }
    }
}

fn fits(frame: &Frame, display: &Properties) -> bool {
    frame.dots.len() == (display.characters * display.rows) as usize
}

fn lines(display: &Properties, frame: &Frame, terminal: Terminal) -> Vec<String> {
    let Properties { name, state, .. } = display;
    let heading = format!("{name}: {}, {state}, {}%", parts(display), frame.brightness);
    let clip = |line: &str| {
        printable(line)
            .chars()
            .take(terminal.width.saturating_sub(1))
            .collect()
    };
    let appearance = Appearance::new(&display.parts, display.characters, display.rows);
    let mut lines = vec![clip(&heading)];
    lines.extend(appearance.draw(&frame.dots, frame.brightness, terminal));
    lines.extend(display.error.lines().map(clip));
    lines
}

/// Standard output: a terminal's alternate screen for as long as this lives, or else a log.
struct Screen {
    in_place: bool,
    resized: Signal,
    logged: Vec<String>,
}

impl Screen {
    fn open() -> Outcome<Self> {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let screen = Self {
            in_place: io::stdout().is_terminal() && !is_dumb,
            resized: signal(SignalKind::window_change())?,
            logged: Vec::new(),
        };
        if screen.in_place {
            output::write(b"\x1b[?1049h\x1b[?25l")?;
        }
        Ok(screen)
    }

    async fn show(&mut self, lines: Vec<String>) -> Outcome {
        let text = match self.in_place {
            true => Terminal::stdout().repaint(&lines),
            false if self.logged == lines => return Ok(()),
            false => lines.join("\n") + "\n\n",
        };
        self.logged = lines;
        output::interruptibly(move || output::write(text.as_bytes())).await
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        if self.in_place {
            // A terminal that is gone needs no tidying.
            let _ = output::write(b"\x1b[?25h\x1b[?1049l");
        }
    }
}

//! The live dots in a terminal.

use std::io::{self, IsTerminal};
use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::time::{self, Instant};

use crate::client::{self, Display, ErrorKind, Event, Events, Frame, Properties};
use crate::common::interrupt::Interrupt;
use crate::common::preview::Terminal;
use crate::ctl::appearance::appearance;
use crate::ctl::commands::status::parts;
use crate::ctl::output::{self, printable};
use crate::ctl::{Outcome, Target, outage};

/// The minimum time between repaints, so that a slow terminal does not fall behind.
const REPAINT_INTERVAL: Duration = Duration::from_millis(25);

pub async fn run(once: bool, target: &Target) -> Outcome {
    let client = target.connect_long_running().await?;
    let display = target.display_on(&client).await?;
    if once {
        let (properties, frame) = snapshot(&display).await?;
        let view = lines(&properties, &frame, Terminal::stdout());
        return output::write((view.join("\n") + "\n").as_bytes());
    }
    let mut interrupt = Interrupt::catch()?;
    let mut screen = WatchOutput::open()?;
    tokio::select! {
        failure = follow(&display, &mut screen) => failure,
        () = interrupt.wait() => Ok(()),
        () = output::closed() => Ok(()),
    }
}

/// Keeps watching across restarts of the daemon.
async fn follow(display: &Display, screen: &mut WatchOutput) -> Outcome {
    let mut events = display.events().await?;
    loop {
        let failure = watch(display, &mut events, screen).await?;
        if !outage::is_transient(&failure) {
            return Err(failure.into());
        }
        let waiting = format!("Waiting, as {}.", printable(&failure.to_string()));
        screen.show(vec![waiting]).await?;
        let restart = async {
            while !matches!(events.next().await?, Event::DaemonStarted | Event::Added) {}
            client::Result::<()>::Ok(())
        };
        tokio::select! {
            back = restart => back?,
            () = time::sleep(outage::RETRY), if failure.kind() == ErrorKind::NoReply => {}
        }
    }
}

/// Shows frames until the daemon or the display fails, and returns that error.
async fn watch(
    display: &Display,
    events: &mut Events,
    screen: &mut WatchOutput,
) -> Outcome<client::Error> {
    let mut view = match LiveView::open(display).await {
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
                // The frame stream reports a restart too, but this event may arrive first.
                Event::DaemonStarted | Event::Added => {
                    LiveView::open(display).await.map(|new| view = new)
                }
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

struct LiveView {
    frames: client::Frames,
    frame: Frame,
    properties: Properties,
}

impl LiveView {
    async fn open(display: &Display) -> client::Result<Self> {
        let mut frames = display.frames().await?;
        Ok(Self {
            frame: frames.next().await?,
            properties: display.properties().await?,
            frames,
        })
    }

    /// Frames and properties arrive separately, so after a reload their sizes may briefly differ.
    async fn reconcile(&mut self, display: &Display) -> client::Result<()> {
        if !fits(&self.frame, &self.properties) {
            (self.properties, self.frame) = snapshot(display).await?;
        }
        Ok(())
    }
}

/// Reads the display's properties and a frame, retrying until their sizes agree.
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
    let appearance = appearance(display);
    let mut lines = vec![clip(&heading)];
    lines.extend(appearance.draw(&frame.dots, frame.brightness, terminal));
    lines.extend(display.error.lines().map(clip));
    lines
}

/// Standard output. A terminal shows its alternate screen until this is dropped; others get a log.
struct WatchOutput {
    in_place: bool,
    resized: Signal,
    logged: Vec<String>,
}

impl WatchOutput {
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

impl Drop for WatchOutput {
    fn drop(&mut self) {
        if self.in_place {
            // A terminal that is gone need not be restored.
            let _ = output::write(b"\x1b[?25h\x1b[?1049l");
        }
    }
}

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use chrono::Timelike;
use clap::ValueEnum;
use clap::builder::{PathBufValueParser, TypedValueParser};
use tokio::time::{self, Instant, MissedTickBehavior};

use crate::client::{self, Display, Event, MessageOptions, Properties, Scroll};
use crate::common::part::Part;
use crate::common::stats::{Alert, Charset, Item, Machine};
use crate::ctl::flags::{self, LayoutFlags, SharingFlags};
use crate::ctl::interrupt::Interrupt;
use crate::ctl::outage::Outage;
use crate::ctl::{Outcome, Target, output, values};

/// Long enough to measure a rate, short enough to seem immediate.
const FIRST_INTERVAL: Duration = Duration::from_millis(250);
const ALERT_PRIORITY: i32 = 100;

/// Show this machine's statistics in rotation, until ended
///
/// Each item is a message, so it takes turns with those of other programs. The command carries
/// on when the daemon restarts, and never starts one.
#[derive(clap::Args)]
pub struct Args {
    /// What to show, in order, such as cpu,memory [default: all that the machine can tell]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    items: Vec<Item>,
    /// The time between readings
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = interval)]
    interval: Duration,
    /// Blink a reading over the rest while it is at a level or above, such as temperature=75
    #[arg(long = "alert", value_name = "ITEM=LEVEL", value_delimiter = ',')]
    alerts: Vec<Alert>,
    /// A path on the file system that `disk` is about
    #[arg(long, value_name = "PATH", default_value = "/")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|path| path.metadata().map(|_| path)))]
    disk: PathBuf,
    /// The start of the messages' keys, to tell one `stats` from another
    #[arg(long, default_value = "stats")]
    key: String,
    #[command(flatten)]
    sharing: SharingFlags,
    #[command(flatten)]
    layout: LayoutFlags,
}

fn interval(text: &str) -> Result<Duration, String> {
    values::duration_within(
        text,
        Duration::from_millis(50)..=Duration::from_secs(24 * 3600),
    )
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let mut interrupt = Interrupt::catch()?;
    tokio::select! {
        failure = rotate(args, target) => failure,
        // The messages end with the connection.
        () = interrupt.wait() => Ok(()),
    }
}

async fn rotate(args: Args, target: &Target) -> Outcome {
    let client = target.connect().await?.auto_start(false);
    let display = target.display_on(&client).await?;
    let mut events = display.events().await?;
    let mut outage = Outage::default();
    let mut readings = time::interval(args.interval);
    readings.set_missed_tick_behavior(MissedTickBehavior::Delay);
    readings.reset();
    let mut board = Board::new(args);

    time::sleep(FIRST_INTERVAL).await;
    board.sample();
    board.note_missing_sensors();
    loop {
        outage.tolerate(&board.publish(&display).await)?;
        loop {
            tokio::select! {
                _ = readings.tick() => break board.sample(),
                () = time::sleep(until_next_minute()) => break,
                event = events.next() => match event? {
                    Event::DaemonStarted | Event::Added => break board.posted.clear(),
                    Event::PropertiesChanged { names } if names.contains(&"Parts".into()) => break,
                    Event::MessageEnded { key, .. } => drop(board.posted.remove(&key)),
                    _ => {}
                },
            }
        }
    }
}

/// The clock must be right however long the interval is.
fn until_next_minute() -> Duration {
    let now = chrono::Utc::now();
    Duration::from_secs(60).saturating_sub(Duration::new(now.second().into(), now.nanosecond()))
}

/// The messages that there should be, and those that there are.
struct Board {
    args: Args,
    machine: Machine,
    /// The text under each key.
    posted: HashMap<String, String>,
}

impl Board {
    fn new(args: Args) -> Self {
        Self {
            machine: Machine::new(&args.disk),
            posted: HashMap::new(),
            args,
        }
    }

    fn sample(&mut self) {
        self.machine.sample(Instant::now().into_std());
        for alert in &mut self.args.alerts {
            alert.observe(self.machine.read(alert.item).as_ref());
        }
    }

    fn note_missing_sensors(&self) {
        let alerts = self.args.alerts.iter().map(|alert| &alert.item);
        for &item in Item::value_variants() {
            let named = alerts.clone().chain(&self.args.items).any(|&i| i == item);
            if named && self.machine.read(item).is_none() {
                output::note(&format!(
                    "skipping {item} until this machine has a reading of it"
                ));
            }
        }
    }

    fn wanted(&self, display: &Properties) -> Vec<(String, String, MessageOptions)> {
        let Args {
            key, items, alerts, ..
        } = &self.args;
        let mut plain =
            flags::message_options(self.args.sharing.0.iter().chain(&self.args.layout.0))
                .until_disconnect(true);
        // Half an address is of no use, whatever the display does with other texts.
        plain.scroll.get_or_insert(Scroll::Loop);
        let priority = plain.priority.unwrap_or(0).saturating_add(ALERT_PRIORITY);
        let urgent = plain.clone().priority(priority).blink(true);

        let rest = display.characters.saturating_sub(plain.start.unwrap_or(0));
        let width = plain.width.unwrap_or(rest).min(rest) as usize;
        let has_rom = display
            .parts
            .iter()
            .any(|part| part.parse().is_ok_and(Part::has_rom));
        let charset = if has_rom {
            Charset::Ascii
        } else {
            Charset::Full
        };

        let items = if items.is_empty() {
            Item::value_variants()
        } else {
            items
        };
        let items = items
            .iter()
            .map(|&item| (format!("{key}.{item}"), item, &plain));
        let raised = alerts.iter().filter(|alert| alert.is_raised());
        let raised =
            raised.map(|alert| (format!("{key}.alert.{}", alert.item), alert.item, &urgent));
        let messages = items.chain(raised).filter_map(|(key, item, options)| {
            Some((
                key,
                self.machine.read(item)?.fit(width, charset),
                options.clone(),
            ))
        });
        messages.collect()
    }

    async fn publish(&mut self, display: &Display) -> client::Result<()> {
        // A reload or a restart may have changed the display's size.
        let wanted = self.wanted(&display.properties().await?);
        let is_stale = |key: &&String| wanted.iter().all(|(wanted, ..)| wanted != *key);
        for key in self
            .posted
            .keys()
            .filter(is_stale)
            .cloned()
            .collect::<Vec<_>>()
        {
            display.withdraw(&key).await?;
            self.posted.remove(&key);
        }
        for (key, text, options) in wanted {
            if self.posted.get(&key) != Some(&text) {
                display.post(&key, &text, &options).await?;
                self.posted.insert(key, text);
            }
        }
        display.flush().await
    }
}

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;

use chrono::Timelike;
use clap::ValueEnum;
use clap::builder::{PathBufValueParser, TypedValueParser};
use tokio::time::{self, Instant, MissedTickBehavior};

use crate::client::{self, Display, Event, MessageOptions, Properties, Scroll};
use crate::common::part::Part;
use crate::common::stats::{Alert, Charset, Item, Machine, Pattern, Reading, Sources};
use crate::ctl::flags::{self, LayoutFlags, SharingFlags};
use crate::ctl::interrupt::Interrupt;
use crate::ctl::outage::Outage;
use crate::ctl::{Failure, Outcome, Target, output};

/// Long enough to measure a rate, short enough to seem immediate.
const FIRST_INTERVAL: Duration = Duration::from_millis(250);
const ALERT_PRIORITY: i32 = 100;

/// Show this machine's statistics in rotation, until ended
///
/// Each item is a message, so it takes turns with those of other programs. The command carries
/// on when the daemon restarts, and never starts one.
#[derive(clap::Args)]
pub struct Args {
    /// What to show, in order, such as cpu,memory [default: all that the machine can tell, but
    /// the date]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    items: Vec<Item>,
    /// The time between readings
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = interval)]
    interval: Duration,
    /// Blink a reading over the rest while it is at a level or above, such as temperature=75
    #[arg(long = "alert", value_name = "ITEM=LEVEL", value_delimiter = ',')]
    alerts: Vec<Alert>,
    /// A strftime pattern for `clock`, such as '%-I:%M %p'
    #[arg(long, value_name = "PATTERN")]
    clock_format: Option<Pattern>,
    /// A strftime pattern for `date`, such as '%d.%m.%y'
    #[arg(long, value_name = "PATTERN")]
    date_format: Option<Pattern>,
    /// A path on the file system that `disk` is about
    #[arg(long, value_name = "PATH", default_value = "/")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|path| path.metadata().map(|_| path)))]
    disk: PathBuf,
    /// The interface that `ip` and `network` are about [default: those on the local network]
    #[arg(long, value_name = "NAME")]
    interface: Option<String>,
    /// The thermal zone's type or hwmon name that `temperature` is about [default: the
    /// processor's]
    #[arg(long, value_name = "NAME")]
    sensor: Option<String>,
    /// The start of the messages' keys, to tell one `stats` from another
    #[arg(long, default_value = "stats")]
    key: String,
    #[command(flatten)]
    sharing: SharingFlags,
    #[command(flatten)]
    layout: LayoutFlags,
}

fn interval(text: &str) -> Result<Duration, String> {
    crate::common::duration::parse_within(
        text,
        Duration::from_millis(50)..=Duration::from_secs(24 * 3600),
    )
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let mut interrupt = Interrupt::catch()?;
    tokio::select! {
        failure = rotate(Rotation::new(args)?, target) => failure,
        // The messages end with the connection.
        () = interrupt.wait() => Ok(()),
    }
}

async fn rotate(mut rotation: Rotation, target: &Target) -> Outcome {
    let client = target.connect().await?.auto_start(false);
    let display = target.display_on(&client).await?;
    let mut events = display.events().await?;
    let mut outage = Outage::default();
    let mut readings = time::interval(rotation.args.interval);
    readings.set_missed_tick_behavior(MissedTickBehavior::Delay);
    readings.reset();

    time::sleep(FIRST_INTERVAL).await;
    rotation.sample();
    rotation.note_missing_readings();
    loop {
        // Set before the time is read, so that a tick during a slow call is not slept through.
        let tick = Instant::now() + rotation.until_clock_ticks();
        outage.tolerate(&rotation.publish(&display).await)?;
        loop {
            tokio::select! {
                _ = readings.tick() => break rotation.sample(),
                () = time::sleep_until(tick) => break,
                event = events.next() => match event? {
                    Event::DaemonStarted | Event::Added => break rotation.posted.clear(),
                    Event::PropertiesChanged { names } if names.contains(&"Parts".into()) => break,
                    Event::MessageEnded { key, .. } => drop(rotation.posted.remove(&key)),
                    _ => {}
                },
            }
        }
    }
}

/// The messages that there should be, and those that there are.
struct Rotation {
    args: Args,
    machine: Machine,
    /// As of the last sample.
    readings: HashMap<Item, Reading>,
    /// The text under each key.
    posted: HashMap<String, String>,
}

impl Rotation {
    fn new(args: Args) -> Outcome<Self> {
        let machine = Machine::new(Sources {
            disk: args.disk.clone(),
            interface: args.interface.clone(),
            sensor: args.sensor.clone(),
        });
        if let Some(cause) = unknown("sensor", &args.sensor, || machine.sensors()) {
            return Err(Failure::new(cause));
        }
        // That of a VPN or a USB adapter comes and goes.
        if let Some(cause) = unknown("interface", &args.interface, || machine.interfaces()) {
            output::note(&format!("carrying on, although {cause}"));
        }
        Ok(Self {
            args,
            machine,
            readings: HashMap::new(),
            posted: HashMap::new(),
        })
    }

    fn items(&self) -> Vec<Item> {
        if !self.args.items.is_empty() {
            return self.args.items.clone();
        }
        let all = Item::value_variants().iter().copied();
        all.filter(|&item| item != Item::Date).collect()
    }

    fn sample(&mut self) {
        self.machine.sample(Instant::now().into_std());
        let watched = self.args.alerts.iter().map(|alert| alert.item);
        let needed: HashSet<_> = watched.chain(self.items()).collect();
        let read = |item| Some((item, self.machine.read(item)?));
        self.readings = needed.into_iter().filter_map(read).collect();
        for alert in &mut self.args.alerts {
            alert.observe(self.readings.get(&alert.item));
        }
    }

    fn note_missing_readings(&self) {
        let alerts = self.args.alerts.iter().map(|alert| &alert.item);
        for &item in Item::value_variants() {
            let named = alerts.clone().chain(&self.args.items).any(|&i| i == item);
            if named && !self.readings.contains_key(&item) {
                output::note(&format!(
                    "skipping {item} until this machine has a reading of it"
                ));
            }
        }
    }

    fn pattern(&self, item: Item) -> Option<&Pattern> {
        match item {
            Item::Clock => self.args.clock_format.as_ref(),
            Item::Date => self.args.date_format.as_ref(),
            _ => None,
        }
    }

    /// The clock must be right however long the interval is.
    fn until_clock_ticks(&self) -> Duration {
        let mut patterns = self
            .items()
            .into_iter()
            .filter_map(|item| self.pattern(item));
        let step = if patterns.any(Pattern::has_seconds) {
            1
        } else {
            60
        };
        let now = chrono::Utc::now();
        let past = Duration::new(u64::from(now.second()) % step, now.nanosecond());
        Duration::from_secs(step).saturating_sub(past)
    }

    fn text(&self, item: Item, width: usize, charset: Charset) -> Option<String> {
        match (self.pattern(item), item) {
            (Some(pattern), _) => Some(pattern.format(chrono::Local::now().fixed_offset())),
            (None, Item::Clock | Item::Date) => Some(self.machine.read(item)?.fit(width, charset)),
            (None, _) => Some(self.readings.get(&item)?.fit(width, charset)),
        }
    }

    fn wanted(&self, display: &Properties) -> Vec<(String, String, MessageOptions)> {
        let Args {
            key,
            alerts,
            sharing,
            layout,
            ..
        } = &self.args;
        let mut plain =
            flags::message_options(sharing.0.iter().chain(&layout.0)).until_disconnect(true);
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

        let items = self
            .items()
            .into_iter()
            .map(|item| (format!("{key}.{item}"), item, &plain));
        let raised = alerts.iter().filter(|alert| alert.is_raised());
        let raised =
            raised.map(|alert| (format!("{key}.alert.{}", alert.item), alert.item, &urgent));
        let messages = items.chain(raised).filter_map(|(key, item, options)| {
            Some((key, self.text(item, width, charset)?, options.clone()))
        });
        messages.collect()
    }

    async fn publish(&mut self, display: &Display) -> client::Result<()> {
        // A reload or a restart may have changed the display's size.
        let wanted = self.wanted(&display.properties().await?);
        let is_stale = |key: &&String| wanted.iter().all(|(wanted, ..)| wanted != *key);
        let stale: Vec<_> = self.posted.keys().filter(is_stale).cloned().collect();
        for key in stale {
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

/// Says that the name chosen for a `kind` of thing is not among those `known`, if it is not.
fn unknown(
    kind: &str,
    chosen: &Option<String>,
    known: impl FnOnce() -> Vec<String>,
) -> Option<String> {
    let name = chosen.as_ref()?;
    let known = known();
    if known.contains(name) {
        return None;
    }
    let known = if known.is_empty() {
        "none".to_owned()
    } else {
        known.join(", ")
    };
    Some(format!(
        "no {kind} is named {name:?}; this machine has: {known}"
    ))
}

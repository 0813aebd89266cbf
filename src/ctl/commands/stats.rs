use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::common::duration;
use crate::common::interrupt::Interrupt;
use crate::common::setting::Value;
use crate::common::stats::{Item, Machine, Selection};
use crate::ctl::flags::{self, LayoutFlags, NamedValue, SharingFlags};
use crate::ctl::screens::{
    ALERT_PRIORITY, Clock, HealthReport, INTERVALS, Locale, Problem, Runner, Screen, Source,
    TIME_LIMIT, Threshold, TimeFormat, unknown_name,
};
use crate::ctl::{Failure, Outcome, Target, output};

/// Show this machine's statistics in rotation, until interrupted
///
/// Each item is a message, so it takes turns with other programs' messages. The command keeps
/// running when the daemon restarts, and never starts the daemon.
#[derive(clap::Args)]
pub struct Args {
    /// What to show, in order, such as cpu,memory [default: all available except date and hostname]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    items: Vec<Item>,
    /// The time between readings
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = interval)]
    interval: Duration,
    /// When an item reaches this threshold, blink it and hide the others, such as temperature=75
    #[arg(long = "alert", value_name = "ITEM=LEVEL", value_delimiter = ',')]
    alerts: Vec<Threshold>,
    /// A strftime pattern for `clock`, such as '%-I:%M %p'
    #[arg(long, value_name = "PATTERN")]
    clock_format: Option<TimeFormat>,
    /// A strftime pattern for `date`, such as '%d.%m.%y'
    #[arg(long, value_name = "PATTERN")]
    date_format: Option<TimeFormat>,
    /// The language of the names of days and months, such as de_DE
    #[arg(long, value_name = "NAME")]
    locale: Option<Locale>,
    /// Use °F for temperatures, including the thresholds of --alert
    #[arg(long)]
    fahrenheit: bool,
    /// A path on the file system that `disk` measures
    #[arg(long, value_name = "PATH", default_value = "/")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|path| path.metadata().map(|_| path)))]
    disk: PathBuf,
    /// The interface for `ip` and `network` [default: those on the local network]
    #[arg(long, value_name = "NAME")]
    interface: Option<String>,
    /// The sensor for `temperature`, by thermal zone type or hwmon name [default: the processor's]
    #[arg(long, value_name = "NAME")]
    sensor: Option<String>,
    /// The prefix of the messages' keys, to keep several `stats` commands apart
    #[arg(long, default_value = "stats")]
    key: String,
    /// Blink these characters of each item, counted from 0, such as 2 for the clock's colon
    #[arg(long, value_name = "LIST", value_parser = flags::parser("blink-characters"))]
    blink_characters: Option<Value>,
    #[command(flatten)]
    sharing: SharingFlags,
    #[command(flatten)]
    layout: LayoutFlags,
}

fn interval(text: &str) -> Result<Duration, String> {
    duration::parse_within(text, INTERVALS)
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let machine = Machine::new(args.selection());
    if let Some(cause) = unknown_name("sensor", &args.sensor, || machine.sensors()) {
        return Err(Failure::new(cause));
    }
    // Only warn, since the interface of a VPN or a USB adapter may appear later.
    if let Some(cause) = unknown_name("interface", &args.interface, || machine.interfaces()) {
        output::note(&format!("carrying on, although {cause}"));
    }
    let mut interrupt = Interrupt::catch()?;
    tokio::select! {
        failure = rotate(&args, target) => failure,
        // The messages end with the connection.
        () = interrupt.wait() => Ok(()),
    }
}

async fn rotate(args: &Args, target: &Target) -> Outcome {
    // The items take turns in order of first posting, so the first readings wait for each other.
    let mut runner = Runner::new(target.connect().await?.auto_start(false), TIME_LIMIT)?;
    runner.load(args.screens(), target).await?;
    let named = args.alerts.iter().map(|it| &it.item).chain(&args.items);
    let mut unreported: HashSet<_> = named.map(Item::to_string).collect();
    loop {
        for HealthReport { screen, problem } in runner.publish().await? {
            let item = screen.trim_start_matches("alert.");
            match problem {
                Some(Problem::Refusal(cause)) => return Err(Failure::new(cause)),
                Some(Problem::Failure(_)) if unreported.remove(item) => output::note(&format!(
                    "skipping {item} until this machine has a reading of it"
                )),
                _ => {}
            }
        }
        let wakeup = runner.wait().await?;
        runner.handle(wakeup).await?;
    }
}

impl Args {
    /// Builds a screen for each item, and a screen of higher priority for each alert.
    fn screens(&self) -> Vec<Screen> {
        let mut items = self.items.clone();
        if items.is_empty() {
            items.extend(Item::value_variants());
            items.retain(|item| !matches!(item, Item::Date | Item::Hostname));
        }
        // Keep only an item's lowest alert, which is raised whenever a higher one is.
        let mut alerts = self.alerts.clone();
        alerts.sort_by(|a, b| a.level.total_cmp(&b.level));
        let items = items.into_iter().map(|item| self.screen(item));
        let alerts = alerts.into_iter().map(|alert| self.alert_screen(alert));
        let mut names = HashSet::new();
        let screens = items.chain(alerts);
        screens.filter(|it| names.insert(it.name.clone())).collect()
    }

    fn screen(&self, item: Item) -> Screen {
        let mut screen = Screen::of_stat(item, &self.key, self.selection(), self.interval);
        screen.locale = self.locale.unwrap_or_default();
        if let (Item::Clock, Some(pattern), _) | (Item::Date, _, Some(pattern)) =
            (item, &self.clock_format, &self.date_format)
        {
            screen.source = Source::Clock(Clock::Custom(pattern.clone().in_locale(screen.locale)));
        }
        for (name, value) in self.settings() {
            flags::replace(&mut screen.settings, name, Some(value));
        }
        screen
    }

    fn alert_screen(&self, threshold: Threshold) -> Screen {
        let mut screen = self.screen(threshold.item);
        let settings = &mut screen.settings;
        let priority = flags::message_options(&*settings).priority.unwrap_or(0);
        let raised = Value::Signed(priority.saturating_add(ALERT_PRIORITY));
        flags::replace(settings, "priority", Some(raised));
        settings.push(("blink", Value::Switch(true)));
        Screen {
            name: format!("alert.{}", threshold.item),
            threshold: Some(threshold),
            ..screen
        }
    }

    fn settings(&self) -> Vec<NamedValue> {
        let mut settings = [&self.sharing.0[..], &self.layout.0].concat();
        let blinking = self.blink_characters.clone();
        settings.extend(blinking.map(|cells| ("blink-characters", cells)));
        settings
    }

    fn selection(&self) -> Selection {
        Selection {
            disk: self.disk.clone(),
            interface: self.interface.clone(),
            sensor: self.sensor.clone(),
            fahrenheit: self.fahrenheit,
        }
    }
}

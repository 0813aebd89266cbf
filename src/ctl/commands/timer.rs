use std::time::Duration;

use tokio::time::{Instant, sleep_until, timeout};

use crate::client::Display;
use crate::common::duration;
use crate::common::interrupt::Interrupt;
use crate::common::setting::Value;
use crate::ctl::capacity::Capacity;
use crate::ctl::flags::{self, LayoutFlags, NamedValue, SharingFlags};
use crate::ctl::publisher::{Address, Notice, Publisher, Update};
use crate::ctl::screens::hours_minutes_seconds;
use crate::ctl::{Failure, Outcome, Target, output, values};

const PRIORITY_HELP: &str = "The highest priority shows in each cell; equal ones take turns";
const SECOND: Duration = Duration::from_secs(1);

/// Count down, and blink at zero
///
/// At zero the command exits with status 0 and leaves the label blinking. It exits with status 1 if
/// it is interrupted, or if its message is withdrawn or replaced.
#[derive(clap::Args)]
#[command(mut_arg("priority", |flag| flag.default_value("10").help(PRIORITY_HELP)))]
pub struct Args {
    /// How long, such as 25m, 1h30m or 4:30
    #[arg(value_parser = length)]
    time: Duration,
    /// Shown before the time where both fit, and alone at zero
    #[arg(allow_hyphen_values = true, value_parser = values::text())]
    label: Option<String>,
    /// How long to blink at zero
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration::parse)]
    ring: Duration,
    /// The message's key [default: timer.PID]
    #[arg(long)]
    key: Option<String>,
    /// The display's brightness while the timer shows; overrides dimming
    #[arg(long, value_name = "PERCENT", value_parser = flags::parser("brightness"))]
    brightness: Option<Value>,
    /// Blink these characters of the countdown, counted from 0, such as 2,5
    #[arg(long, value_name = "LIST", value_parser = flags::parser("blink-characters"))]
    blink_characters: Option<Value>,
    #[command(flatten)]
    sharing: SharingFlags,
    #[command(flatten)]
    layout: LayoutFlags,
}

/// Parses a duration as other flags do, or in the timer's own format, such as `4:30`.
fn length(text: &str) -> Result<Duration, String> {
    let text = match text.split(':').collect::<Vec<_>>()[..] {
        [minutes, seconds] => format!("{minutes}m {seconds}s"),
        [hours, minutes, seconds] => format!("{hours}h {minutes}m {seconds}s"),
        _ => text.to_owned(),
    };
    duration::parse(&text)
}

fn is_unit_of_time(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && duration::parse(&format!("0{word}")).is_ok()
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let end = Instant::now() + args.time;
    if let Some(unit) = args.label.as_ref().filter(|it| is_unit_of_time(it)) {
        output::note(&format!(
            "{unit:?} is used as the label; for a unit, write 5{unit}"
        ));
    }
    let client = target.connect_long_running().await?;
    let display = target.display_on(&client).await?;
    let mut publisher = Publisher::new(client);
    publisher.follow(&display).await?;
    let own_key = || format!("timer.{}", std::process::id());
    let address = Address::message(display.name(), &args.key.clone().unwrap_or_else(own_key));

    let mut interrupt = Interrupt::catch_also(&[], 1)?;
    tokio::select! {
        counted = count_down(&args, end, &display, &address, &mut publisher) => counted?,
        () = interrupt.wait() => {
            // If the daemon does not answer, the message still ends with the connection.
            let _ = timeout(SECOND, publisher.finish()).await;
            return Err(Failure::new("the timer was interrupted"));
        }
    }
    if !args.ring.is_zero() {
        publisher.queue_if_changed(args.ringing(&address));
    }
    publisher.finish().await?;
    check_accepted(&mut publisher)
}

async fn count_down(
    args: &Args,
    end: Instant,
    display: &Display,
    address: &Address,
    publisher: &mut Publisher,
) -> Outcome {
    let mut capacity = Capacity::of(&display.properties().await?);
    loop {
        let left = end.saturating_duration_since(Instant::now());
        let seconds = left.as_nanos().div_ceil(SECOND.as_nanos()) as u32;
        if seconds == 0 {
            return Ok(());
        }
        publisher.queue_if_changed(args.counting(seconds, capacity, address));
        publisher.send_and_flush().await?;
        check_accepted(publisher)?;
        tokio::select! {
            biased;
            notices = publisher.notices() => {
                let is_resized = notices.iter().any(Notice::changes_hardware);
                publisher.handle(notices).await?;
                if !publisher.owns(address) {
                    return Err(Failure::new("the timer was withdrawn or replaced"));
                }
                if is_resized {
                    capacity = display.properties().await.map_or(capacity, |it| Capacity::of(&it));
                }
            }
            () = sleep_until(end - SECOND * (seconds - 1)) => {}
        }
    }
}

fn check_accepted(publisher: &mut Publisher) -> Outcome {
    let rejection = publisher.take_rejections().pop();
    rejection.map_or(Ok(()), |rejection| Err(Failure::new(rejection.cause)))
}

impl Args {
    fn counting(&self, seconds: u32, capacity: Capacity, address: &Address) -> Update {
        let mut settings = self.settings();
        settings.push(("until-disconnect", Value::Switch(true)));
        let blinking = self.blink_characters.clone();
        settings.extend(blinking.map(|cells| ("blink-characters", cells)));
        let capacity = capacity.for_message(&settings);
        message(
            address,
            time_text(seconds, self.label(), capacity),
            settings,
        )
    }

    /// The blinking message for zero, which outlives the command.
    fn ringing(&self, address: &Address) -> Update {
        let mut settings = self.settings();
        let milliseconds = self.ring.as_millis().max(1) as u32;
        settings.push(("timeout", Value::Unsigned(milliseconds)));
        settings.push(("blink", Value::Switch(true)));
        message(address, self.label().unwrap_or("0:00").into(), settings)
    }

    fn label(&self) -> Option<&str> {
        self.label.as_deref().filter(|it| !it.trim().is_empty())
    }

    fn settings(&self) -> Vec<NamedValue> {
        let mut settings = [&self.sharing.0[..], &self.layout.0].concat();
        settings.extend(self.brightness.clone().map(|it| ("brightness", it)));
        settings
    }
}

fn message(address: &Address, text: String, settings: Vec<NamedValue>) -> Update {
    Update {
        address: address.clone(),
        text,
        settings,
        ..Update::default()
    }
}

fn time_text(seconds: u32, label: Option<&str>, capacity: Capacity) -> String {
    let time = match seconds {
        0..3600 => format!("{}:{:02}", seconds / 60, seconds % 60),
        _ => hours_minutes_seconds(seconds.into()),
    };
    let both = label.map(|label| format!("{label} {time}"));
    both.filter(|both| capacity.charset.fits(both, capacity.cells))
        .unwrap_or(time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_label_shows_where_both_fit() {
        let texts = [3600, 3599, 600, 599, 1]
            .map(|seconds| time_text(seconds, Some("Tea"), Capacity::default()));
        assert_eq!(texts, ["1:00:00", "59:59", "10:00", "Tea 9:59", "Tea 0:01"]);
    }

    #[test]
    fn a_time_may_be_written_as_it_shows() {
        let seconds = ["25m", "25:00", "1:00:05", "90"].map(|it| length(it).unwrap().as_secs());
        assert_eq!(seconds, [1500, 1500, 3605, 90]);
        assert!(length("4:").is_err() && length("1:2:3:4").is_err());
    }
}

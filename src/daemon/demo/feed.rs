//! The demo's client. It rotates a clock, system statistics and a bar, with an occasional alert.

use std::time::{Duration, Instant};

use tokio::time::MissedTickBehavior;
use tracing::warn;

use crate::client::{self, Align, Client, MessageOptions, Transition};
use crate::common::stats::{Charset, Item, Machine, Selection};

const ITEMS: [Item; 3] = [Item::Cpu, Item::Memory, Item::Sparkline];
const DWELL: Duration = Duration::from_secs(2);
/// In seconds.
const ALERT_EVERY: u64 = 28;
const FIRST_ALERT: u64 = 14;

/// Never returns, even on an error: the demo's other display is still usable without this client.
pub async fn run(bus: client::Bus) {
    if let Err(error) = feed(bus).await {
        warn!("the demo's statistics have stopped: {error}");
    }
    std::future::pending().await
}

async fn feed(bus: client::Bus) -> client::Result<()> {
    let display = Client::connect(bus).await?.display("stats").await?;
    let width = display.properties().await?.characters as usize;
    let message = MessageOptions::new().until_disconnect(true).dwell(DWELL);
    let figure = message.clone().transition(Transition::Roll);
    let ticking = figure.clone().dwell(2 * DWELL);
    let clock = ticking.clone().align(Align::Center);
    let alert = message.priority(10).blink(true).timeout(DWELL);

    // CPU load is the difference between two samples, and `Machine::new` takes the first.
    let mut machine = Machine::new(Selection::default());
    tokio::time::sleep(Duration::from_millis(200)).await;
    let mut seconds = tokio::time::interval(Duration::from_secs(1));
    seconds.set_missed_tick_behavior(MissedTickBehavior::Skip);
    for second in 0.. {
        seconds.tick().await;
        let time = chrono::Local::now().format("%T").to_string();
        display.post("clock", &time, &clock).await?;

        let percent = (second % 11 * 10) as f64;
        let bar = ticking.clone().progress(percent);
        display.post("bar", &format!("{percent:3}%"), &bar).await?;

        machine.sample(Instant::now());
        for item in ITEMS {
            if let Some(reading) = machine.read(item) {
                let text = reading.fit(width, Charset::Full);
                display.post(&item.to_string(), &text, &figure).await?;
            }
        }
        if second % ALERT_EVERY == FIRST_ALERT {
            display.post("alert", "DEMO ALERT", &alert).await?;
        }
    }
    Ok(())
}

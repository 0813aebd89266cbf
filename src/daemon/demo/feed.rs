//! The demo's client: this machine's figures in rotation, and now and then an alert.

use std::time::{Duration, Instant};

use tracing::warn;

use crate::client::{self, Client, MessageOptions};
use crate::common::stats::{Charset, Item, Machine, Sources};

const ITEMS: [Item; 3] = [Item::Cpu, Item::Memory, Item::Sparkline];
const DWELL: Duration = Duration::from_secs(2);
/// In seconds.
const ALERT_EVERY: u64 = 20;
const FIRST_ALERT: u64 = 7;

/// Never returns: without its figures, the demo still has a display to play with.
pub async fn run(bus: client::Bus) {
    if let Err(error) = feed(bus).await {
        warn!("the demo's statistics have stopped: {error}");
    }
    std::future::pending().await
}

async fn feed(bus: client::Bus) -> client::Result<()> {
    let display = Client::connect(bus).await?.display("stats").await?;
    let width = display.properties().await?.characters as usize;
    let in_rotation = MessageOptions::new().until_disconnect(true).dwell(DWELL);
    let alert = MessageOptions::new()
        .until_disconnect(true)
        .priority(10)
        .blink(true)
        .timeout(DWELL);
    // The processor's load is the difference between two samples, and this takes the first.
    let mut machine = Machine::new(Sources::default());
    tokio::time::sleep(Duration::from_millis(200)).await;
    for second in 0.. {
        machine.sample(Instant::now());
        for item in ITEMS {
            if let Some(reading) = machine.read(item) {
                display
                    .post(
                        &item.to_string(),
                        &reading.fit(width, Charset::Full),
                        &in_rotation,
                    )
                    .await?;
            }
        }
        if second % ALERT_EVERY == FIRST_ALERT {
            display.post("alert", "DEMO ALERT", &alert).await?;
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    Ok(())
}

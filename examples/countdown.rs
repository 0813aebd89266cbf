//! A kitchen timer that shares the display with whatever else is on it.
//!
//!     cargo run --example countdown -- 90

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use dotmatrixd::client::{Align, Bus, Client, Event, MessageOptions};

const KEY: &str = "countdown";

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let Some(Ok(seconds)) = std::env::args().nth(1).map(|word| word.parse()) else {
        eprintln!("usage: countdown SECONDS");
        return ExitCode::from(2);
    };
    if let Err(error) = count_down(seconds).await {
        eprintln!("countdown: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

async fn count_down(seconds: u32) -> Result<(), Box<dyn Error>> {
    let display = Client::connect(Bus::Any).await?.default_display().await?;
    // If this program is interrupted, the daemon takes the message down.
    let options = MessageOptions::new()
        .priority(10)
        .align(Align::Center)
        .until_disconnect(true);

    let mut clock = tokio::time::interval(Duration::from_secs(1));
    clock.tick().await;
    for left in (1..=seconds).rev() {
        let text = format!("{}:{:02}", left / 60, left % 60);
        display.post(KEY, &text, &options).await?;
        clock.tick().await;
    }

    let mut events = display.events().await?;
    let alarm = options.blink(true).timeout(Duration::from_secs(3));
    display.post(KEY, "Done", &alarm).await?;
    loop {
        match events.next().await? {
            Event::MessageEnded { key, reason, .. } if key == KEY => {
                println!("The alarm has ended: {reason}.");
                return Ok(());
            }
            Event::DaemonStopped => return Err("dotmatrixd has stopped".into()),
            _ => {}
        }
    }
}

//! What is showing, in the formats of status bars.
//!
//! A text may come from the network, and bars obey commands in what they read. So each format
//! escapes whatever its bars would interpret.

use html_escape::encode_text;
use serde_json::json;

use crate::common::interrupt::Interrupt;
use crate::ctl::monitor::Monitor;
use crate::ctl::summary::Summary;
use crate::ctl::{Outcome, Target, output};

/// Formats a summary for one kind of bar.
pub type Bar = fn(&Summary) -> String;

/// In polybar and lemonbar, `%{` begins a command.
pub fn text(summary: &Summary) -> String {
    summary.showing.replace("%{", "% {")
}

pub fn waybar(summary: &Summary) -> String {
    let module = json!({
        "text": encode_text(&summary.showing),
        "tooltip": summary.tooltip(),
        "percentage": summary.brightness.round() as u32,
        "class": summary.condition.word(),
    });
    module.to_string()
}

pub fn genmon(summary: &Summary) -> String {
    let (text, tooltip) = (encode_text(&summary.showing), summary.tooltip());
    format!("<txt>{text}</txt>\n<tool>{tooltip}</tool>")
}

pub async fn run(bar: Bar, once: bool, target: &Target) -> Outcome {
    let mut interrupt = Interrupt::catch()?;
    tokio::select! {
        outcome = print(bar, once, Monitor::start(target, None)) => outcome,
        () = interrupt.wait() => Ok(()),
        () = output::closed() => Ok(()),
    }
}

async fn print(bar: Bar, once: bool, mut monitor: Monitor) -> Outcome {
    let (mut printed, mut absence) = (None, None);
    loop {
        let observation = monitor.next().await;
        let line = bar(&observation.summary()) + "\n";
        output::note_if_new(&mut absence, observation.display.err());
        if printed.replace(line.clone()).as_ref() != Some(&line) {
            output::interruptibly(move || output::write(line.as_bytes())).await?;
        }
        if once {
            return Ok(());
        }
    }
}

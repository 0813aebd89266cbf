//! The sources `command` and `follow`.

use std::time::{Duration, Instant};

use super::super::engine::ReadEvent;
use super::super::reading::SourceReading;
use super::shell::{CHUNK_PAUSE, Process};
use super::{EventSender, output_of};
use crate::common::duration;
use crate::ctl::lines::{BlankLines, MAX_RECORD_BYTES, Record, Records, Transcoder, Unreadable};

/// Reads all that the command writes.
pub async fn read_all(
    process: &mut Process,
    time_limit: Duration,
) -> Result<SourceReading, String> {
    let read = async {
        let mut output = Vec::new();
        while let Some(bytes) = process.output().await {
            output.extend(bytes);
            if output.len() > MAX_RECORD_BYTES {
                return Err(cannot_read(Unreadable::TooLong));
            }
        }
        process.succeeded().await.map(|()| output_of(&output))
    };
    let result = tokio::time::timeout(time_limit, read).await;
    result.unwrap_or_else(|_| {
        let limit = duration::describe(time_limit);
        Err(process.explain(&format!("exceeded its time-limit of {limit}")))
    })
}

/// Sends each line or JSON object as a reading when it arrives, until the command ends.
pub async fn follow(process: &mut Process, events: &EventSender) {
    let (mut transcoder, mut records) = (Transcoder::default(), Records::default());
    let mut blanks = BlankLines::default();
    while let Some(bytes) = process.output().await {
        if let Some(event) = latest(records.push(&transcoder.push(&bytes)), &mut blanks) {
            events.send(event).await;
        }
        tokio::time::sleep(CHUNK_PAUSE).await;
    }
    let last = match process.succeeded().await {
        Ok(()) => latest(records.finish(), &mut blanks),
        Err(cause) => Some(ReadEvent::Failure(cause)),
    };
    if let Some(event) = last {
        events.send(event).await;
    }
}

/// Converts only the last of the records that arrived together, as the others would not be seen.
fn latest(records: Vec<Record>, blanks: &mut BlankLines) -> Option<ReadEvent> {
    let now = Instant::now();
    let texts = records.into_iter().map(|record| record.text);
    let counts = |text: &Result<String, Unreadable>| {
        !blanks.is_padding(text.as_deref().unwrap_or("unreadable"), now)
    };
    Some(
        match texts.filter(counts).last()?.as_deref().map(str::trim) {
            Ok("") => ReadEvent::Reading(SourceReading::Hidden),
            Ok(text) => ReadEvent::Reading(SourceReading::Output(text.to_owned())),
            Err(&unreadable) => ReadEvent::Failure(cannot_read(unreadable)),
        },
    )
}

fn cannot_read(unreadable: Unreadable) -> String {
    format!("cannot read the command's output: {unreadable}")
}

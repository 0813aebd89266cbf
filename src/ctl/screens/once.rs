use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::timeout;

use super::clock::Now;
use super::engine::ReadEvent;
use super::reading::SourceReading;
use super::screen::{Screen, Source};
use super::sources::Readers;
use crate::common::duration;

/// The first reading of each screen, or the cause of its failure.
pub async fn read_once(screens: &[Screen]) -> Vec<Result<SourceReading, String>> {
    join_all(screens.iter().map(|screen| read(&screen.source))).await
}

async fn read(source: &Source) -> Result<SourceReading, String> {
    let max_wait = match source {
        Source::None => return Ok(SourceReading::Text(String::new())),
        Source::Clock(clock) => return Ok(clock.read(&Now::at(Duration::ZERO))),
        Source::Follow { time_limit, .. } => *time_limit,
        // A polled read enforces its own time limit.
        Source::Polled { .. } => Duration::MAX,
    };
    let mut readers = Readers::new();
    readers.start(0, source);
    let events = timeout(max_wait, readers.events()).await;
    readers.stop().await;
    match events.map(|events| events.into_iter().next()) {
        Ok(Some((_, ReadEvent::Reading(reading)))) => Ok(reading),
        Ok(Some((_, ReadEvent::Failure(cause)))) => Err(cause),
        Ok(_) => Err("the command ended without a line".into()),
        Err(_) => Err(format!(
            "the command wrote no line within its time-limit of {}",
            duration::describe(max_wait)
        )),
    }
}

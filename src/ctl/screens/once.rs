//! Reading each source once, for `screens --once`.

use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::timeout;

use super::clock::Now;
use super::engine::Answer;
use super::reading::Reading;
use super::screen::{Screen, Source};
use super::sources::Readers;
use crate::common::duration;

/// The first reading of each screen, or the cause of its failure.
pub async fn read_once(screens: &[Screen]) -> Vec<Result<Reading, String>> {
    join_all(screens.iter().map(|screen| read(&screen.source))).await
}

async fn read(source: &Source) -> Result<Reading, String> {
    let patience = match source {
        Source::None => return Ok(Reading::Text(String::new())),
        Source::Clock(clock) => return Ok(clock.read(&Now::at(Duration::ZERO))),
        Source::Follow { time_limit, .. } => *time_limit,
        // The read keeps its own limit.
        Source::Polled { .. } => Duration::MAX,
    };
    let mut readers = Readers::new();
    readers.start(0, source);
    let answers = timeout(patience, readers.answers()).await;
    readers.stop().await;
    match answers.map(|answers| answers.into_iter().next()) {
        Ok(Some((_, Answer::Reading(reading)))) => Ok(reading),
        Ok(Some((_, Answer::Failure(cause)))) => Err(cause),
        Ok(_) => Err("the command ended without a line".into()),
        Err(_) => Err(format!(
            "the command wrote no line within its time-limit of {}",
            duration::describe(patience)
        )),
    }
}

//! The sources `command` and `follow`.

use std::time::{Duration, Instant};

use super::super::engine::Answer;
use super::super::reading::Reading;
use super::shell::{BREATHER, Run};
use super::{Answers, output_of};
use crate::common::duration;
use crate::ctl::lines::{BlankLines, MAX_RECORD_BYTES, Record, Records, Transcoder, Unreadable};

/// Reads all that the command writes.
pub async fn read_all(run: &mut Run, time_limit: Duration) -> Result<Reading, String> {
    let read = async {
        let mut output = Vec::new();
        while let Some(bytes) = run.output().await {
            output.extend(bytes);
            if output.len() > MAX_RECORD_BYTES {
                return Err(cannot_read(Unreadable::TooLong));
            }
        }
        run.succeeded().await.map(|()| output_of(&output))
    };
    let result = tokio::time::timeout(time_limit, read).await;
    result.unwrap_or_else(|_| {
        let limit = duration::describe(time_limit);
        Err(run.explain(&format!("outlasted its time-limit of {limit}")))
    })
}

/// Answers with each line or object as it comes, until the command ends.
pub async fn follow(run: &mut Run, answers: &Answers) {
    let (mut transcoder, mut records) = (Transcoder::default(), Records::default());
    let mut blanks = BlankLines::default();
    while let Some(bytes) = run.output().await {
        if let Some(answer) = latest(records.push(&transcoder.push(&bytes)), &mut blanks) {
            answers.send(answer).await;
        }
        tokio::time::sleep(BREATHER).await;
    }
    let last = match run.succeeded().await {
        Ok(()) => latest(records.finish(), &mut blanks),
        Err(cause) => Some(Answer::Failure(cause)),
    };
    if let Some(answer) = last {
        answers.send(answer).await;
    }
}

/// Of the records that arrive together, only the last would be seen.
fn latest(records: Vec<Record>, blanks: &mut BlankLines) -> Option<Answer> {
    let now = Instant::now();
    let texts = records.into_iter().map(|record| record.text);
    let counts = |text: &Result<String, Unreadable>| {
        !blanks.is_padding(text.as_deref().unwrap_or("unreadable"), now)
    };
    Some(
        match texts.filter(counts).last()?.as_deref().map(str::trim) {
            Ok("") => Answer::Reading(Reading::Hidden),
            Ok(text) => Answer::Reading(Reading::Output(text.to_owned())),
            Err(&unreadable) => Answer::Failure(cannot_read(unreadable)),
        },
    )
}

fn cannot_read(unreadable: Unreadable) -> String {
    format!("cannot read the command's output: {unreadable}")
}

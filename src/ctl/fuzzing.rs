//! Entry points through which `fuzz/` reaches the parsers of `dotmatrixctl`.

use clap::Parser;

use super::Cli;
use super::capacity::Capacity;
use super::commands::pipe::json::JsonReader;
use super::commands::pipe::mqtt::Topics;
use super::flags::message_options;
use super::lines::{MAX_RECORD_BYTES, Records, TerminalLine, Transcoder};
use super::markup::Markup;
use super::publisher::Update;
use super::screens::{self, Now, Source, SourceReading};
use crate::common::setting::MAX_TEXT_BYTES;

/// A command line with one argument on each line.
pub fn arguments(text: &str) {
    Cli::try_parse_from(["dotmatrixctl"].into_iter().chain(text.lines())).ok();
}

pub fn lines(input: &[u8]) {
    let mut line = TerminalLine::default();
    // Repeated, so that short inputs reach the limit too.
    let input = Transcoder::default().push(input);
    let bytes = input.iter().cycle().take(5000);
    let texts: Vec<String> = bytes.filter_map(|&byte| line.push(byte)).collect();
    for text in texts.into_iter().chain(line.finish()) {
        assert!(text.len() <= MAX_TEXT_BYTES);
        assert!(!text.contains(['\n', '\r', '\0', '\x08', '\x1b']));
    }
}

/// Checks that a valid line is accepted, whatever input came before it.
pub fn json(input: &[u8], is_mqtt: bool) {
    let mut defaults = Update::default();
    defaults.address.display = "main".into();
    let (mut reader, mut topics) = (
        JsonReader::new(defaults, Markup::default()),
        Topics::default(),
    );
    let last = b"\n{\"text\": \"last\", \"topic\": \"t\", \"payload\": \"last\"}\n";
    let mut updates = Vec::new();
    for record in Records::default().push(&[&Transcoder::default().push(input)[..], last].concat())
    {
        // One byte of Windows-1252 may become three in UTF-8.
        assert!(
            record
                .text
                .iter()
                .all(|it| it.len() <= 3 * MAX_RECORD_BYTES)
        );
        updates.extend(reader.read(record, |reader, object| match is_mqtt {
            true => topics.updates(reader, object),
            false => reader.updates(object, None),
        }));
    }
    for update in &updates {
        assert!(update.text.len() <= MAX_TEXT_BYTES && !update.text.contains('\0'));
        assert!(update.address.key().is_none_or(|key| !key.contains('\0')));
        if !update.has("powered") {
            let options = message_options(&update.settings).encode();
            assert_eq!(options.map(|o| o.len()).ok(), Some(update.settings.len()));
        }
    }
    assert!(updates.last().is_some_and(|update| update.text == "last"));
}

pub fn markup(text: &str) {
    let strip = |markup: &str| Markup { is_on: true }.apply(markup.to_owned());
    assert!(!strip(&text.replace('\0', "")).contains('\0'));
    assert_eq!(
        strip(&text.replace('&', "&amp;").replace('<', "&lt;")),
        text
    );
}

/// Parses a screens file, and renders sample readings. Reads no file and runs no command.
pub fn screens(text: &str) {
    let outputs = ["21.5", "Offline", r#"{"a": [1, null, {"b": "2"}]}"#];
    for screen in screens::file::parse(text, "fuzz".as_ref(), "screens").unwrap_or_default() {
        let options = message_options(&screen.settings).encode();
        assert_eq!(options.map(|o| o.len()).ok(), Some(screen.settings.len()));
        let readings = match &screen.source {
            Source::Clock(clock) => vec![clock.read(&Now::at(Default::default()))],
            _ => outputs
                .map(|output| SourceReading::Output(output.into()))
                .into(),
        };
        for reading in readings {
            if let Ok(Some(content)) = screen.content(&reading, Capacity::default()) {
                assert!(content.text.len() <= MAX_TEXT_BYTES && !content.text.contains('\0'));
                assert!((0.0..=100.0).contains(&content.progress.unwrap_or(0.0)));
            }
        }
    }
}

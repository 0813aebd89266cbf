use anstyle::{AnsiColor, Style};
use serde_json::{Value, json};
use zbus::Variant;

use crate::client::{self, Display, Message, Properties, State};
use crate::common::setting::{OPTIONS, PROPERTIES, Setting};
use crate::common::variant;
use crate::ctl::appearance::geometry;
use crate::ctl::levels::limit;
use crate::ctl::output::{self, printable};
use crate::ctl::{Outcome, Target};

/// Describe every display, or the one named
#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON object with a `displays` list
    #[arg(long)]
    json: bool,
}

pub async fn run(args: Args, target: &Target) -> Outcome {
    let client = target.connect().await?;
    let displays = match target.display {
        Some(_) => vec![target.display_on(&client).await?],
        None => client.displays().await?,
    };
    let mut reports = Vec::new();
    for display in &displays {
        reports.push(DisplayStatus::gather(display).await?);
    }
    let version = client.version().await?;
    if args.json {
        let displays: Vec<_> = reports.iter().map(DisplayStatus::json).collect();
        return output::say(&json_text(
            &json!({"version": version, "displays": displays}),
        ));
    }
    output::say(&format!(
        "dotmatrixd {} on {}",
        printable(&version),
        client.bus()
    ))?;
    for report in &reports {
        output::say(&format!("\n{}", report.lines().join("\n")))?;
    }
    Ok(())
}

struct DisplayStatus {
    properties: Properties,
    shown: String,
    messages: Vec<Message>,
    statistics: Value,
}

impl DisplayStatus {
    async fn gather(display: &Display) -> client::Result<Self> {
        Ok(Self {
            properties: display.properties().await?,
            shown: display.shown_text().await?,
            messages: display.messages().await?,
            statistics: json!(display.statistics().await?),
        })
    }

    fn lines(&self) -> Vec<String> {
        let display = &self.properties;
        let bold = Style::new().bold();
        let colour = match display.state {
            State::Ok => AnsiColor::Green.on_default(),
            State::Failed => AnsiColor::Red.on_default().bold(),
            _ => AnsiColor::Yellow.on_default(),
        };
        let mut lines = vec![format!(
            "{colour}●{colour:#} {bold}{}{bold:#}",
            printable(&display.name)
        )];
        let mut field = |label: &str, values: Vec<String>| {
            let labels = [format!("{label}:")]
                .into_iter()
                .chain(std::iter::repeat(String::new()));
            lines.extend(
                labels
                    .zip(values)
                    .map(|(label, value)| format!("{label:>13} {value}")),
            );
        };

        let size = geometry(display).describe(display.characters as usize);
        let emulated = display.emulated.then(|| "emulated".into());
        field(
            "Parts",
            vec![annotate(parts(display), [Some(size), emulated])],
        );
        let state = format!("{colour}{}{colour:#}", printable(display.state.as_str()));
        let modes = [
            (!display.powered, "powered down"),
            (display.lamp_test, "lamp test"),
        ];
        field(
            "State",
            vec![annotate(
                state,
                modes.map(|(on, mode)| on.then(|| mode.into())),
            )],
        );
        field("Error", display.error.lines().map(printable).collect());
        field("In view", vec![quoted(&self.shown)]);
        let blinks = display.blink || !display.blink_characters.is_empty();
        field(
            "Text",
            vec![annotate(
                quoted(&display.text),
                [blinks.then(|| "blinking".into())],
            )],
        );
        let (asked, level, cap) = (
            display.brightness,
            display.effective_brightness,
            display.max_brightness,
        );
        let limits = [
            (level != asked).then(|| format!("{level}% in force")),
            (cap < 100.0).then(|| format!("at most {cap}%")),
            limit(display),
        ];
        field("Brightness", vec![annotate(format!("{asked}%"), limits)]);
        let sensor = display.light_sensor_error.lines();
        field(
            "Light sensor",
            sensor
                .map(|it| format!("not working: {}", printable(it)))
                .collect(),
        );
        field("Messages", message_lines(&self.messages));
        lines
    }

    fn json(&self) -> Value {
        let display = &self.properties;
        let mut report = json!({
            "name": display.name,
            "parts": display.parts,
            "characters": display.characters,
            "rows": display.rows,
            "cell_columns": display.cell_columns,
            "continuous": display.continuous,
            "colors": display.colors,
            "emulated": display.emulated,
            "state": display.state.as_str(),
            "error": display.error,
            "showing": display.showing,
            "shown_text": self.shown,
            "effective_brightness": display.effective_brightness,
            "max_brightness": display.max_brightness,
            "brightness_limit": display.brightness_limit,
            "brightness_limit_cause": display.brightness_limit_cause,
            "light_sensor_error": display.light_sensor_error,
            "brightness_levels": display.brightness_levels,
            "messages": self.messages.iter().map(message_json).collect::<Value>(),
            "statistics": self.statistics,
        });
        add_settings(&mut report, PROPERTIES.iter().zip(display.settings()));
        report
    }
}

/// Lists the part numbers from the left, with repeats collapsed, as in `2 × SCD5583A`.
pub fn parts(display: &Properties) -> String {
    let runs = display
        .parts
        .chunk_by(PartialEq::eq)
        .map(|run| match run.len() {
            1 => printable(&run[0]),
            count => format!("{count} × {}", printable(&run[0])),
        });
    runs.collect::<Vec<_>>().join(", ")
}

fn message_lines(messages: &[Message]) -> Vec<String> {
    if messages.is_empty() {
        return vec!["none".into()];
    }
    let keys: Vec<_> = messages.iter().map(|m| printable(&m.key)).collect();
    let column = keys
        .iter()
        .map(|key| key.chars().count())
        .max()
        .unwrap_or(0);
    let line = |(message, key): (&Message, &String)| {
        let options = &message.options;
        let content = options
            .frame
            .as_ref()
            .map_or_else(|| quoted(&message.text), |_| "dots".into());
        let timeout = options.timeout.filter(|timeout| !timeout.is_zero());
        let remarks = [
            message.visible.then(|| "showing".into()),
            options
                .priority
                .filter(|&p| p != 0)
                .map(|p| format!("priority {p}")),
            options
                .order
                .filter(|&order| order != 0)
                .map(|order| format!("order {order}")),
            options
                .start
                .filter(|&cell| cell != 0)
                .map(|cell| format!("from cell {cell}")),
            options
                .blink
                .filter(|&blink| blink)
                .map(|_| "blinking".into()),
            options
                .progress
                .map(|percent| format!("progress {percent}%")),
            timeout.map(|time| format!("timeout {}", humantime::format_duration(time))),
        ];
        annotate(format!("{key:column$}  {content}"), remarks)
    };
    messages.iter().zip(&keys).map(line).collect()
}

fn message_json(message: &Message) -> Value {
    let mut report = json!({"key": message.key, "text": message.text, "visible": message.visible});
    let mut options = message.options.clone().encode().unwrap_or_default();
    let options = OPTIONS
        .iter()
        .map(|option| (option, options.remove(option.name)));
    add_settings(&mut report, options);
    report
}

/// A setting without a value is `null`.
fn add_settings<'a>(
    report: &mut Value,
    settings: impl Iterator<Item = (&'a Setting, Option<Variant<'a>>)>,
) {
    for (setting, value) in settings {
        let value = value.and_then(|value| variant::decode(&setting.kind, "", &value).ok());
        report[setting.name_with_unit().replace('-', "_")] = json!(value);
    }
}

/// Also escapes the characters above U+0020 that terminals interpret, which JSON leaves alone.
fn json_text(value: &Value) -> String {
    let escape = |character: char| match character {
        '\n' => character.to_string(),
        _ if output::is_terminal_control(character) => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("{value:#}").chars().map(escape).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text))
}

fn annotate<const N: usize>(value: String, remarks: [Option<String>; N]) -> String {
    let remarks: Vec<_> = remarks.into_iter().flatten().collect();
    if remarks.is_empty() {
        return value;
    }
    format!("{value} ({})", remarks.join(", "))
}

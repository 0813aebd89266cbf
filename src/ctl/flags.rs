//! The command-line flags for settings, generated from the settings table.

use std::collections::HashMap;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};
use zbus::OwnedVariant;

use super::values;
use crate::client::{self, Display, MessageOptions, PropertyChanges};
use crate::common::setting::{Kind, OPTIONS, Options, PROPERTIES, Place, Property, Setting, Value};
use crate::common::{duration, variant};

/// A setting's name, and the value that the user gave it.
pub type NamedValue = (&'static str, Value);

macro_rules! groups {
    ($($(#[$doc:meta])* $group:ident,)+) => {$(
        $(#[$doc])*
        pub struct $group(pub Vec<NamedValue>);

        impl clap::Args for $group {
            fn augment_args(command: Command) -> Command {
                add_flags(command, stringify!($group), Place::$group)
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }

        impl clap::FromArgMatches for $group {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(Self(read_flags(matches, Place::$group)))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                Self::from_arg_matches(matches).map(|new| *self = new)
            }
        }
    )+};
}

groups! {
    /// How a text is laid out.
    LayoutFlags,
    /// How a message shares the display with others.
    SharingFlags,
    /// When a message ends, and how it attracts attention.
    PostFlags,
}

/// Converts values to a message's options. If a name occurs twice, the later value wins.
pub fn message_options<'a>(given: impl IntoIterator<Item = &'a NamedValue>) -> MessageOptions {
    let entry = |(name, value): &NamedValue| {
        let variant = variant::encode(value.clone());
        Some(((*name).to_owned(), variant.try_into().ok()?))
    };
    MessageOptions::decode(&mut given.into_iter().filter_map(entry).collect())
}

/// Sets these properties of the display: all of them, or none if any is rejected.
pub async fn set_properties(display: &Display, given: &[NamedValue]) -> client::Result<()> {
    let entry = |(name, value): &NamedValue| {
        let index = PROPERTIES.iter().position(|it| it.name == *name)?;
        let variant = variant::encode(value.clone()).try_into().ok()?;
        Some((Property::NAMES[index].to_owned(), variant))
    };
    let changes = PropertyChanges::decode(&mut given.iter().filter_map(entry).collect());
    display.set_properties(&changes).await
}

/// Converts properties keyed by their D-Bus names to settings, skipping read-only ones.
pub fn from_properties(values: &HashMap<String, OwnedVariant>) -> Vec<NamedValue> {
    let given = |(setting, name): (&Setting, &&str)| {
        let value = variant::decode(&setting.kind, name, values.get(*name)?).ok()?;
        Some((setting.name, value))
    };
    let properties = PROPERTIES.iter().zip(Property::NAMES);
    properties.filter_map(given).collect()
}

/// Replaces a setting's value, or removes the setting if `value` is `None`.
pub fn replace(settings: &mut Vec<NamedValue>, name: &'static str, value: Option<Value>) {
    settings.retain(|(other, _)| *other != name);
    settings.extend(value.map(|value| (name, value)));
}

/// Parses a value as it is typed after the setting's flag.
pub fn parse(kind: &Kind, typed: &str) -> Result<Value, String> {
    let whole = |range: &str| format!("expected a whole number from {range}");
    match kind {
        Kind::Switch => typed
            .parse()
            .map(Value::Switch)
            .map_err(|_| "expected true or false".to_owned()),
        Kind::Keyword(words) if !words.contains(&typed) => {
            Err(format!("expected one of {}", words.join(", ")))
        }
        Kind::Text | Kind::Keyword(_) => Ok(Value::Text(typed.to_owned())),
        Kind::Percent => values::percent(typed).map(Value::Number),
        Kind::Number(range, _) => values::number(typed, range.clone()).map(Value::Number),
        Kind::Integer => typed
            .parse()
            .map(Value::Signed)
            .map_err(|_| whole(&format!("{} to {}", i32::MIN, i32::MAX))),
        Kind::Count(range) => {
            let count = typed.parse().ok().filter(|count| range.contains(count));
            count
                .map(Value::Unsigned)
                .ok_or_else(|| whole(&format!("{} to {}", range.start(), range.end())))
        }
        Kind::Time(range) => duration::parse_millis(typed, range).map(Value::Unsigned),
        Kind::Positions => {
            let cells: Result<_, _> = typed.split(',').map(str::parse).collect();
            cells
                .map(Value::Positions)
                .map_err(|_| "expected cells counted from 0, such as 2,5".to_owned())
        }
        Kind::Dots => values::hex(typed).map(Value::Bytes),
    }
}

/// Returns a clap value parser for the named setting.
pub fn parser(name: &'static str) -> impl TypedValueParser<Value = Value> {
    move |typed: &str| {
        let setting = Setting::find(OPTIONS, name).or(Setting::find(PROPERTIES, name));
        parse(&setting.ok_or("there is no such setting")?.kind, typed)
    }
}

fn add_flags(command: Command, group: &'static str, place: Place) -> Command {
    let options = Options::default().values().zip(Options::HELP);
    let flags = options
        .filter(|((option, _), _)| option.places.contains(&place))
        .map(|((option, default), about)| flag(option, about, default).group(group));
    command
        .group(ArgGroup::new(group).multiple(true))
        .args(flags)
}

fn flag(option: &'static Setting, about: &str, default: Option<Value>) -> Arg {
    let remark = match (&option.kind, default) {
        (Kind::Number(range, _), _) => format!(", from {} to {}", range.start(), range.end()),
        (Kind::Positions, _) => ", such as 2,5".to_owned(),
        (Kind::Time(_), Some(Value::Unsigned(ms))) => {
            format!(
                " [default: {}]",
                duration::describe(Duration::from_millis(ms.into()))
            )
        }
        (_, Some(Value::Signed(number))) => format!(" [default: {number}]"),
        (_, Some(Value::Unsigned(number))) => format!(" [default: {number}]"),
        _ => String::new(),
    };
    let about = about.trim().trim_end_matches('.');
    let flag = Arg::new(option.name)
        .long(option.name)
        .help(format!("{about}{remark}"))
        .value_parser(parser(option.name));
    match option.kind {
        Kind::Switch => flag.num_args(0).default_missing_value("true"),
        // This parser makes clap list the words in the help and the completions.
        Kind::Keyword(words) => flag
            .value_name("WORD")
            .value_parser(PossibleValuesParser::new(words).map(Value::Text)),
        Kind::Text => flag.value_name("TEXT"),
        Kind::Percent => flag.value_name("PERCENT"),
        Kind::Number(..) | Kind::Count(_) => flag.value_name("N"),
        Kind::Integer => flag.value_name("N").allow_negative_numbers(true),
        Kind::Time(_) => flag.value_name("TIME"),
        Kind::Positions => flag.value_name("LIST").action(ArgAction::Append),
        Kind::Dots => flag.value_name("HEX"),
    }
}

fn read_flags(matches: &ArgMatches, place: Place) -> Vec<NamedValue> {
    // Only a list may be given more than once.
    let join = |earlier, later| match (earlier, later) {
        (Value::Positions(a), Value::Positions(b)) => Value::Positions([a, b].concat()),
        (_, later) => later,
    };
    let options = OPTIONS.iter().filter(|o| o.places.contains(&place));
    let given = options.filter_map(|option| {
        let values = matches.get_many::<Value>(option.name)?;
        Some((option.name, values.cloned().reduce(join)?))
    });
    given.collect()
}

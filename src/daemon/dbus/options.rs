//! Variants: a message's options in both directions, and the values of properties.

use std::collections::BTreeMap;

use zbus::Variant;

use super::standard::Values;
use crate::daemon::scene::{Keyword, Options, Post, Refusal, quote};

const OPTIONS: &str = "priority, timeout, dwell, repeat, until-disconnect, start, width, frame, \
                       brightness, blink, blink-characters, align, scroll, scroll-step, scroll-speed";

/// The message that `sender` posts with these arguments.
pub fn post(
    sender: &str,
    key: &str,
    text: &str,
    given: &BTreeMap<&str, Variant<'_>>,
) -> Result<Post, Refusal> {
    let mut options = Options::default();
    let mut holder = None;
    for (&name, value) in given {
        match name {
            "priority" => options.priority = whole(name, value)?,
            "timeout" => options.timeout_ms = whole(name, value)?,
            "dwell" => options.dwell_ms = whole(name, value)?,
            "repeat" => options.repeat = whole(name, value)?,
            "until-disconnect" => holder = boolean(name, value)?.then(|| sender.to_owned()),
            "start" => options.start = whole(name, value)?,
            "width" => options.width = Some(whole(name, value)?),
            "frame" => options.frame = Some(wholes(name, value)?),
            "brightness" => options.brightness = Some(number(name, value)?),
            "blink" => options.blink = boolean(name, value)?,
            "blink-characters" => options.blink_characters = wholes(name, value)?,
            "align" => options.align = Some(keyword(name, value)?),
            "scroll" => options.scroll = Some(keyword(name, value)?),
            "scroll-step" => options.scroll_step = Some(keyword(name, value)?),
            "scroll-speed" => options.scroll_speed = Some(number(name, value)?),
            _ => {
                return Err(Refusal::Invalid(format!(
                    "option {} is not one of {OPTIONS}",
                    quote(name)
                )));
            }
        }
    }
    Ok(Post {
        key: key.to_owned(),
        text: text.to_owned(),
        options,
        holder,
    })
}

/// A message as `ListMessages` gives it. Options that follow the display are left out.
pub fn describe(post: &Post, visible: bool, characters: usize) -> Values<'_> {
    let options = &post.options;
    let always = [
        ("key", post.key.as_str().into()),
        ("text", post.text.as_str().into()),
        ("visible", visible.into()),
        ("priority", options.priority.into()),
        ("timeout", options.timeout_ms.into()),
        ("dwell", options.dwell_ms.into()),
        ("repeat", options.repeat.into()),
        ("until-disconnect", post.holder.is_some().into()),
        ("start", options.start.into()),
        (
            "width",
            options
                .width
                .unwrap_or(characters as u32 - options.start)
                .into(),
        ),
        ("blink", options.blink.into()),
        ("blink-characters", options.blink_characters.clone().into()),
    ];
    let if_given = [
        ("frame", options.frame.clone().map(Variant::from)),
        ("brightness", options.brightness.map(Variant::from)),
        ("align", options.align.map(|align| align.word().into())),
        ("scroll", options.scroll.map(|scroll| scroll.word().into())),
        (
            "scroll-step",
            options.scroll_step.map(|step| step.word().into()),
        ),
        ("scroll-speed", options.scroll_speed.map(Variant::from)),
    ];
    let given = if_given
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)));
    always.into_iter().chain(given).collect()
}

fn wrong(name: &str, value: &Variant<'_>, wanted: &str) -> Refusal {
    let given = match (value, as_number(value)) {
        (Variant::Str(text), _) => quote(text),
        (Variant::Bool(on), _) => on.to_string(),
        (Variant::F64(number), _) => format!("{number:?}"),
        (_, Some(number)) => number.to_string(),
        _ => format!(
            "a value of type {}",
            quote(&value.value_signature().to_string())
        ),
    };
    Refusal::Invalid(format!("{name} cannot be {given}; it takes {wanted}"))
}

fn as_number(value: &Variant<'_>) -> Option<f64> {
    // Rounding touches only numbers far beyond what any option takes.
    Some(match *value {
        Variant::U8(number) => number.into(),
        Variant::I16(number) => number.into(),
        Variant::U16(number) => number.into(),
        Variant::I32(number) => number.into(),
        Variant::U32(number) => number.into(),
        Variant::I64(number) => number as f64,
        Variant::U64(number) => number as f64,
        Variant::F64(number) => number,
        _ => return None,
    })
}

pub fn number(name: &str, value: &Variant<'_>) -> Result<f64, Refusal> {
    as_number(value).ok_or_else(|| wrong(name, value, "a number"))
}

pub trait Whole: TryFrom<i64> {
    const RANGE: &str;
}

impl Whole for u8 {
    const RANGE: &str = "0 to 31";
}

impl Whole for u32 {
    const RANGE: &str = "0 to 4294967295";
}

impl Whole for i32 {
    const RANGE: &str = "-2147483648 to 2147483647";
}

pub fn whole<T: Whole>(name: &str, value: &Variant<'_>) -> Result<T, Refusal> {
    let number = as_number(value).filter(|number| number.fract() == 0.0);
    let fitting = number.and_then(|number| T::try_from(number as i64).ok());
    fitting.ok_or_else(|| wrong(name, value, &format!("a whole number from {}", T::RANGE)))
}

pub fn wholes<T: Whole>(name: &str, value: &Variant<'_>) -> Result<Vec<T>, Refusal> {
    let Variant::Array(items) = value else {
        return Err(wrong(name, value, "an array of whole numbers"));
    };
    let name = format!("an item of {name}");
    items.iter().map(|item| whole(&name, item)).collect()
}

pub fn boolean(name: &str, value: &Variant<'_>) -> Result<bool, Refusal> {
    match value {
        Variant::Bool(on) => Ok(*on),
        _ => Err(wrong(name, value, "a boolean")),
    }
}

pub fn text<'a>(name: &str, value: &'a Variant<'_>) -> Result<&'a str, Refusal> {
    match value {
        Variant::Str(text) => Ok(text),
        _ => Err(wrong(name, value, "a string")),
    }
}

pub fn keyword<K: Keyword>(name: &str, value: &Variant<'_>) -> Result<K, Refusal> {
    K::parse(name, text(name, value)?)
}

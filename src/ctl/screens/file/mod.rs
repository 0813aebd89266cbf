//! Parses the screens file, without running any of its commands.

mod source;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use self::source::SourceOptions;
use super::screen::{Screen, Source};
use super::template::{ParseError, Template, TemplateKind};
use crate::common::duration::LONGEST;
use crate::common::file;
use crate::common::setting::{
    self, Kind, MAX_KEY_BYTES, OPTIONS, Place, Setting, is_display_name, quote,
};
use crate::common::toml_file::{self, Entry, Mistake, Table};
use crate::ctl::flags;

const MAX_SCREENS: usize = 100;
const EXAMPLE: &str = "A screen is a [[screen]] heading, with keys such as time = \"%H:%M\".";
/// Beside these, a screen has the keys of its source and the options of its message.
const KEYS: &[&str] = &[
    "text",
    "when",
    "alert",
    "progress",
    "unavailable",
    "alert-brightness",
    "markup",
    "display",
    "order",
];

/// An error message includes the line number and a remedy.
pub fn load(path: &Path, key_prefix: &str) -> Result<Vec<Screen>, String> {
    let bytes = file::read(path, toml_file::MAX_BYTES).map_err(|error| {
        let remedy = "Name a screens file that this user may read: `dotmatrixctl screens FILE`.";
        format!("cannot read {}: {error}\n  {remedy}", path.display())
    })?;
    parse(&file::decode(&bytes), path, key_prefix)
}

/// `path` appears in errors. Files are read and commands are run relative to its folder.
pub fn parse(text: &str, path: &Path, key_prefix: &str) -> Result<Vec<Screen>, String> {
    let absolute = std::path::absolute(path).unwrap_or_default();
    let folder = absolute.parent().unwrap_or(&absolute);
    screens(text, folder, key_prefix).map_err(|mistake| mistake.describe(text, path))
}

fn screens(text: &str, folder: &Path, key_prefix: &str) -> Result<Vec<Screen>, Mistake> {
    let document = toml_file::parse(text)?;
    let entries = Entry::entries_of(&document).into_iter();
    // `[[Screen]]` and `[[screen]]` are two lists to TOML.
    let (lists, top): (Vec<_>, _) = entries.partition(|it| toml_file::normal(it.key) == "screen");
    let mut headings = Vec::from_iter(lists.into_iter().flat_map(Entry::items));
    headings.sort_by_key(|heading| heading.offset());

    let own_keys = [&["name"], &source::KINDS[..]].concat();
    let options = Vec::from_iter(options().map(|option| option.name));
    let keys = [&own_keys, source::KEYS, KEYS, &options].concat();
    let top = Table::new(0, top, &[&keys[..], &["screen"]].concat())?;
    top.forbid(&own_keys, "belongs to one screen")
        .map_err(|mistake| mistake.remedy("Put it below a [[screen]] heading."))?;
    let mut defaults = Screen {
        key_prefix: key_prefix.to_owned(),
        ..Screen::default()
    };
    read_keys(&mut defaults, &top, true)?;
    let source_defaults = SourceOptions::new(folder).with(&top)?;

    let (mut screens, mut used_keys) = (Vec::new(), HashSet::new());
    for (number, heading) in (1..).zip(headings) {
        if screens.len() == MAX_SCREENS {
            let cause = format!("there are more than {MAX_SCREENS} screens");
            return Err(heading.mistake(cause).remedy("Remove some."));
        }
        let mut screen = defaults.clone();
        screen.name = number.to_string();
        screen
            .settings
            .push(("order", setting::Value::Signed(number)));
        let entries = heading.entries().map_err(|it| it.remedy(EXAMPLE))?;
        Table::new(heading.offset(), entries, &keys)
            .and_then(|table| {
                read_name(&mut screen, &table, &mut used_keys)?;
                read_screen(&mut screen, &table, &source_defaults)
            })
            .map_err(|mistake| mistake.within("screen", &screen.name))?;
        screens.push(screen);
    }
    if screens.is_empty() {
        return Err(Mistake::new(0, "there is no screen").remedy(EXAMPLE));
    }
    Ok(screens)
}

fn read_name(
    screen: &mut Screen,
    table: &Table<'_>,
    used_keys: &mut HashSet<String>,
) -> Result<(), Mistake> {
    let given = table.get("name");
    if let Some(value) = given {
        let is_name = |name: &String| !name.is_empty() && !name.contains(char::is_control);
        let name = value.as_written().filter(is_name);
        screen.name = name.ok_or_else(|| value.expected("a name"))?;
    }
    let mistake =
        |cause: String| given.map_or_else(|| table.mistake(&cause), |it| it.mistake(&cause));
    for key in [screen.key(), screen.alert_key()] {
        if key.len() > MAX_KEY_BYTES {
            let cause = format!("its key {} is over {MAX_KEY_BYTES} bytes", quote(&key));
            return Err(mistake(cause).remedy("Give it a shorter name."));
        }
        if let Some(key) = used_keys.replace(key) {
            let cause = format!("an earlier screen has the key {key:?} too");
            return Err(mistake(cause).remedy("Give it another name."));
        }
    }
    Ok(())
}

fn read_screen(
    screen: &mut Screen,
    table: &Table<'_>,
    defaults: &SourceOptions,
) -> Result<(), Mistake> {
    defaults.clone().with(table)?.apply(screen, table)?;
    let has_reading = screen.source != Source::None;
    if !has_reading {
        // The default templates at the top of the file apply only to screens with a source.
        (screen.text, screen.when, screen.alert, screen.progress) = Default::default();
    }
    read_keys(screen, table, has_reading)?;
    if !has_reading && screen.text.is_none() {
        let remedy = format!("Give it a text, or one of {}.", source::KINDS.join(", "));
        return Err(table.mistake("it has nothing to show").remedy(remedy));
    }
    if screen.alert.is_none() {
        table.forbid(&["alert-brightness"], "has no effect without alert")?;
    }
    Ok(())
}

/// Reads [`KEYS`] and the message options. A missing key leaves its field unchanged.
fn read_keys(screen: &mut Screen, table: &Table<'_>, has_reading: bool) -> Result<(), Mistake> {
    table
        .forbid(
            &["order"],
            "cannot be set: screens show in the file's order",
        )
        .map_err(|mistake| mistake.remedy("Move the screen instead."))?;
    for (key, usage, field) in [
        ("text", TemplateKind::Text, &mut screen.text),
        ("when", TemplateKind::Expression, &mut screen.when),
        ("alert", TemplateKind::Alert, &mut screen.alert),
        ("progress", TemplateKind::Expression, &mut screen.progress),
    ] {
        table.update(key, field, |it| template(it, usage, has_reading).map(Some))?;
    }
    table.update("unavailable", &mut screen.unavailable, |it| {
        Ok(Some(it.text()?.to_owned()))
    })?;
    table.update("alert-brightness", &mut screen.alert_brightness, |it| {
        it.bounded_percent().map(Some)
    })?;
    table.update("markup", &mut screen.markup.is_on, Entry::boolean)?;
    table.update("display", &mut screen.display, |it| {
        let name = Some(it.name()?).filter(|name| is_display_name(name));
        Ok(Some(
            name.ok_or_else(|| it.expected("the name of a display"))?
                .to_owned(),
        ))
    })?;
    for option in options() {
        if let Some(value) = table.read(option.name, |it| option_value(option, it))? {
            flags::replace(&mut screen.settings, option.name, Some(value));
        }
    }
    Ok(())
}

fn template(value: Entry<'_>, usage: TemplateKind, has_reading: bool) -> Result<Template, Mistake> {
    // A constant needs no quotes, as in `progress = 50` and `when = false`.
    let source = match value.as_written() {
        Some(constant) if value.text().is_err() => constant,
        _ => value.text()?.to_owned(),
    };
    Template::parse(&source, usage, has_reading).map_err(|ParseError(cause, remedy)| {
        let cause = format!("{} {cause}", value.key);
        value.mistake(cause).remedy(remedy)
    })
}

/// The options of `post` that a screen has under the same names.
fn options() -> impl Iterator<Item = &'static Setting> {
    let is_flag = |option: &Setting| option.places.iter().any(|&place| place != Place::Config);
    let decided_by_screen = ["order", "timeout", "repeat", "progress"];
    let options = OPTIONS.iter();
    options.filter(move |option| is_flag(option) && !decided_by_screen.contains(&option.name))
}

fn option_value(option: &Setting, value: Entry<'_>) -> Result<setting::Value, Mistake> {
    let read = match option.kind {
        Kind::Time(_) => {
            let time = value.duration(Duration::ZERO..=LONGEST)?;
            setting::Value::Unsigned(time.as_millis() as u32)
        }
        _ => value.of_kind(&option.kind)?,
    };
    option.check(&read).map_err(|it| value.mistake(it))?;
    Ok(read)
}

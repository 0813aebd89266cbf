//! The properties of a display.

use zbus::Variant;

use super::options::{boolean, keyword, number, text, whole, wholes};
use crate::daemon::core::Display;
use crate::daemon::scene::{Change, Keyword, Refusal, Settings};

type Getter = fn(&Display) -> Variant<'_>;
/// Takes the property's name, for errors, and the new value.
type Setter = fn(&str, &Variant<'_>) -> Result<Change, Refusal>;

pub struct Property {
    pub name: &'static str,
    pub signature: &'static str,
    pub get: Source,
    pub set: Option<Setter>,
}

pub enum Source {
    Constant(&'static str),
    /// It changes only with the display's revision.
    Revised(Getter),
    /// It may change at any time.
    Live(Getter),
}

impl Property {
    pub fn value<'a>(&self, display: Option<&'a Display>) -> Option<Variant<'a>> {
        match self.get {
            Source::Constant(text) => Some(text.into()),
            Source::Revised(get) | Source::Live(get) => display.map(get),
        }
    }
}

const fn writable(
    name: &'static str,
    signature: &'static str,
    get: Getter,
    set: Setter,
) -> Property {
    Property {
        name,
        signature,
        get: Source::Revised(get),
        set: Some(set),
    }
}

const fn configured(name: &'static str, signature: &'static str, get: Getter) -> Property {
    Property {
        name,
        signature,
        get: Source::Revised(get),
        set: None,
    }
}

const fn live(name: &'static str, signature: &'static str, get: Getter) -> Property {
    Property {
        name,
        signature,
        get: Source::Live(get),
        set: None,
    }
}

fn settings(display: &Display) -> &Settings {
    display.scene().settings()
}

#[rustfmt::skip]
pub static OF_DISPLAY: [Property; 21] = [
    writable("Text", "s",
        |d| settings(d).text.as_str().into(),
        |name, value| text(name, value).map(|text| Change::Text(text.to_owned()))),
    writable("Brightness", "d",
        |d| settings(d).brightness.into(),
        |name, value| number(name, value).map(Change::Brightness)),
    writable("Blink", "b",
        |d| settings(d).blink.into(),
        |name, value| boolean(name, value).map(Change::Blink)),
    writable("BlinkCharacters", "au",
        |d| settings(d).blink_characters.clone().into(),
        |name, value| wholes(name, value).map(Change::BlinkCharacters)),
    writable("BlinkPeriod", "u",
        |d| settings(d).blink_period_ms.into(),
        |name, value| whole(name, value).map(Change::BlinkPeriod)),
    writable("Align", "s",
        |d| settings(d).align.word().into(),
        |name, value| keyword(name, value).map(Change::Align)),
    writable("Scroll", "s",
        |d| settings(d).scroll.word().into(),
        |name, value| keyword(name, value).map(Change::Scroll)),
    writable("ScrollStep", "s",
        |d| settings(d).scroll_step.word().into(),
        |name, value| keyword(name, value).map(Change::ScrollStep)),
    writable("ScrollSpeed", "d",
        |d| settings(d).scroll_speed.into(),
        |name, value| number(name, value).map(Change::ScrollSpeed)),
    writable("Powered", "b",
        |d| settings(d).powered.into(),
        |name, value| boolean(name, value).map(Change::Powered)),
    writable("LampTest", "b",
        |d| settings(d).lamp_test.into(),
        |name, value| boolean(name, value).map(Change::LampTest)),
    configured("Name", "s", |d| d.config().name.as_str().into()),
    configured("Parts", "as", |d| d.config().panel.chain.part_numbers().into()),
    configured("Characters", "u", |d| (d.config().panel.chain.characters() as u32).into()),
    configured("Rows", "u", |d| (d.config().panel.chain.rows() as u32).into()),
    configured("BrightnessLevels", "ad", |d| {
        let levels = d.config().panel.chain.levels();
        Vec::from_iter(levels.iter().map(|level| level.percent)).into()
    }),
    configured("MaxBrightness", "d", |d| d.config().panel.max_brightness.into()),
    configured("Emulated", "b", |d| d.config().wiring.is_none().into()),
    live("EffectiveBrightness", "d", |d| d.scene().level().map_or(0.0, |l| l.percent).into()),
    live("State", "s", |d| d.output.state().into()),
    live("Error", "s", |d| d.output.fault().map(ToString::to_string).unwrap_or_default().into()),
];

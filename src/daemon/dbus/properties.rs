//! The D-Bus properties of a display: its settings, and the read-only properties.

use zbus::Variant;

use crate::common::setting::{self, Kind, PROPERTIES, Refusal};
use crate::common::variant;
use crate::daemon::core::Display;

type Getter = fn(&Display) -> Variant<'_>;

#[derive(Clone, Copy)]
pub struct BusProperty {
    pub name: &'static str,
    pub signature: &'static str,
    pub backing: Backing,
}

#[derive(Clone, Copy)]
pub enum Backing {
    Constant(&'static str),
    /// The setting at this index in [`PROPERTIES`]. Only these can be written.
    Setting(usize),
    /// A value that changes only on a reload.
    Configured(Getter),
    /// A value that may change at any time.
    Live(Getter),
}

impl BusProperty {
    pub fn value<'a>(&self, display: Option<&'a Display>) -> Option<Variant<'a>> {
        match self.backing {
            Backing::Constant(text) => Some(text.into()),
            Backing::Setting(index) => {
                let settings = display?.scene().settings();
                settings.value(&PROPERTIES[index]).map(variant::encode)
            }
            Backing::Configured(get) | Backing::Live(get) => display.map(get),
        }
    }

    /// Parses `value` as a new value for this property. Returns `None` if it is read-only.
    pub fn parse(&self, value: &Variant<'_>) -> Option<Result<setting::Property, Refusal>> {
        let Backing::Setting(index) = self.backing else {
            return None;
        };
        let (name, wanted, setting) = (self.name, self.signature, &PROPERTIES[index]);
        let given = value.value_signature().to_string();
        if given != wanted {
            let cause = format!("{name} has the type {wanted:?}, not {given:?}");
            return Some(Err(Refusal::Invalid(cause)));
        }
        let value = variant::decode(&setting.kind, name, value);
        Some(value.and_then(|value| setting::Property::new(setting, name, value)))
    }
}

pub fn of_display() -> Vec<BusProperty> {
    let settings = PROPERTIES.iter().enumerate();
    let writable = settings.map(|(index, setting)| BusProperty {
        name: setting::Property::NAMES[index],
        signature: signature(&setting.kind),
        backing: Backing::Setting(index),
    });
    writable.chain(READ_ONLY.iter().copied()).collect()
}

fn signature(kind: &Kind) -> &'static str {
    match kind {
        Kind::Switch => "b",
        Kind::Text | Kind::Keyword(_) => "s",
        Kind::Percent | Kind::Number(..) => "d",
        Kind::Integer => "i",
        Kind::Count(_) | Kind::Time(_) => "u",
        Kind::Positions => "au",
        Kind::Dots => "ay",
    }
}

const fn configured(name: &'static str, signature: &'static str, get: Getter) -> BusProperty {
    BusProperty {
        name,
        signature,
        backing: Backing::Configured(get),
    }
}

const fn live(name: &'static str, signature: &'static str, get: Getter) -> BusProperty {
    BusProperty {
        name,
        signature,
        backing: Backing::Live(get),
    }
}

#[rustfmt::skip]
pub static READ_ONLY: &[BusProperty] = &[
    configured("Name", "s", |d| d.config().name.as_str().into()),
    configured("Parts", "as", |d| d.config().panel.chain.part_numbers().into()),
    configured("Characters", "u", |d| (d.config().panel.chain.characters() as u32).into()),
    configured("Rows", "u", |d| (d.config().panel.chain.rows() as u32).into()),
    configured("CellColumns", "u", |d| (d.config().panel.chain.geometry().columns as u32).into()),
    configured("Continuous", "b", |d| d.config().panel.chain.geometry().is_continuous.into()),
    configured("Colors", "as", |d| {
        let hex = |&[red, green, blue]: &[u8; 3]| format!("#{red:02x}{green:02x}{blue:02x}");
        Vec::from_iter(d.config().colours.iter().map(hex)).into()
    }),
    configured("BrightnessLevels", "ad", |d| {
        let levels = d.config().panel.chain.levels();
        Vec::from_iter(levels.iter().map(|level| level.percent)).into()
    }),
    configured("MaxBrightness", "d", |d| d.config().panel.max_brightness.into()),
    configured("Emulated", "b", |d| d.config().wiring.is_none().into()),
    live("Showing", "s", |d| d.scene().showing().into()),
    live("EffectiveBrightness", "d", |d| d.scene().level().map_or(0.0, |l| l.percent).into()),
    live("BrightnessLimit", "d", |d| d.limit().percent.into()),
    live("BrightnessLimitCause", "s", |d| d.limit().cause.into()),
    live("LightSensorError", "s", |d| d.sensor_error().into()),
    live("State", "s", |d| d.output.state().into()),
    live("Error", "s", |d| d.output.fault().map(ToString::to_string).unwrap_or_default().into()),
];

//! What a screen makes of one reading.

use minijinja::Value;

use super::reading::Reading;
use super::screen::Screen;
use super::template::{Template, Variables};
use crate::common::setting::quote;
use crate::common::stats;
use crate::ctl::decoding::acceptable;
use crate::ctl::room::Room;

/// What a screen shows.
#[derive(Debug, Default, PartialEq)]
pub struct Look {
    pub text: String,
    pub progress: Option<f64>,
    pub is_alarming: bool,
}

impl Screen {
    /// `None` if the screen is hidden. The error is why it cannot use the reading.
    pub fn look(&self, reading: &Reading, room: Room) -> Result<Option<Look>, String> {
        let is_calm = self.threshold.as_ref().is_some_and(|it| !it.is_raised());
        let Some(variables) = self.variables(reading, room).filter(|_| !is_calm) else {
            return Ok(None);
        };
        let failed = |key: &'static str| {
            let raw = &variables.raw;
            move |cause| format!("{key} cannot use the reading {}: {cause}", quote(raw))
        };
        let is_true = |template: &Option<Template>| {
            let truth = template.as_ref().map(|it| it.is_true(&variables));
            truth.transpose()
        };
        if is_true(&self.when).map_err(failed("when"))? == Some(false) {
            return Ok(None);
        }
        let text = match &self.text {
            Some(template) => template.render(&variables).map_err(failed("text"))?,
            None => variables.raw.clone(),
        };
        let text = acceptable(&self.markup.apply(text));
        if text.trim().is_empty() {
            return Ok(None);
        }
        let progress = self.progress.as_ref().map(|it| it.number(&variables));
        let progress = progress.transpose().map_err(failed("progress"))?;
        Ok(Some(Look {
            text,
            progress: progress.map(|percent| percent.clamp(0.0, 100.0)),
            is_alarming: is_true(&self.alert).map_err(failed("alert"))? == Some(true),
        }))
    }

    /// What it shows while it fails.
    pub fn look_of_failure(&self) -> Option<Look> {
        let text = acceptable(&self.markup.apply(self.unavailable.clone()?));
        (!text.trim().is_empty()).then(|| Look {
            text,
            ..Look::default()
        })
    }

    fn variables(&self, reading: &Reading, room: Room) -> Option<Variables> {
        let (raw, value) = match reading {
            Reading::Hidden => return None,
            Reading::Output(raw) => return Some(Variables::of_output(raw)),
            Reading::Text(text) => (text.clone(), text.into()),
            Reading::Countdown { days, text } => (text.clone(), (*days).into()),
            Reading::Stat(stat) => {
                let room = room.for_message(&self.settings);
                let raw = stat.fit_with(self.locale.short(), room.cells, room.charset);
                let value: Value = match (stat, stat.level()) {
                    // More decimals would be noise in `{{ value }}`.
                    (_, Some(level)) => ((level * 100.0).round() / 100.0).into(),
                    (stats::Reading::Ip(Some(address)), _) => address.to_string().into(),
                    _ => raw.as_str().into(),
                };
                (raw, value)
            }
        };
        Some(Variables { raw, value })
    }
}

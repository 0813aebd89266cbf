//! Renders a reading into the content that a screen shows.

use minijinja::Value;

use super::reading::SourceReading;
use super::screen::Screen;
use super::template::{Template, Variables};
use crate::common::setting::quote;
use crate::common::stats;
use crate::ctl::capacity::Capacity;
use crate::ctl::decoding::sanitize;

/// What a screen shows for one reading.
#[derive(Debug, Default, PartialEq)]
pub struct Rendered {
    pub text: String,
    pub progress: Option<f64>,
    pub is_alarming: bool,
}

impl Screen {
    /// Returns `None` if the screen is hidden, and an error if a template cannot use the reading.
    pub fn content(
        &self,
        reading: &SourceReading,
        capacity: Capacity,
    ) -> Result<Option<Rendered>, String> {
        let is_calm = self.threshold.as_ref().is_some_and(|it| !it.is_raised());
        let Some(variables) = self.variables(reading, capacity).filter(|_| !is_calm) else {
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
        let text = sanitize(&self.markup.apply(text));
        if text.trim().is_empty() {
            return Ok(None);
        }
        let progress = self.progress.as_ref().map(|it| it.number(&variables));
        let progress = progress.transpose().map_err(failed("progress"))?;
        Ok(Some(Rendered {
            text,
            progress: progress.map(|percent| percent.clamp(0.0, 100.0)),
            is_alarming: is_true(&self.alert).map_err(failed("alert"))? == Some(true),
        }))
    }

    /// The `unavailable` text, which shows while the screen is failing.
    pub fn failure_content(&self) -> Option<Rendered> {
        let text = sanitize(&self.markup.apply(self.unavailable.clone()?));
        (!text.trim().is_empty()).then(|| Rendered {
            text,
            ..Rendered::default()
        })
    }

    fn variables(&self, reading: &SourceReading, capacity: Capacity) -> Option<Variables> {
        let (raw, value) = match reading {
            SourceReading::Hidden => return None,
            SourceReading::Output(raw) => return Some(Variables::of_output(raw)),
            SourceReading::Text(text) => (text.clone(), text.into()),
            SourceReading::Countdown { days, text } => (text.clone(), (*days).into()),
            SourceReading::Stat(stat) => {
                let capacity = capacity.for_message(&self.settings);
                let raw = stat.fit_with(self.locale.short(), capacity.cells, capacity.charset);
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

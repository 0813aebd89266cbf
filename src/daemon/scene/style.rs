//! The effective settings of one layer.

use std::ops::Range;

use crate::common::setting::{
    Align, Options, Scroll, ScrollRestart, ScrollStep, Settings, Transition,
};
use crate::daemon::text::is_same_text;

/// Where and how a strip is shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub window: Range<usize>,
    pub align: Align,
    pub scroll: Scroll,
    pub step: ScrollStep,
    pub speed: f64,
    pub restart: ScrollRestart,
    pub transition: Transition,
    pub blink: bool,
}

impl Style {
    pub fn resting(settings: &Settings, characters: usize) -> Style {
        Style {
            blink: settings.blink,
            ..Style::message(settings, &Options::default(), characters)
        }
    }

    pub fn message(settings: &Settings, options: &Options, characters: usize) -> Style {
        let start = options.start as usize;
        let end = options.width.map(|width| start + width as usize);
        Style {
            window: start..end.unwrap_or(characters),
            align: options.align.unwrap_or(settings.align),
            scroll: options.scroll.unwrap_or(settings.scroll),
            step: options.scroll_step.unwrap_or(settings.scroll_step),
            speed: options.scroll_speed.unwrap_or(settings.scroll_speed),
            restart: options.scroll_restart.unwrap_or(settings.scroll_restart),
            transition: options.transition.unwrap_or(settings.transition),
            blink: options.blink,
        }
    }

    /// Whether the text `new` continues from the scroll position of `old`.
    pub fn keeps_place(&self, old: &str, new: &str) -> bool {
        match self.restart {
            ScrollRestart::Auto => is_same_text(old, new),
            ScrollRestart::Always => old == new,
            ScrollRestart::Never => true,
        }
    }
}

//! The level in force: what was asked, within the cap, the dimming and the LED limit.

use std::ops::Range;

use super::{Scene, layer::Layer};
use crate::common::part::Level;

/// To look through more steps of scrolling would hold up the daemon, so they count as passing the
/// LED limit.
const MAX_STEPS_AHEAD: usize = 200_000;

impl Scene {
    /// Dims the display to at most `percent`, or to its lowest level. Only 0 is dark.
    pub fn set_brightness_limit(&mut self, percent: f64) {
        self.brightness_limit = percent;
    }

    /// `None` is dark.
    pub fn level(&self) -> Option<Level> {
        if !self.settings.powered {
            return None;
        }
        let (chain, cap) = (&self.panel.chain, self.cap());
        let safe = chain.safe_percent();
        if self.is_testing_lamps() {
            return chain.nearest_level(safe, safe.min(cap));
        }
        let (asked, cap) = match self.own_brightness() {
            Some(own) => (own, self.panel.max_brightness),
            None => (self.settings.brightness, cap),
        };
        let level = chain.nearest_level(asked, cap)?;
        if level.percent > safe && self.passes_led_limit() {
            return chain.nearest_level(asked, safe);
        }
        Some(level)
    }

    /// The highest percentage that the dimming and `max-brightness` allow.
    pub(super) fn cap(&self) -> f64 {
        let limit = match self.brightness_limit {
            0.0 => 0.0,
            limit => limit.max(self.panel.chain.levels()[0].percent),
        };
        limit.min(self.panel.max_brightness)
    }

    /// A part that takes no dots has only its chips' own test, which waits while it is too bright.
    pub(super) fn is_testing_lamps(&self) -> bool {
        self.settings.lamp_test
            && (!self.panel.chain.has_rom() || self.panel.has_lamp_test(self.cap()))
    }

    /// What the highest message in view asks for.
    fn own_brightness(&self) -> Option<f64> {
        let showing = self
            .owners
            .iter()
            .flatten()
            .map(|&index| &self.messages.all()[index]);
        let highest = showing.max_by_key(|message| (message.post.options.priority, message.serial));
        highest?.post.options.brightness
    }

    /// Whether a module passes its limit now, or could as the visible layers scroll.
    fn passes_led_limit(&self) -> bool {
        *self
            .overloaded
            .get_or_init(|| self.scrolls_past_led_limit())
            || self.transition_passes_led_limit()
    }

    fn scrolls_past_led_limit(&self) -> bool {
        let too_long = self.visible_layers().map(Layer::steps).sum::<usize>() > MAX_STEPS_AHEAD;
        self.led_limits().any(|(cells, limit)| {
            let lit = self
                .layers_in(cells)
                .map(|(layer, run)| layer.most_lit(run));
            too_long || lit.sum::<u32>() > limit
        })
    }

    fn transition_passes_led_limit(&self) -> bool {
        self.transitions.began().is_some() && {
            let picture = self.moving_cells();
            let lit = |cells: Range<usize>| picture[cells].iter().map(|cell| cell.dots.lit());
            self.led_limits()
                .any(|(cells, limit)| lit(cells).sum::<u32>() > limit)
        }
    }

    /// The chain's limits, by the cells of the upright picture.
    fn led_limits(&self) -> impl Iterator<Item = (Range<usize>, u32)> {
        let characters = self.owners.len();
        let upright = move |cells: Range<usize>| match self.panel.upside_down {
            true => characters - cells.end..characters - cells.start,
            false => cells,
        };
        self.panel
            .chain
            .led_limits()
            .map(move |(cells, limit)| (upright(cells), limit))
    }
}

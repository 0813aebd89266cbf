//! The effective brightness: the requested one, within `max-brightness`, dimming and the LED limit.

use std::ops::Range;

use super::{Scene, layer::Layer};
use crate::common::{dots::lit, part::Level};

/// Checking more scroll steps than this would stall the daemon, so longer scrolls are assumed to
/// exceed the LED limit.
const MAX_STEPS_AHEAD: usize = 200_000;

impl Scene {
    /// Sets the brightness limit. 0 is dark; any other `percent` allows at least the lowest level.
    pub fn set_brightness_limit(&mut self, percent: f64) {
        self.brightness_limit = percent;
    }

    /// Returns the effective level, or `None` if the display is dark.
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
        if level.percent > safe && self.exceeds_led_limit() {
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

    /// A part that draws from its ROM has a lamp test of fixed brightness. That test is suspended
    /// while its brightness exceeds [`Scene::cap`].
    pub(super) fn is_testing_lamps(&self) -> bool {
        self.settings.lamp_test
            && (!self.panel.chain.has_rom() || self.panel.has_lamp_test(self.cap()))
    }

    /// Returns the `brightness` option of the visible message with the highest priority.
    fn own_brightness(&self) -> Option<f64> {
        let showing = self
            .owners
            .iter()
            .flatten()
            .map(|&index| &self.messages.all()[index]);
        let highest = showing.max_by_key(|message| (message.post.options.priority, message.serial));
        highest?.post.options.brightness
    }

    /// Whether any module exceeds its LED limit now, or will as the visible layers scroll.
    fn exceeds_led_limit(&self) -> bool {
        if self.led_limits().next().is_none() {
            return false;
        }
        *self
            .overloaded
            .get_or_init(|| self.scroll_exceeds_led_limit())
            || self.transition_exceeds_led_limit()
    }

    fn scroll_exceeds_led_limit(&self) -> bool {
        let too_long = self.visible_layers().map(Layer::steps).sum::<usize>() > MAX_STEPS_AHEAD;
        self.led_limits().any(|(cells, limit)| {
            let lit = self
                .layers_in(cells)
                .map(|(layer, run)| layer.most_lit(run));
            too_long || lit.sum::<u32>() > limit
        })
    }

    fn transition_exceeds_led_limit(&self) -> bool {
        self.transitions.began().is_some() && {
            let picture = self.moving_picture();
            self.led_limits()
                .any(|(cells, limit)| lit(&picture[self.columns_of(cells)]) > limit)
        }
    }

    /// Yields each module's cells and LED limit, with the cells numbered as the viewer sees them.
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

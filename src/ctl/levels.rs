//! Choosing among a display's brightness levels.

use super::output;
use crate::client::Properties;

/// Describes the brightness limit and its cause, if there is a limit.
pub fn limit(display: &Properties) -> Option<String> {
    let (percent, cause) = (display.brightness_limit, &display.brightness_limit_cause);
    (percent < 100.0).then(|| format!("limited to {percent}% by {}", output::printable(cause)))
}

/// The hardware's levels up to `max-brightness`, ascending.
pub fn allowed_levels(properties: &Properties) -> Vec<f64> {
    let levels = properties.brightness_levels.iter().copied();
    levels.filter(|&l| l <= properties.max_brightness).collect()
}

/// At most `most` of `levels`, evenly spaced from the first to the last.
pub fn spread(levels: &[f64], most: usize) -> impl Iterator<Item = f64> {
    let count = levels.len().min(most);
    (0..count).map(move |nth| levels[nth * (levels.len() - 1) / (count - 1).max(1)])
}

/// Returns the level nearest to `asked + size` that is at least one level from the current one.
/// Levels are far apart, so plain addition would often change nothing.
pub fn step(asked: f64, size: f64, levels: &[f64]) -> f64 {
    let nearest = |target: f64, levels: &[f64]| {
        let distance = |level: f64| (level - target).abs();
        let nearest = levels.iter().copied().map(distance).reduce(f64::min);
        let mut equals = levels
            .iter()
            .copied()
            .filter(|&l| Some(distance(l)) == nearest);
        // Halfway between two levels, either may be the current one, so step past both.
        if size > 0.0 {
            equals.next_back()
        } else {
            equals.next()
        }
    };
    let asked_for = asked.min(levels.last().copied().unwrap_or(0.0));
    let in_force = nearest(asked_for, levels)
        .filter(|_| asked > 0.0)
        .unwrap_or(0.0);
    let is_beyond = |level: &f64| (level - in_force) * size > 0.0;
    let beyond: Vec<_> = levels.iter().copied().filter(is_beyond).collect();
    match nearest(asked_for + size, &beyond) {
        Some(level) if asked_for + size > 0.0 => level,
        _ if size < 0.0 => 0.0,
        _ => asked,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEVELS: [f64; 7] = [6.6, 13.0, 20.0, 27.0, 40.0, 53.0, 100.0];

    #[test]
    fn the_smallest_steps_visit_every_level() {
        let mut ladder = vec![0.0];
        ladder.extend(LEVELS);
        for pair in ladder.windows(2) {
            assert_eq!(step(pair[0], 1.0, &LEVELS), pair[1]);
            assert_eq!(step(pair[1], -1.0, &LEVELS), pair[0]);
        }
    }

    #[test]
    fn large_steps_skip_levels_and_stop_at_the_ends() {
        assert_eq!(step(13.0, 25.0, &LEVELS), 40.0);
        assert_eq!(step(20.0, -50.0, &LEVELS), 0.0);
        assert_eq!(step(100.0, 10.0, &LEVELS), 100.0);
        assert_eq!(step(0.0, -10.0, &LEVELS), 0.0);
        assert_eq!(step(45.0, 0.0, &LEVELS), 45.0);
    }

    #[test]
    fn a_step_starts_from_the_level_in_force() {
        assert_eq!(step(99.0, -1.0, &LEVELS), 53.0);
        assert_eq!(step(1.0, 1.0, &LEVELS), 13.0);
        assert_eq!(step(100.0, -10.0, &LEVELS[..5]), 27.0);
        assert_eq!(step(23.5, 1.0, &LEVELS), 40.0);
        assert_eq!(step(23.5, -1.0, &LEVELS), 13.0);
    }
}

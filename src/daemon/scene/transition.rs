//! Transitions: animations from old dots to new ones.
//!
//! A movement stores only the old dots. The new ones are whatever the layers show at each instant,
//! so a further change redirects the movement, and it always ends on the current content.

use std::{ops::Range, time::Duration};

use super::Time;
use crate::common::dots::{Column, Geometry};

const DURATION: Duration = Duration::from_millis(300);
/// The most steps in a movement: 50 a second.
const MAX_STEPS: usize = 15;

/// The transitions that are under way on a display.
pub struct Transitions {
    geometry: Geometry,
    /// Oldest first. No two movements share a column.
    movements: Vec<Movement>,
}

/// One character that rolls, or a text that slides.
struct Movement {
    slides: bool,
    columns: Range<usize>,
    old: Vec<Column>,
    began: Time,
    /// In rows or in columns.
    distance: usize,
}

impl Transitions {
    pub fn new(geometry: Geometry) -> Transitions {
        Transitions {
            geometry,
            movements: Vec::new(),
        }
    }

    /// Ends the movements in these columns.
    pub fn stop(&mut self, columns: &Range<usize>) {
        self.movements.retain(|it| it.is_apart_from(columns));
    }

    /// Slides `columns`, unless they are sliding already. `old` is the whole display's picture.
    pub fn slide(&mut self, columns: Range<usize>, old: &[Column], now: Time) {
        let is_same = |it: &Movement| it.slides && it.columns == columns;
        if !self.movements.iter().any(is_same) {
            self.stop(&columns);
            self.start(true, columns, old, now);
        }
    }

    /// Divides `columns` at the ascending `boundaries`, and rolls each piece that has changed and is
    /// not rolling already. `old` and `new` are the whole display's pictures.
    pub fn roll(
        &mut self,
        columns: Range<usize>,
        boundaries: &[usize],
        (old, new): (&[Column], &[Column]),
        now: Time,
    ) {
        self.movements
            .retain(|it| !it.slides || it.is_apart_from(&columns));
        let mut moving = vec![false; old.len()];
        for movement in &self.movements {
            moving[movement.columns.clone()].fill(true);
        }
        let mut start = columns.start;
        for &end in boundaries.iter().chain([&columns.end]) {
            let piece = start..end.clamp(start, columns.end);
            let has_changed = old[piece.clone()] != new[piece.clone()];
            for run in moving[piece].chunk_by(|a, b| a == b) {
                if has_changed && !run[0] {
                    self.start(false, start..start + run.len(), old, now);
                }
                start += run.len();
            }
        }
    }

    fn start(&mut self, slides: bool, columns: Range<usize>, old: &[Column], now: Time) {
        self.movements.push(Movement {
            slides,
            old: old[columns.clone()].to_vec(),
            // In a roll, an empty row separates the old dots from the new.
            distance: match slides {
                true => columns.len(),
                false => self.geometry.rows + 1,
            },
            columns,
            began: now,
        });
    }

    /// Removes the movements that have finished by `now`.
    pub fn advance(&mut self, now: Time) {
        self.movements.retain(|it| now < it.began + DURATION);
    }

    pub fn skip(&mut self) {
        self.movements.clear();
    }

    /// When the oldest movement began.
    pub fn began(&self) -> Option<Time> {
        self.movements.first().map(|movement| movement.began)
    }

    pub fn next_end(&self) -> Option<Time> {
        self.began().map(|began| began + DURATION)
    }

    pub fn next_step(&self, now: Time) -> Option<Time> {
        self.movements.iter().map(|it| it.next_step(now)).min()
    }

    /// Draws the movements as they are at `now` over `picture`, which holds the new content.
    pub fn draw(&self, picture: &mut [Column], now: Time) {
        for movement in &self.movements {
            let new = &mut picture[movement.columns.clone()];
            let moved = movement.distance * movement.step(now) / movement.steps();
            if movement.slides {
                let staying = &movement.old[moved..];
                new.rotate_right(staying.len());
                new[..staying.len()].copy_from_slice(staying);
            } else {
                for (new, &old) in new.iter_mut().zip(&movement.old) {
                    let drum = u32::from(old) | u32::from(*new) << movement.distance;
                    *new = (drum >> moved) as Column & self.geometry.full_column();
                }
            }
        }
    }
}

impl Movement {
    fn is_apart_from(&self, columns: &Range<usize>) -> bool {
        self.columns.end <= columns.start || columns.end <= self.columns.start
    }

    fn steps(&self) -> usize {
        self.distance.min(MAX_STEPS)
    }

    fn interval(&self) -> Duration {
        DURATION / self.steps() as u32
    }

    /// The steps taken by `now`. The final step is never returned, since it ends the movement.
    fn step(&self, now: Time) -> usize {
        let taken = now.saturating_sub(self.began).as_nanos() / self.interval().as_nanos();
        (taken as usize).min(self.steps() - 1)
    }

    fn next_step(&self, now: Time) -> Time {
        match self.step(now) + 1 {
            next if next < self.steps() => self.began + self.interval() * next as u32,
            _ => self.began + DURATION,
        }
    }
}

//! Transitions: animations from a cell's old dots to its new ones.
//!
//! A movement stores only the old dots. The new ones are whatever the layers show at each instant,
//! so a further change redirects the movement, and it always ends on the current content.

use std::{ops::Range, time::Duration};

use super::Time;
use crate::common::setting::Transition;
use crate::daemon::frame::{Cell, Glyph, PITCH};

const DURATION: Duration = Duration::from_millis(300);
/// The most steps in a movement: 50 a second.
const MAX_STEPS: usize = 15;

/// The transitions that are under way on a display.
pub struct Transitions {
    /// The dot rows in a cell.
    rows: usize,
    /// Oldest first. No two movements share a cell.
    movements: Vec<Movement>,
}

/// One cell that rolls, or a run of cells that slide.
struct Movement {
    slides: bool,
    cells: Range<usize>,
    old: Vec<Glyph>,
    began: Time,
    /// In rows or in columns.
    distance: usize,
}

impl Transitions {
    pub fn new(rows: usize) -> Transitions {
        let movements = Vec::new();
        Transitions { rows, movements }
    }

    /// Starts a transition in `cells`. `old` and `new` hold the cells of the whole display.
    pub fn play(
        &mut self,
        transition: Transition,
        cells: Range<usize>,
        (old, new): (&[Cell], &[Cell]),
        now: Time,
    ) {
        let (slides, rows) = (transition == Transition::Slide, self.rows);
        self.movements.retain(|movement| {
            let is_apart = movement.cells.end <= cells.start || cells.end <= movement.cells.start;
            let is_redirected = match transition {
                Transition::None => false,
                Transition::Roll => !movement.slides,
                Transition::Slide => movement.slides && movement.cells == cells,
            };
            is_apart || is_redirected
        });
        let moving = |cell: &usize| self.movements.iter().any(|it| it.cells.contains(cell));
        let starting: Vec<Range<usize>> = match transition {
            Transition::Roll => cells
                .filter(|cell| old[*cell].dots != new[*cell].dots && !moving(cell))
                .map(|cell| cell..cell + 1)
                .collect(),
            Transition::Slide if !moving(&cells.start) => vec![cells],
            _ => return,
        };
        self.movements
            .extend(starting.into_iter().map(|cells| Movement {
                slides,
                old: old[cells.clone()].iter().map(|cell| cell.dots).collect(),
                // In a roll, an empty row separates the old dots from the new.
                distance: if slides {
                    cells.len() * PITCH
                } else {
                    rows + 1
                },
                cells,
                began: now,
            }));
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
    pub fn draw(&self, picture: &mut [Cell], now: Time) {
        for movement in &self.movements {
            let cells = &mut picture[movement.cells.clone()];
            let moved = movement.distance * movement.step(now) / movement.steps();
            if movement.slides {
                slide(&movement.old, cells, moved);
            } else {
                cells[0].dots = roll(movement.old[0], cells[0].dots, self.rows, moved);
            }
        }
    }
}

impl Movement {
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

fn roll(old: Glyph, new: Glyph, rows: usize, moved: usize) -> Glyph {
    let drum = old
        .rows()
        .into_iter()
        .take(rows)
        .chain([0])
        .chain(new.rows());
    Glyph::from_rows(drum.skip(moved).take(rows))
}

fn slide(old: &[Glyph], new: &mut [Cell], moved: usize) {
    let both = Vec::from_iter(old.iter().copied().chain(new.iter().map(|cell| cell.dots)));
    for (cell, pair) in new.iter_mut().zip(both[moved / PITCH..].windows(2)) {
        cell.dots = pair[0].shifted_left(moved % PITCH, pair[1]);
    }
}

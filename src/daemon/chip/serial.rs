//! The commands of the Siemens serial parts.

use std::ops::Range;

use super::{burst::Word, chain::Quirks, stages::Stages};
use crate::common::dots::{lit, rows_of};
use crate::common::part::{Family, Level};
use crate::daemon::frame::Frame;

/// The rows of one digit, from the top. Those that the part lacks are empty.
type Digit = [u8; 8];

/// One byte, in the datasheets' terms.
#[derive(Clone, Copy)]
enum Command {
    Address { digit: usize },
    Row { row: usize, dots: u8 },
    Clear,
    Control(Control),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Control {
    Brightness(Level),
    LampTest,
    PowerDown,
}

/// A 5x5 part's row byte carries its row number. A 5x7 part's rows follow the digit's address from
/// the top down, so they cannot be skipped or reordered.
fn has_five_rows(family: &Family) -> bool {
    family.chip.geometry.rows == 5
}

impl Command {
    fn encode(self, family: &Family, quirks: Quirks) -> u8 {
        let five_rows = has_five_rows(family);
        match self {
            Command::Address { digit } => family.first_address + digit as u8,
            Command::Row { row, dots } if five_rows => (row as u8) << 5 | dots,
            Command::Row { dots, .. } => dots,
            Command::Clear => 0xC0,
            Command::Control(Control::Brightness(level)) if five_rows => 0xF0 | level.bits,
            Command::Control(Control::Brightness(level)) => {
                let prescaler = u8::from(quirks.clock_prescaler) << 4;
                let peak_current = u8::from(quirks.invert_peak_current) << 3;
                0xE0 | prescaler | (level.bits ^ peak_current)
            }
            Command::Control(Control::LampTest) => 0xF8,
            Command::Control(Control::PowerDown) if five_rows => 0xFF,
            Command::Control(Control::PowerDown) => 0xEF,
        }
    }
}

impl Control {
    /// The brightness at which the RAM's content is visible, in percent.
    fn exposure(self) -> f64 {
        match self {
            Control::Brightness(level) => level.percent,
            Control::LampTest | Control::PowerDown => 0.0,
        }
    }
}

/// The bytes that update one module, which shows `cells`, from `old` (if known) to `new`.
pub fn stages(
    old: Option<&Frame>,
    new: &Frame,
    cells: Range<usize>,
    rewrite: bool,
    family: &Family,
    quirks: Quirks,
) -> Stages {
    let memory = |frame| Memory::showing(frame, cells.clone());
    let new = memory(new);
    let mut stages = new.encode_update(old.map(memory).as_ref(), family);
    if rewrite {
        stages[2].extend(new.rewrite(family));
    }
    let encode = |command: Command| Word::from(command.encode(family, quirks));
    stages.map(|commands| commands.into_iter().map(encode).collect())
}

/// What a serial module holds.
#[derive(Clone, Debug)]
struct Memory {
    ram: Vec<Digit>,
    control: Control,
}

impl Memory {
    /// What a module must hold to show these cells of `frame`.
    fn showing(frame: &Frame, cells: Range<usize>) -> Memory {
        let control = match frame.level {
            None => Control::PowerDown,
            Some(_) if frame.lamp_test => Control::LampTest,
            Some(level) => Control::Brightness(level),
        };
        Memory {
            ram: frame.cells_in(cells).map(rows_of).collect(),
            control,
        }
    }

    /// The commands that change `old` into this. Without `old`, the module may hold anything.
    fn encode_update(&self, old: Option<&Memory>, family: &Family) -> [Vec<Command>; 3] {
        let control = Command::Control(self.control);
        let blank = vec![Digit::default(); self.ram.len()];
        let Some(old) = old else {
            // Clearing comes first, so that we never wake a module with random RAM.
            let rows = paint(&blank, &self.ram, family, false);
            return [vec![Command::Clear, control], rows, vec![]];
        };
        let rows = if self.ram != blank || old.ram == blank {
            let exposure = old.control.exposure().min(self.control.exposure());
            let limited = exposure > family.chip.safe_percent;
            paint(&old.ram, &self.ram, family, limited)
        } else if !has_five_rows(family) {
            // By the SCF578x's instruction table, Clear also sets the brightness, to 100%.
            return [vec![Command::Clear, control], vec![], vec![]];
        } else {
            vec![Command::Clear]
        };
        // Write the RAM while the less bright of the old and new control words is in effect.
        if self.control == old.control {
            [vec![], rows, vec![]]
        } else if self.control.exposure() <= old.control.exposure() {
            [vec![control], rows, vec![]]
        } else {
            [vec![], rows, vec![control]]
        }
    }

    /// Writes every row and the control word again. An intact module shows no change.
    fn rewrite(&self, family: &Family) -> impl Iterator<Item = Command> {
        let rows = self.ram.iter().enumerate().flat_map(|(digit, &rows)| {
            let rows = (0..family.chip.geometry.rows).zip(rows);
            let rows = rows.map(|(row, dots)| Command::Row { row, dots });
            [Command::Address { digit }].into_iter().chain(rows)
        });
        rows.chain([Command::Control(self.control)])
    }
}

/// Changes `old` into `new`. If `limited`, both are within the family's LED limit, and so is every
/// picture in between.
fn paint(old: &[Digit], new: &[Digit], family: &Family, limited: bool) -> Vec<Command> {
    let limit = family.led_limit.filter(|_| limited);
    let safe = |commands: &[Command]| limit.is_none_or(|it| peak(old, commands) <= it.leds);
    let plain = difference(old, new, family, Order::Reading);
    if safe(&plain) {
        return plain;
    }
    let sorted = difference(old, new, family, Order::DarkeningFirst);
    if safe(&sorted) {
        return sorted;
    }
    // The rows of a 5x7 digit cannot be reordered. So first switch dots off, then others on.
    let common: Vec<Digit> = old
        .iter()
        .zip(new)
        .map(|(a, b)| std::array::from_fn(|row| a[row] & b[row]))
        .collect();
    let steps = [(old, &common[..]), (&common[..], new)];
    steps
        .into_iter()
        .flat_map(|(a, b)| difference(a, b, family, Order::Reading))
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Reading,
    DarkeningFirst,
}

fn difference(old: &[Digit], new: &[Digit], family: &Family, order: Order) -> Vec<Command> {
    let darkening_first = order == Order::DarkeningFirst;
    let mut digits: Vec<usize> = (0..new.len()).collect();
    if darkening_first {
        digits.sort_unstable_by_key(|&digit| {
            i64::from(lit(&new[digit])) - i64::from(lit(&old[digit]))
        });
    }
    let mut commands = Vec::with_capacity(new.len() * (1 + family.chip.geometry.rows));
    for digit in digits {
        let (from, to) = (old[digit], new[digit]);
        let Some(last) = (0..family.chip.geometry.rows).rfind(|&row| from[row] != to[row]) else {
            continue;
        };
        commands.push(Command::Address { digit });
        let mut postponed = Vec::new();
        for row in 0..=last {
            let command = Command::Row { row, dots: to[row] };
            if !has_five_rows(family) {
                commands.push(command);
            } else if darkening_first && to[row].count_ones() > from[row].count_ones() {
                postponed.push(command);
            } else if to[row] != from[row] {
                commands.push(command);
            }
        }
        commands.append(&mut postponed);
    }
    commands
}

/// The most dots lit at once while `commands`, which write no row twice, change `ram`.
fn peak(ram: &[Digit], commands: &[Command]) -> u32 {
    let mut lit = lit(ram.as_flattened());
    let (mut most, mut selected) = (lit, 0);
    for &command in commands {
        match command {
            Command::Address { digit } => selected = digit,
            Command::Row { row, dots } => {
                lit = lit + dots.count_ones() - ram[selected][row].count_ones();
                most = most.max(lit);
            }
            Command::Clear | Command::Control(_) => {}
        }
    }
    most
}

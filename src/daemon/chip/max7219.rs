//! The commands of a daisy chain of MAX7219s. One pulse of LOAD carries one command for every chip.

use super::burst::{Burst, Word};
use crate::common::dots::Column;
use crate::common::part::ModuleLayout;
use crate::daemon::frame::Frame;

/// A register, and its value.
type Command = [u8; 2];

const NO_OP: Command = [0x00, 0];
const DIGIT_0: u8 = 0x01;
const NO_DECODING: Command = [0x09, 0];
const INTENSITY: u8 = 0x0A;
const SCAN_ALL_DIGITS: Command = [0x0B, 7];
const SHUT_DOWN: Command = [0x0C, 0];
const WAKE: Command = [0x0C, 1];
const NO_TEST: Command = [0x0F, 0];

/// The pulses that change `old` into `new`. Without `old`, the chips may hold anything. With
/// `rewrite`, the pulses also repair whatever noise or a power cut has done to `old`.
pub fn encode_update(
    old: Option<&Frame>,
    new: &Frame,
    rewrite: bool,
    layout: ModuleLayout,
) -> Vec<Burst> {
    let modules = new.cells().len();
    let for_all = |command: Command| pulse(std::iter::repeat_n(command, modules));
    let (before, after) = control_commands(old, new, rewrite);
    let mut pulses = Vec::from_iter(before.into_iter().map(for_all));
    pulses.extend(digit_pulses(old.filter(|_| !rewrite), new, layout));
    pulses.extend(after.into_iter().map(for_all));
    pulses
}

/// The commands for all chips that precede the digits, and those that follow them. The digits are
/// written at the lower of the old and new levels, and a chip wakes only once it has them.
fn control_commands(
    old: Option<&Frame>,
    new: &Frame,
    rewrite: bool,
) -> (Vec<Command>, Vec<Command>) {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    let writes_all = rewrite || old.is_none();
    let old_level = old.and_then(|old| old.level);
    let stays_lit = old_level.is_some() && new.level.is_some();
    if !stays_lit && (writes_all || old_level.is_some()) {
        before.push(SHUT_DOWN);
    }
    if writes_all {
        before.extend([NO_TEST, NO_DECODING, SCAN_ALL_DIGITS]);
    }
    let Some(level) = new.level else {
        before.extend(writes_all.then_some([INTENSITY, 0]));
        return (before, after);
    };
    if old_level.is_some_and(|old| old.bits < level.bits) {
        after.push([INTENSITY, level.bits]);
    } else if writes_all || old_level != new.level {
        before.push([INTENSITY, level.bits]);
    }
    if writes_all || !stays_lit {
        after.push(WAKE);
    }
    (before, after)
}

/// Writes the digits that differ from `old`, in as many pulses as the busiest module has of those.
fn digit_pulses(old: Option<&Frame>, new: &Frame, layout: ModuleLayout) -> Vec<Burst> {
    let mut old_cells = old.into_iter().flat_map(Frame::cells);
    let mut count = 0;
    let commands = |cell: &[Column]| {
        let old = old_cells.next().map(|old| layout.registers(old));
        let (mut commands, mut used) = ([NO_OP; 8], 0);
        for (digit, dots) in layout.registers(cell).into_iter().enumerate() {
            if old.is_none_or(|old| old[digit] != dots) {
                commands[used] = [DIGIT_0 + digit as u8, dots];
                used += 1;
            }
        }
        count = count.max(used);
        commands
    };
    let modules = Vec::from_iter(new.cells().map(commands));
    let nth_pulse = |nth: usize| pulse(modules.iter().map(|commands| commands[nth]));
    (0..count).map(nth_pulse).collect()
}

/// The first command travels furthest, to the left module.
fn pulse(commands: impl ExactSizeIterator<Item = Command>) -> Burst {
    let mut words = Vec::with_capacity(2 * commands.len());
    for [register, value] in commands {
        words.extend_from_slice(&[Word::from(register), Word::from(value)]);
    }
    Burst {
        modules: vec![0],
        words,
    }
}

//! The PLCD558x's parallel bus.

use std::{iter, time::Duration};

use super::{
    Fault, Link,
    gpio::{self, Pin, Selects, SharedLines},
    lookup::Found,
    spin,
};
use crate::daemon::chip::{Burst, Word};

/// The shortest WR pulse. It also covers every set-up and hold time.
const PULSE: Duration = Duration::from_nanos(100);
const CLEAR_CYCLE: Duration = Duration::from_micros(3);

pub struct Parallel {
    write: Pin,
    /// FL, D0–D7, A0–A3.
    bus: Vec<Pin>,
    enables: Selects,
}

/// `lines` are WR, FL, D0–D7 and A0–A3.
pub fn open(shared: &SharedLines, lines: &[Found], enables: Selects) -> Result<Parallel, Fault> {
    // WR is claimed first and alone, so that no call can move it together with the bus.
    let write = shared.claim(&[(&lines[0], true)])?.remove(0);
    let bus = shared.claim(
        &lines[1..]
            .iter()
            .zip(levels(Word::from(0)))
            .collect::<Vec<_>>(),
    )?;
    Ok(Parallel {
        write,
        bus,
        enables,
    })
}

fn levels(word: Word) -> impl Iterator<Item = bool> + Clone {
    let bits = |value: u8, count: u8| (0..count).map(move |bit| value >> bit & 1 == 1);
    iter::once(!word.flash)
        .chain(bits(word.data, 8))
        .chain(bits(word.address, 4))
}

impl Parallel {
    fn write(&self, word: Word) -> Result<(), Fault> {
        gpio::set(self.bus.iter().zip(levels(word)))?;
        spin(PULSE);
        gpio::pulse_low(iter::once(&self.write), || {
            spin(PULSE);
            Ok(())
        })?;
        spin(if word.starts_clear_cycle() {
            CLEAR_CYCLE
        } else {
            PULSE
        });
        Ok(())
    }
}

impl Link for Parallel {
    fn send(&mut self, burst: &Burst) -> Result<(), Fault> {
        // This makes no call, unless a neighbour's failure left a shared WR low.
        self.write.set(true)?;
        self.enables.during(&burst.modules, || {
            burst.words.iter().try_for_each(|&word| self.write(word))
        })
    }
}

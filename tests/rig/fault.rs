//! The ways a device can go wrong in the middle of its work.

use rustix::io::Errno;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// This many calls fail with EIO.
    Glitch(usize),
    /// The device is gone, and what was open stays dead even if it comes back.
    Vanish,
    /// The call does not return.
    Hang,
}

/// A fault that strikes after some steps. A step is one bit on SPI, one setting of GPIO lines, or
/// one I²C write.
#[derive(Default)]
pub struct Fuse {
    fault: Option<Fault>,
    steps: usize,
    blown: bool,
}

impl Fuse {
    pub fn new(steps: usize, fault: Fault) -> Self {
        Self {
            fault: Some(fault),
            steps,
            blown: false,
        }
    }

    pub fn step(&mut self) -> Result<(), Errno> {
        if self.steps > 0 {
            self.steps -= 1;
            return Ok(());
        }
        match &mut self.fault {
            None | Some(Fault::Glitch(0)) => return Ok(()),
            Some(Fault::Glitch(calls)) => *calls -= 1,
            Some(Fault::Vanish | Fault::Hang) => {}
        }
        self.blown = true;
        Err(Errno::IO)
    }

    /// The fault, once it has struck.
    pub fn blown(&self) -> Option<Fault> {
        self.fault.filter(|_| self.blown)
    }
}

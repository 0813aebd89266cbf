//! Linux's i2c-dev, on a Raspberry Pi's controller.

use rustix::io::Errno;

use super::circuit::{Circuit, Slot};
use super::fault::Fuse;

// The numbers of its ioctls.
const SLAVE: u8 = 0x03;
const TEN_BIT: u8 = 0x04;
const RDWR: u8 = 0x07;
const PEC: u8 = 0x08;

#[derive(Default)]
pub struct I2cBus {
    /// The circuit's slots that are on this bus.
    pub slots: Vec<usize>,
    /// The addresses of chips that have come loose.
    pub silent: Vec<u8>,
    /// The addresses that kernel drivers hold.
    pub reserved: Vec<u8>,
}

impl I2cBus {
    /// Returns how many bytes were written, not counting the address.
    pub fn ioctl(
        &self,
        number: u8,
        argument: &[u8],
        circuit: &mut Circuit,
        fuse: &mut Fuse,
    ) -> Result<usize, Errno> {
        match (number, argument) {
            (SLAVE, [address]) if self.reserved.contains(address) => Err(Errno::BUSY),
            (SLAVE, _) | (TEN_BIT | PEC, [0]) => Ok(0),
            (RDWR, [_]) => Err(Errno::OPNOTSUPP),
            (RDWR, [address, bytes @ ..]) => {
                fuse.step()?;
                let acknowledges = |&slot: &usize| {
                    let Slot { module, record } = &mut circuit.slots[slot];
                    module.i2c_write(*address, bytes, record)
                };
                match !self.silent.contains(address) && self.slots.iter().any(acknowledges) {
                    true => Ok(bytes.len()),
                    false => Err(Errno::REMOTEIO),
                }
            }
            _ => Err(Errno::NOTTY),
        }
    }
}

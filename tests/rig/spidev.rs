//! Linux's spidev, with the habits of the least forgiving boards.

use rustix::io::Errno;

use super::circuit::Circuit;
use super::fault::Fuse;
use super::kernel::word;
use super::module::Pin;

const CPHA: u32 = 0x01;
const CPOL: u32 = 0x02;
const CS_HIGH: u32 = 0x04;
const TRANSFER_SIZE: usize = 32;
/// A 64-bit ARM kernel rounds each transfer up to this in its buffer of `bufsiz` bytes.
const ALIGNMENT: usize = 128;
const OVERLAY_HZ: u32 = 16_000_000;
/// A BeagleBone's controller refuses anything slower.
const SLOWEST_HZ: u32 = 1464;
const MODULE_HZ: u32 = 5_000_000;

#[derive(Clone, Copy)]
pub struct SpiPins {
    pub clock: Pin,
    pub data: Pin,
    pub select: Pin,
}

pub struct Spidev {
    pins: SpiPins,
    mode: u32,
    bits: u8,
    hz: u32,
    pub bufsiz: usize,
    /// The clock of the latest transfer.
    pub last_hz: u32,
    /// How many transfers it has made.
    pub transfers: usize,
}

impl Spidev {
    /// As a BeagleBone's overlay leaves it.
    pub fn new(pins: SpiPins) -> Self {
        Self {
            pins,
            mode: CPHA,
            bits: 8,
            hz: OVERLAY_HZ,
            bufsiz: 4096,
            last_hz: 0,
            transfers: 0,
        }
    }

    pub fn rebind(&mut self) {
        *self = Self {
            bufsiz: self.bufsiz,
            ..Self::new(self.pins)
        };
    }

    /// Reads or writes the setting with this ioctl number.
    pub fn setting(&mut self, number: u8, write: bool, argument: &mut [u8]) -> Result<(), Errno> {
        let mut value = [0; 4];
        value[..argument.len()].copy_from_slice(argument);
        match (number, write.then_some(u32::from_le_bytes(value))) {
            // That leaves out SPI_LSB_FIRST and SPI_NO_CS.
            (1 | 5, Some(mode)) if mode & !(CPHA | CPOL | CS_HIGH) == 0 => self.mode = mode,
            (2, Some(0)) => {}
            (3, Some(bits @ (0 | 8))) => self.bits = bits as u8,
            (4, Some(hz @ 1..)) => self.hz = hz,
            (1..=5, Some(_)) => return Err(Errno::INVAL),
            (1..=5, None) => {
                let value = [self.mode, 0, self.bits.into(), self.hz, self.mode];
                let value = value[usize::from(number) - 1].to_le_bytes();
                argument.copy_from_slice(&value[..argument.len()]);
            }
            _ => return Err(Errno::NOTTY),
        }
        Ok(())
    }

    /// `SPI_IOC_MESSAGE`: `transfers` holds `spi_ioc_transfer`s, and `bytes` what they point at.
    pub fn message(
        &mut self,
        transfers: &[u8],
        mut bytes: &[u8],
        circuit: &mut Circuit,
        fuse: &mut Fuse,
    ) -> Result<(), Errno> {
        let transfers: Vec<_> = transfers.chunks(TRANSFER_SIZE).collect();
        let length = |transfer: &[u8]| word(transfer, 16) as usize;
        let buffered = transfers
            .iter()
            .map(|it| length(it).next_multiple_of(ALIGNMENT));
        if buffered.sum::<usize>() > self.bufsiz {
            return Err(Errno::MSGSIZE);
        }
        circuit.drive(&[(self.pins.clock, self.mode & CPOL != 0)]);
        for (index, transfer) in transfers.iter().enumerate() {
            self.last_hz = Some(word(transfer, 20))
                .filter(|&hz| hz != 0)
                .unwrap_or(self.hz);
            if self.last_hz < SLOWEST_HZ {
                return Err(Errno::INVAL);
            }
            if self.last_hz > MODULE_HZ {
                circuit.blame(self.pins.clock, &format!("clocked at {} Hz", self.last_hz));
            }
            let payload = bytes
                .split_off(..length(transfer))
                .expect("a transfer's bytes");
            self.transfers += 1;
            circuit.finish_late_pulse();
            self.select(true, circuit);
            // Like a Pi 4's, the controller reports a transfer done one clock pulse early. Only
            // `delay_usecs` keeps chip select, or the caller's next move, behind that pulse.
            let delay_usecs = u16::from_le_bytes([transfer[24], transfer[25]]);
            let waits = u64::from(delay_usecs) * u64::from(self.last_hz) >= 1_000_000;
            let sent = self.shift(payload, waits, circuit, fuse);
            // cs_change means "rise" between transfers, but "stay low" after the last.
            let (cs_change, last) = (transfer[27] != 0, index + 1 == transfers.len());
            if cs_change != last || sent.is_err() {
                self.select(false, circuit);
            }
            sent?;
        }
        Ok(())
    }

    fn select(&self, selected: bool, circuit: &mut Circuit) {
        circuit.drive(&[(self.pins.select, selected == (self.mode & CS_HIGH != 0))]);
    }

    fn shift(
        &self,
        bytes: &[u8],
        waits: bool,
        circuit: &mut Circuit,
        fuse: &mut Fuse,
    ) -> Result<(), Errno> {
        let (clock, idle) = (self.pins.clock, self.mode & CPOL != 0);
        let bits = 8 * bytes.len();
        for bit in 0..bits {
            fuse.step()?;
            let data = (self.pins.data, bytes[bit / 8] << (bit % 8) & 0x80 != 0);
            if self.mode & CPHA != 0 {
                circuit.drive(&[data, (clock, !idle)]);
                circuit.drive(&[(clock, idle)]);
                continue;
            }
            circuit.drive(&[data]);
            if waits || bit + 1 < bits {
                circuit.pulse(clock, idle);
            } else {
                circuit.pulse_late(clock, idle);
            }
        }
        Ok(())
    }
}

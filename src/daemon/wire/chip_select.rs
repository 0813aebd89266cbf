//! SPI with chip select as LOAD.

use std::{io, path::PathBuf, slice};

use rustix::io::Errno;
use spidev::{Spidev, SpidevTransfer};

use super::{Fault, Link, serial::LOAD_HIGH, spi, spin};
use crate::daemon::chip::Burst;

/// A 64-bit ARM kernel counts each transfer as 128 bytes of spidev's 4096-byte buffer.
const MOST_TRANSFERS: usize = 32;

pub struct ChipSelects {
    modules: Vec<(PathBuf, Spidev)>,
    /// Transfers in a message. It shrinks on a kernel with a smaller `spidev.bufsiz`.
    batch: usize,
}

pub fn open(paths: &[PathBuf], speed_hz: u32) -> Result<ChipSelects, Fault> {
    let open = |path: &PathBuf| {
        Ok((
            path.clone(),
            spi::open(path, speed_hz, spi::ChipSelect::Load)?,
        ))
    };
    let modules = paths.iter().map(open).collect::<Result<_, Fault>>()?;
    Ok(ChipSelects {
        modules,
        batch: MOST_TRANSFERS,
    })
}

impl Link for ChipSelects {
    fn broadcasts(&self) -> bool {
        false
    }

    fn send(&mut self, burst: &Burst) -> Result<(), Fault> {
        let bytes: Vec<u8> = burst
            .words
            .iter()
            .map(|word| spi::on_wire(word.data))
            .collect();
        for (path, device) in burst.modules.iter().map(|&module| &self.modules[module]) {
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let (now, later) = rest.split_at(rest.len().min(self.batch));
                match send_message(device, now) {
                    Ok(()) => rest = later,
                    // Nothing of a message that is too long was sent.
                    Err(error)
                        if Errno::from_io_error(&error) == Some(Errno::MSGSIZE)
                            && now.len() > 1 =>
                    {
                        self.batch = now.len() - 1;
                    }
                    Err(error) => {
                        return Err(Fault::device(
                            format_args!("write to {}", path.display()),
                            &error,
                        ));
                    }
                }
            }
        }
        Ok(())
    }
}

/// LOAD must rise after every byte, so each is a transfer with `cs_change`. On the last transfer
/// that flag has the opposite meaning: it would keep LOAD low, and the byte would never execute.
fn send_message(device: &Spidev, bytes: &[u8]) -> io::Result<()> {
    let transfers = bytes.iter().enumerate().map(|(index, byte)| {
        let mut transfer = SpidevTransfer::write(slice::from_ref(byte));
        transfer.cs_change = u8::from(index + 1 < bytes.len());
        transfer
    });
    let sent = device.transfer_multiple(&mut transfers.collect::<Vec<_>>());
    // The kernel rests between the transfers of a message, but not between messages.
    spin(LOAD_HIGH);
    sent
}

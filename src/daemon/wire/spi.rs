//! A spidev device, set up the way the modules need it.

use std::{
    fs::TryLockError,
    io,
    path::{Path, PathBuf},
};

use rustix::io::Errno;
use spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use super::fault::Fault;

const IF_MISSING: &str = "On a Raspberry Pi, enable SPI with `dtparam=spi=on` and reboot; \
                          on a BeagleBone, load the overlay BB-SPIDEV0-00A0.";

/// A BeagleBone's controller refuses speeds below 1464 Hz, and a Pi 5's divider overflows at a
/// few kHz.
const SLOWEST_HZ: u32 = 10_000;

/// A 64-bit ARM kernel counts each transfer as 128 bytes of spidev's 4096-byte buffer.
const MOST_TRANSFERS: usize = 32;

/// Whether a device's chip select goes to a module.
#[derive(Clone, Copy)]
pub enum ChipSelect {
    Wired,
    Unused,
}

pub struct Device {
    spidev: Spidev,
    path: PathBuf,
    speed_hz: u32,
    /// The most transfers in a message, and the most bytes in a lone transfer. They shrink on a
    /// kernel with a small `spidev.bufsiz`.
    most_transfers: usize,
    most_bytes: usize,
}

impl Device {
    pub fn open(path: &Path, speed_hz: u32, chip_select: ChipSelect) -> Result<Device, Fault> {
        let failed = |error| Fault::open(path, &error, IF_MISSING);
        let mut spidev = Spidev::open(path).map_err(failed)?;
        // spidev opens for anyone, so only a lock reveals that two programs drive a module.
        let locked = match chip_select {
            ChipSelect::Wired => spidev.inner().try_lock(),
            ChipSelect::Unused => spidev.inner().try_lock_shared(),
        };
        if let Err(TryLockError::WouldBlock) = locked {
            let cause = format!("{} is in use by another display or program", path.display());
            return Err(Fault::new(
                cause,
                "Stop that one, or use another chip select.",
            ));
        }
        let speed_hz = speed_hz.max(SLOWEST_HZ);
        // All three are set, since a BeagleBone's overlay starts in mode 1 at 16 MHz.
        let mut options = SpidevOptions::new();
        options
            .mode(SpiModeFlags::SPI_MODE_0)
            .bits_per_word(8)
            .max_speed_hz(speed_hz);
        spidev.configure(&options).map_err(failed)?;
        Ok(Device {
            spidev,
            path: path.to_owned(),
            speed_hz,
            most_transfers: MOST_TRANSFERS,
            most_bytes: usize::MAX,
        })
    }

    /// Sends `bytes` under one pulse of chip select, as one transfer if the kernel's buffer allows.
    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), Fault> {
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(self.most_bytes));
            let mut transfer = self.transfer(now);
            // At the end of a message this flag keeps chip select low.
            transfer.cs_change = u8::from(!later.is_empty());
            match self.spidev.transfer(&mut transfer) {
                Ok(()) => bytes = later,
                Err(error) => self.most_bytes = self.shrink(&error, now.len() / 2)?,
            }
        }
        Ok(())
    }

    /// Sends as many of `pulses` as fit in one message, each under its own pulse of chip select.
    /// Returns how many were sent, which is 0 if the kernel wants a shorter message.
    pub fn write_pulses(&mut self, pulses: &[impl AsRef<[u8]>]) -> Result<usize, Fault> {
        let count = pulses.len().min(self.most_transfers);
        if count == 1 {
            return self.write(pulses[0].as_ref()).map(|()| 1);
        }
        let transfers = pulses[..count].iter().enumerate().map(|(index, bytes)| {
            let mut transfer = self.transfer(bytes.as_ref());
            // Between transfers this flag raises chip select. On the last it would keep it low.
            transfer.cs_change = u8::from(index + 1 < count);
            transfer
        });
        let mut transfers: Vec<_> = transfers.collect();
        if let Err(error) = self.spidev.transfer_multiple(&mut transfers) {
            self.most_transfers = self.shrink(&error, count - 1)?;
            return Ok(0);
        }
        Ok(count)
    }

    fn transfer<'a>(&self, bytes: &'a [u8]) -> SpidevTransfer<'a, 'static> {
        let mut transfer = SpidevTransfer::write(bytes);
        // The device has one default speed, which another display may have set.
        transfer.speed_hz = self.speed_hz;
        // A Pi 4 reports a transfer done while its last clock pulse is still going, so LOAD or CE
        // must wait one more period. Two are asked for: a divider may nearly halve the speed.
        transfer.delay_usecs = 2_000_000_u32.div_ceil(self.speed_hz) as u16;
        transfer
    }

    /// Returns the `smaller` size to try next if `error` is `EMSGSIZE`. In that case the kernel has
    /// sent none of the message.
    fn shrink(&self, error: &io::Error, smaller: usize) -> Result<usize, Fault> {
        if Errno::from_io_error(error) != Some(Errno::MSGSIZE) || smaller == 0 {
            let path = self.path.display();
            return Err(Fault::device(format_args!("write to {path}"), error));
        }
        Ok(smaller)
    }
}

/// Equal for the devices of one controller: `/dev/spidev0` for `/dev/spidev0.1`.
pub fn controller(path: &Path) -> PathBuf {
    path.canonicalize()
        .as_deref()
        .unwrap_or(path)
        .with_extension("")
}

//! Opening a spidev device the way the modules need it.

use std::{
    fs::TryLockError,
    path::{Path, PathBuf},
};

use spidev::{SpiModeFlags, Spidev, SpidevOptions};

use super::Fault;

const IF_MISSING: &str = "On a Raspberry Pi, enable SPI with `dtparam=spi=on` and reboot; \
                          on a BeagleBone, load the overlay BB-SPIDEV0-00A0.";

/// What a device's chip select is wired to.
#[derive(Clone, Copy, PartialEq)]
pub enum ChipSelect {
    Load,
    Nothing,
}

pub fn open(path: &Path, speed_hz: u32, chip_select: ChipSelect) -> Result<Spidev, Fault> {
    let failed = |error| Fault::open(path, &error, IF_MISSING);
    let mut spi = Spidev::open(path).map_err(failed)?;
    // spidev opens for anyone, so only a lock tells that a module has two masters.
    let locked = match chip_select {
        ChipSelect::Load => spi.inner().try_lock(),
        ChipSelect::Nothing => spi.inner().try_lock_shared(),
    };
    if let Err(TryLockError::WouldBlock) = locked {
        let cause = format!("{} is in use by another display or program", path.display());
        return Err(Fault::new(
            cause,
            "Stop that one, or use another chip select.",
        ));
    }
    // All three are set, since a BeagleBone's overlay starts in mode 1 at 16 MHz.
    let mut options = SpidevOptions::new();
    options
        .mode(SpiModeFlags::SPI_MODE_0)
        .bits_per_word(8)
        .max_speed_hz(speed_hz);
    spi.configure(&options).map_err(failed)?;
    Ok(spi)
}

/// The modules take the least significant bit first, which neither board's controller can send.
pub fn on_wire(byte: u8) -> u8 {
    byte.reverse_bits()
}

/// Equal for the devices of one controller: `/dev/spidev0` for `/dev/spidev0.1`.
pub fn controller(path: &Path) -> PathBuf {
    path.canonicalize()
        .as_deref()
        .unwrap_or(path)
        .with_extension("")
}

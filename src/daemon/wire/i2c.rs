//! The wiring of IS31FL3730s: one I²C bus, and an address for each chip.

use std::{io, path::PathBuf};

use embedded_hal::i2c::I2c;
use linux_embedded_hal::{I2CError, I2cdev, i2cdev::linux::LinuxI2CError};
use rustix::io::Errno;

use super::{
    fault::Fault,
    scheme::{Devices, Port, Scheme, Schemes},
    transport::{Acquire, Transport},
};
use crate::daemon::chip::Burst;

pub static SCHEMES: Schemes = Schemes {
    needs: "i2c = \"/dev/i2c-1\", and for an LTP-305 that is not at 0x61, i2c-address",
    has_reset: false,
    all: &[Scheme {
        name: "I²C",
        port: Port::I2c(0x60..=0x63, 0x61),
        pins: &[],
        is_clocked: false,
        unbroken_bits_per_cell: None,
        open,
    }],
};

const IF_MISSING: &str = "On a Raspberry Pi, enable I²C with `dtparam=i2c_arm=on` and reboot; \
                          on a BeagleBone, use /dev/i2c-2. Outside the service, also run \
                          `sudo modprobe i2c-dev`.";

struct Chips<Bus: I2c> {
    path: PathBuf,
    /// Each chip's address and its own handle, from the left. An [`I2cdev`] would open its file
    /// again whenever the address changed.
    chips: Vec<(u8, Bus)>,
    /// The bus's own kinds of error do not tell a missing chip from other failures.
    os_error: fn(&Bus::Error) -> io::Error,
}

fn open(devices: Devices<'_>) -> Result<Box<dyn Transport>, Fault> {
    let path = &devices.paths[0];
    let failed = |error: LinuxI2CError| Fault::open(path, &error.into(), IF_MISSING);
    let chip = |&address| Ok((address, I2cdev::new(path).map_err(failed)?));
    Ok(Box::new(Chips {
        path: path.clone(),
        chips: devices
            .addresses
            .iter()
            .map(chip)
            .collect::<Result<_, _>>()?,
        os_error,
    }))
}

fn os_error(error: &I2CError) -> io::Error {
    let code = match error.inner() {
        LinuxI2CError::Errno(code) => Some(*code),
        LinuxI2CError::Io(error) => error.raw_os_error(),
    };
    code.map_or_else(
        || io::Error::other(error.to_string()),
        io::Error::from_raw_os_error,
    )
}

impl<Bus: I2c> Transport for Chips<Bus> {
    /// Each burst is a transaction of its own, since a Raspberry Pi 5 refuses two addresses in one.
    fn send(&mut self, bursts: &[Burst], acquire: Acquire<'_>) -> Result<(), Fault> {
        for burst in bursts {
            let _grant = acquire();
            for &chip in &burst.modules {
                let (address, bus) = &mut self.chips[chip];
                let (address, written) = (*address, bus.write(*address, &burst.bytes()));
                written.map_err(|error| self.fault(address, &(self.os_error)(&error)))?;
            }
        }
        Ok(())
    }
}

impl<Bus: I2c> Chips<Bus> {
    fn fault(&self, address: u8, error: &io::Error) -> Fault {
        let chip = format!(
            "the chip at address {address:#04x} on {}",
            self.path.display()
        );
        match Errno::from_io_error(error) {
            // The boards' controllers give the first of these, and a bit-banged bus the others.
            Some(Errno::REMOTEIO | Errno::NXIO | Errno::IO) => Fault::new(
                format!("{chip} does not answer"),
                "Check that the module is seated and powered, and that `i2cdetect` lists this \
                 address.",
            ),
            Some(Errno::BUSY) => Fault::new(
                format!("{chip} belongs to a kernel driver"),
                "Remove that driver's overlay, or use another address.",
            ),
            _ => Fault::device(format_args!("write to {chip}"), error),
        }
    }
}

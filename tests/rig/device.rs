//! A test's hold on one device file.

use std::sync::Arc;

use rustix::io::Errno;

use super::fault::{Fault, Fuse};
use super::gpio::GpioChip;
use super::i2c::I2cBus;
use super::kernel::{Driver, Kernel, Node, Usage};
use super::spidev::Spidev;
use super::{Row, Wiring, is31fl3730::Is31fl3730};

#[derive(Clone)]
pub struct Device {
    pub(super) kernel: Arc<Kernel>,
    pub name: String,
}

impl Device {
    pub fn path(&self) -> String {
        format!("/dev/{}", self.name)
    }

    pub fn unplug(&self) {
        self.node(Node::unplug);
    }

    /// Has `open` fail.
    pub fn refuse(&self, errno: Errno) {
        self.node(|node| node.refusal = Some(errno));
    }

    /// Lets `steps` bits or line settings pass, and then goes wrong.
    pub fn fail_after(&self, steps: usize, fault: Fault) {
        self.node(|node| node.fuse = Fuse::new(steps, fault));
    }

    pub fn has_failed(&self) -> bool {
        self.node(|node| node.fuse.blown().is_some())
    }

    /// Ends every fault. A call that hangs returns, with an error.
    pub fn repair(&self) {
        self.node(Node::repair);
        self.kernel.repaired.notify_all();
    }

    /// The usage since it was last taken.
    pub fn take_usage(&self) -> Usage {
        self.node(|node| std::mem::take(&mut node.usage))
    }

    pub fn spi<T>(&self, act: impl FnOnce(&mut Spidev) -> T) -> T {
        self.node(|node| match &mut node.driver {
            Driver::Spi(spidev) => act(spidev),
            _ => panic!("{} is no spidev", self.name),
        })
    }

    /// Sends a message as the daemon would.
    pub fn spi_message(&self, transfers: &[u8], bytes: &[u8]) -> Result<(), Errno> {
        let machine = &mut *self.kernel.lock();
        let Some(Node {
            driver: Driver::Spi(spidev),
            fuse,
            ..
        }) = machine.nodes.get_mut(&self.name)
        else {
            panic!("{} is no spidev", self.name);
        };
        spidev.message(transfers, bytes, &mut machine.circuit, fuse)
    }

    /// Sets a GPIO line as the daemon would.
    pub fn drive_line(&self, offset: usize, high: bool) {
        let pin = self.gpio(|chip| chip.pins[offset]);
        self.kernel.lock().circuit.drive(&[(pin, high)]);
    }

    pub fn gpio<T>(&self, act: impl FnOnce(&mut GpioChip) -> T) -> T {
        self.node(|node| match &mut node.driver {
            Driver::Gpio(chip) => act(chip),
            _ => panic!("{} is no GPIO chip", self.name),
        })
    }

    pub fn i2c<T>(&self, act: impl FnOnce(&mut I2cBus) -> T) -> T {
        self.node(|node| match &mut node.driver {
            Driver::I2c(bus) => act(bus),
            _ => panic!("{} is no I²C bus", self.name),
        })
    }

    /// Adds a display of IS31FL3730s with these addresses to this I²C bus. `part` is a pHAT, which
    /// has three, or else a breakout.
    pub fn i2c_row(&self, name: &str, part: &str, addresses: &[u8]) -> Row {
        let mount = |&address| {
            self.kernel
                .lock()
                .circuit
                .mount(Box::new(Is31fl3730::new(address)))
        };
        let slots = Vec::from_iter(addresses.iter().map(mount));
        self.i2c(|bus| bus.slots.extend(&slots));
        let row = Row {
            kernel: Arc::clone(&self.kernel),
            slots,
            name: name.into(),
            wiring: Wiring::I2c,
            devices: vec![self.clone()],
            keys: format!(
                "part = {part:?}\ni2c = {:?}\nrefresh-seconds = 0\n",
                self.path()
            ),
        };
        match part {
            "Micro Dot pHAT" => row,
            _ => row.with("i2c-address", format!("{addresses:?}")),
        }
    }

    fn node<T>(&self, act: impl FnOnce(&mut Node) -> T) -> T {
        act(self.kernel.lock().node(&self.name))
    }
}

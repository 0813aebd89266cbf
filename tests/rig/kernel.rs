//! The stand-in kernel: its device files, and the calls that `devices.c` forwards.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, BufReader, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rustix::io::Errno;

use super::circuit::Circuit;
use super::fault::{Fault, Fuse};
use super::gpio::GpioChip;
use super::i2c::I2cBus;
use super::spidev::Spidev;

const LOCK: Request = Request {
    number: 1,
    magic: 0,
    size: 0,
    reads: false,
};
const SPI: u8 = b'k';
const GPIO: u8 = 0xB4;
const I2C: u8 = 0x07;

pub enum Driver {
    Spi(Spidev),
    Gpio(GpioChip),
    I2c(I2cBus),
}

/// How much a device has been used.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    /// Attempts to open it, or lines of it.
    pub opens: usize,
    /// Every ioctl.
    pub calls: usize,
    /// Bytes clocked out on SPI or I²C, not counting I²C's addresses.
    pub bytes: usize,
}

pub struct Node {
    pub driver: Driver,
    pub fuse: Fuse,
    pub usage: Usage,
    /// What `open` answers, if not a descriptor.
    pub refusal: Option<Errno>,
    /// The file that shows it in a listing of /dev.
    entry: PathBuf,
    /// Counts its disappearances, which kill the descriptors opened before.
    generation: usize,
    /// The descriptors that have called `flock`, and whether for an exclusive lock.
    locks: Vec<(UnixStream, bool)>,
}

impl Node {
    pub fn new(entry: PathBuf, driver: Driver) -> Self {
        let (fuse, usage, locks) = Default::default();
        let mut node = Self {
            driver,
            fuse,
            usage,
            refusal: None,
            entry,
            generation: 0,
            locks,
        };
        node.repair();
        node
    }

    pub fn unplug(&mut self) {
        // Moved, if it is not gone already: were it deleted, the next could get its inode.
        let inode = fs::metadata(&self.entry).map_or(0, |entry| entry.ino());
        let _ = fs::rename(
            &self.entry,
            self.entry.with_file_name(format!("gone{inode}")),
        );
        self.locks.clear();
        self.refusal = Some(Errno::NOENT);
        self.generation += 1;
        match &mut self.driver {
            Driver::Spi(spidev) => spidev.rebind(),
            Driver::Gpio(chip) => chip.rebind(),
            Driver::I2c(_) => {}
        }
    }

    pub fn repair(&mut self) {
        fs::write(&self.entry, "").expect("create a device's entry");
        self.refusal = None;
        self.fuse = Fuse::default();
    }

    fn lock(&mut self, socket: &UnixStream, exclusive: bool) -> Result<u32, Errno> {
        self.locks.retain(|(holder, _)| is_open(holder));
        if self.locks.iter().any(|&(_, theirs)| theirs || exclusive) {
            return Err(Errno::WOULDBLOCK);
        }
        self.locks.push((
            socket.try_clone().expect("a descriptor to spare"),
            exclusive,
        ));
        Ok(0)
    }
}

struct Descriptor {
    node: String,
    generation: usize,
    handle: Option<u32>,
}

pub struct Machine {
    pub circuit: Circuit,
    pub nodes: BTreeMap<String, Node>,
    next_handle: u32,
}

impl Machine {
    pub fn node(&mut self, name: &str) -> &mut Node {
        self.nodes.get_mut(name).expect("a device of this rig")
    }

    fn open(&mut self, name: &str, socket: &UnixStream) -> Result<Descriptor, Errno> {
        let handle = name.strip_prefix("handle").and_then(|id| id.parse().ok());
        for (node_name, node) in &mut self.nodes {
            let found = match (handle, &mut node.driver) {
                (Some(id), Driver::Gpio(chip)) => chip.attach(id, socket),
                _ => node_name == name,
            };
            if found {
                node.usage.opens += 1;
                let (name, generation) = (node_name.clone(), node.generation);
                return node.refusal.map_or(
                    Ok(Descriptor {
                        node: name,
                        generation,
                        handle,
                    }),
                    Err,
                );
            }
        }
        Err(Errno::NOENT)
    }

    fn ioctl(&mut self, fd: &Descriptor, request: Request, bytes: &mut [u8]) -> Result<u32, Errno> {
        let circuit = &mut self.circuit;
        let node = self.nodes.get_mut(&fd.node).expect("an open device");
        node.usage.calls += 1;
        let dead = node.generation != fd.generation;
        let result = match (&mut node.driver, request.magic, request.number, fd.handle) {
            (Driver::Spi(_), ..) if dead => return Err(Errno::SHUTDOWN),
            (Driver::Gpio(_) | Driver::I2c(_), ..) if dead => return Err(Errno::NODEV),
            (Driver::Spi(spidev), SPI, 0, _) => {
                let (transfers, payload) = bytes.split_at(request.size);
                let sent = spidev.message(transfers, payload, circuit, &mut node.fuse);
                node.usage.bytes += sent.map_or(0, |()| payload.len());
                sent.map(|()| payload.len() as u32)
            }
            (Driver::Spi(spidev), SPI, number, _) => {
                spidev.setting(number, !request.reads, bytes).map(|()| 0)
            }
            (Driver::Gpio(chip), GPIO, number, None) => {
                self.next_handle += 1;
                chip.ioctl(number, bytes, self.next_handle, circuit)
            }
            (Driver::Gpio(chip), GPIO, number, Some(id)) => node
                .fuse
                .step()
                .and_then(|()| chip.set(id, number, bytes, circuit))
                .map(|()| 0),
            (Driver::I2c(bus), I2C, number, _) => {
                let written = bus.ioctl(number, bytes, circuit, &mut node.fuse);
                node.usage.bytes += written.unwrap_or(0);
                written.map(|bytes| u32::from(bytes > 0))
            }
            _ => Err(Errno::NOTTY),
        };
        if node.fuse.blown() == Some(Fault::Vanish) {
            node.unplug();
        }
        result
    }
}

/// An ioctl number, taken apart.
#[derive(Clone, Copy, PartialEq)]
struct Request {
    number: u8,
    magic: u8,
    size: usize,
    reads: bool,
}

pub struct Kernel {
    machine: Mutex<Machine>,
    /// Wakes the calls that hang.
    pub repaired: Condvar,
}

impl Kernel {
    pub fn new(circuit: Circuit) -> Self {
        let machine = Machine {
            circuit,
            nodes: BTreeMap::new(),
            next_handle: 0,
        };
        Self {
            machine: Mutex::new(machine),
            repaired: Condvar::new(),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Machine> {
        self.machine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers the calls on one descriptor until it is closed.
    pub fn serve(&self, socket: &UnixStream) -> io::Result<()> {
        let mut calls = BufReader::new(socket);
        let (_, name) = receive(&mut calls)?;
        let opened = self.lock().open(&String::from_utf8_lossy(&name), socket);
        reply(
            socket,
            opened.as_ref().map(|_| 0).map_err(|&errno| errno),
            &[],
        )?;
        let Ok(fd) = opened else { return Ok(()) };
        loop {
            let (request, mut bytes) = receive(&mut calls)?;
            let mut machine = self.lock();
            let result = match request {
                LOCK => machine.node(&fd.node).lock(socket, bytes == [1]),
                _ => machine.ioctl(&fd, request, &mut bytes),
            };
            let hangs = |it: &mut Machine| it.nodes[&fd.node].fuse.blown() == Some(Fault::Hang);
            drop(self.repaired.wait_while(machine, hangs));
            reply(socket, result, if request.reads { &bytes } else { &[] })?;
        }
    }
}

fn receive(calls: &mut impl Read) -> io::Result<(Request, Vec<u8>)> {
    let mut header = [0; 8];
    calls.read_exact(&mut header)?;
    let mut bytes = vec![0; word(&header, 4) as usize];
    calls.read_exact(&mut bytes)?;
    let code = word(&header, 0);
    let size = (code >> 16 & 0x3FFF) as usize;
    Ok((
        Request {
            number: header[0],
            magic: header[1],
            size,
            reads: code >> 31 != 0,
        },
        bytes,
    ))
}

fn reply(mut socket: &UnixStream, result: Result<u32, Errno>, argument: &[u8]) -> io::Result<()> {
    socket.write_all(&match result {
        Ok(value) => [&value.to_le_bytes(), argument].concat(),
        Err(errno) => (-errno.raw_os_error()).to_le_bytes().to_vec(),
    })
}

/// Whether the daemon still has this descriptor. The thread that serves it may not know yet.
pub fn is_open(mut socket: &UnixStream) -> bool {
    socket.write(&[]).is_ok()
}

/// The `u32` at this offset in a C structure.
pub fn word(bytes: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(*bytes[offset..].first_chunk().expect("a whole structure"))
}

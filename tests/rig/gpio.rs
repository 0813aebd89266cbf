//! Version 1 of Linux's GPIO character device.

use std::os::unix::net::UnixStream;

use rustix::io::Errno;

use super::board::Board;
use super::kernel::{is_open, word};
use super::module::Pin;

const LINES: usize = 96;
const LINES_PER_HANDLE: usize = 64;
const OUTPUT: u32 = 0x02;
const ACTIVE_LOW: u32 = 0x04;

struct Handle {
    offsets: Vec<usize>,
    flags: u32,
    /// Our end of its descriptor, once that is open.
    socket: Option<UnixStream>,
}

/// Chip 0 is a Raspberry Pi's header; the others name their lines as a BeagleBone does.
pub struct GpioChip {
    number: usize,
    pub pins: Vec<Pin>,
    handles: Vec<(u32, Handle)>,
    /// Lines that another program holds.
    pub taken: Vec<usize>,
    /// False on a kernel built without `CONFIG_GPIO_CDEV_V1`.
    pub version_1: bool,
}

impl GpioChip {
    pub fn new(number: usize, board: &mut Board) -> Self {
        let pins = (0..LINES).map(|_| board.pin()).collect();
        Self {
            number,
            pins,
            handles: Vec::new(),
            taken: Vec::new(),
            version_1: true,
        }
    }

    pub fn rebind(&mut self) {
        self.handles.clear();
    }

    pub fn held_lines(&mut self) -> Vec<usize> {
        self.handles
            .retain(|(_, handle)| handle.socket.as_ref().is_none_or(is_open));
        self.handles
            .iter()
            .flat_map(|(_, handle)| handle.offsets.clone())
            .collect()
    }

    /// Fills in a `gpiochip_info`.
    pub fn chip_info(&self, info: &mut [u8]) {
        let label = match self.number {
            0 => "pinctrl-bcm2711".into(),
            number => format!("bank-{number}"),
        };
        put_text(&mut info[..32], &format!("gpiochip{}", self.number));
        put_text(&mut info[32..64], &label);
        info[64..].copy_from_slice(&(LINES as u32).to_le_bytes());
    }

    /// Fills in a `gpioline_info`.
    pub fn line_info(&mut self, info: &mut [u8]) -> Result<(), Errno> {
        let offset = word(info, 0) as usize;
        if offset >= LINES || !self.version_1 {
            return Err(Errno::INVAL);
        }
        let name = match self.number {
            0 => format!("GPIO{offset}"),
            number => format!("P{number}_{offset} [gpmc_ad{offset}]"),
        };
        let taken = self.taken.contains(&offset);
        let used = taken || self.held_lines().contains(&offset);
        info[4..8].copy_from_slice(&u32::from(used).to_le_bytes());
        put_text(&mut info[8..40], &name);
        put_text(&mut info[40..], if taken { "w1-gpio" } else { "" });
        Ok(())
    }

    /// Grants a `gpiohandle_request` as the handle `id`.
    pub fn request(&mut self, id: u32, request: &[u8], board: &mut Board) -> Result<(), Errno> {
        let count = word(request, 356) as usize;
        if !(1..=LINES_PER_HANDLE).contains(&count) || !self.version_1 {
            return Err(Errno::INVAL);
        }
        let offsets: Vec<_> = (0..count)
            .map(|line| word(request, 4 * line) as usize)
            .collect();
        let mut busy = self.held_lines();
        for &offset in &offsets {
            if offset >= LINES {
                return Err(Errno::INVAL);
            }
            if busy.contains(&offset) || self.taken.contains(&offset) {
                return Err(Errno::BUSY);
            }
            busy.push(offset);
        }
        let flags = word(request, 256);
        if flags & OUTPUT != 0 {
            // The kernel makes them outputs one at a time.
            for (&offset, &value) in offsets.iter().zip(&request[260..]) {
                board.drive(&[(self.pins[offset], level(value, flags))]);
            }
        }
        self.handles.push((
            id,
            Handle {
                offsets,
                flags,
                socket: None,
            },
        ));
        Ok(())
    }

    /// Gives a granted handle its descriptor. False if the handle is not this chip's.
    pub fn attach(&mut self, id: u32, socket: &UnixStream) -> bool {
        let handle = self.handles.iter_mut().find(|(it, _)| *it == id);
        handle
            .map(|(_, handle)| handle.socket = socket.try_clone().ok())
            .is_some()
    }

    /// Applies a `gpiohandle_data`.
    pub fn set(&self, id: u32, values: &[u8], board: &mut Board) -> Result<(), Errno> {
        let (_, handle) = self
            .handles
            .iter()
            .find(|(it, _)| *it == id)
            .ok_or(Errno::NODEV)?;
        if handle.flags & OUTPUT == 0 {
            return Err(Errno::PERM);
        }
        let pins = handle.offsets.iter().map(|&offset| self.pins[offset]);
        let levels = values.iter().map(|&value| level(value, handle.flags));
        board.drive(&pins.zip(levels).collect::<Vec<_>>());
        Ok(())
    }
}

fn level(value: u8, flags: u32) -> bool {
    (value != 0) != (flags & ACTIVE_LOW != 0)
}

fn put_text(field: &mut [u8], text: &str) {
    field.fill(0);
    field[..text.len()].copy_from_slice(text.as_bytes());
}

//! Linux's GPIO character device, in both its versions. The offsets are those of `linux/gpio.h`.

use std::os::unix::net::UnixStream;

use rustix::io::Errno;

use super::circuit::Circuit;
use super::kernel::{is_open, word};
use super::module::Pin;

const LINES_PER_HANDLE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GpioVersion {
    /// All that kernels before 5.10 have.
    One,
    /// All that a kernel without `CONFIG_GPIO_CDEV_V1` has.
    Two,
}

impl GpioVersion {
    pub const ALL: [Self; 2] = [Self::One, Self::Two];
}

/// A granted request for lines. Bit n of a set of values is for the nth of them.
struct Handle {
    id: u32,
    version: GpioVersion,
    offsets: Vec<usize>,
    output: bool,
    active_low: bool,
    /// Our end of its descriptor, once that is open.
    socket: Option<UnixStream>,
}

pub struct GpioChip {
    name: String,
    pub label: String,
    pub line_names: Vec<String>,
    pub pins: Vec<Pin>,
    handles: Vec<Handle>,
    /// Lines that another program holds.
    pub taken: Vec<usize>,
    /// A line whose description the kernel fails to give.
    pub unreadable: Option<usize>,
    pub versions: Vec<GpioVersion>,
}

impl GpioChip {
    pub fn new(name: &str, label: &str, line_names: Vec<String>, circuit: &mut Circuit) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            pins: line_names.iter().map(|_| circuit.pin()).collect(),
            line_names,
            handles: Vec::new(),
            taken: Vec::new(),
            unreadable: None,
            versions: GpioVersion::ALL.into(),
        }
    }

    pub fn rebind(&mut self) {
        self.handles.clear();
    }

    /// The offsets that the daemon holds, ascending.
    pub fn held_lines(&mut self) -> Vec<usize> {
        self.handles
            .retain(|handle| handle.socket.as_ref().is_none_or(is_open));
        let handles = self.handles.iter();
        let mut held: Vec<_> = handles.flat_map(|it| it.offsets.clone()).collect();
        held.sort_unstable();
        held
    }

    /// Answers a call on the chip. A request for lines is granted as the handle `id`.
    pub fn ioctl(
        &mut self,
        number: u8,
        argument: &mut [u8],
        id: u32,
        circuit: &mut Circuit,
    ) -> Result<u32, Errno> {
        let [one, two] = GpioVersion::ALL.map(|version| self.versions.contains(&version));
        match (number, argument.len()) {
            // gpiochip_info
            (1, 68) => {
                put_text(&mut argument[..32], &self.name);
                put_text(&mut argument[32..64], &self.label);
                argument[64..].copy_from_slice(&(self.pins.len() as u32).to_le_bytes());
                Ok(0)
            }
            // gpioline_info and gpio_v2_line_info
            (2, 72) if one => self.line_info(argument, [0, 4, 8, 40]),
            (5, 256) if two => self.line_info(argument, [64, 72, 0, 32]),
            (3, 364) if one => self.grant(request_1(id, argument)?, circuit),
            (7, 592) if two => self.grant(request_2(id, argument)?, circuit),
            _ => Err(Errno::INVAL),
        }
    }

    /// Fills in a structure that has its offset, flags, name and consumer at `fields`.
    fn line_info(&mut self, info: &mut [u8], fields: [usize; 4]) -> Result<u32, Errno> {
        let [offset, flags, name, consumer] = fields;
        let offset = word(info, offset) as usize;
        if self.unreadable == Some(offset) {
            return Err(Errno::IO);
        }
        let line_name = self.line_names.get(offset).ok_or(Errno::INVAL)?;
        put_text(&mut info[name..][..32], line_name);
        let holder = match self.held_lines().contains(&offset) {
            true => "dotmatrixd",
            false if self.taken.contains(&offset) => "w1-gpio",
            false => "",
        };
        put_text(&mut info[consumer..][..32], holder);
        info[flags] = u8::from(!holder.is_empty());
        Ok(0)
    }

    fn grant(
        &mut self,
        (handle, values): (Handle, u64),
        circuit: &mut Circuit,
    ) -> Result<u32, Errno> {
        let mut busy = self.held_lines();
        for &offset in &handle.offsets {
            if offset >= self.pins.len() {
                return Err(Errno::INVAL);
            }
            if busy.contains(&offset) || self.taken.contains(&offset) {
                return Err(Errno::BUSY);
            }
            busy.push(offset);
        }
        if handle.output {
            // The kernel makes them outputs one at a time.
            for level in self.levels(&handle, values, u64::MAX) {
                circuit.drive(&[level]);
            }
        }
        let id = handle.id;
        self.handles.push(handle);
        Ok(id)
    }

    /// Gives a granted handle its descriptor. False if the handle is not this chip's.
    pub fn attach(&mut self, id: u32, socket: &UnixStream) -> bool {
        let handle = self.handles.iter_mut().find(|it| it.id == id);
        handle
            .map(|handle| handle.socket = socket.try_clone().ok())
            .is_some()
    }

    /// Applies a `gpiohandle_data` or a `gpio_v2_line_values`.
    pub fn set(
        &self,
        id: u32,
        number: u8,
        argument: &[u8],
        circuit: &mut Circuit,
    ) -> Result<(), Errno> {
        let handle = self.handles.iter().find(|it| it.id == id);
        let handle = handle.ok_or(Errno::NODEV)?;
        let (values, mask) = match (handle.version, number) {
            (GpioVersion::One, 0x09) => (bits(argument), u64::MAX),
            (GpioVersion::Two, 0x0F) => (long(argument, 0), long(argument, 8)),
            _ => return Err(Errno::INVAL),
        };
        if !handle.output {
            return Err(Errno::PERM);
        }
        match &self.levels(handle, values, mask)[..] {
            [] => return Err(Errno::INVAL),
            levels => circuit.drive(levels),
        }
        Ok(())
    }

    fn levels(&self, handle: &Handle, values: u64, mask: u64) -> Vec<(Pin, bool)> {
        let lines = handle.offsets.iter().enumerate();
        let level = |bit: usize| (values >> bit & 1 == 1) != handle.active_low;
        lines
            .filter(|(bit, _)| mask >> bit & 1 == 1)
            .map(|(bit, &offset)| (self.pins[offset], level(bit)))
            .collect()
    }
}

/// Reads a `gpiohandle_request`, and the lines' first values.
fn request_1(id: u32, request: &[u8]) -> Result<(Handle, u64), Errno> {
    let flags = word(request, 256);
    let handle = Handle {
        id,
        version: GpioVersion::One,
        offsets: offsets(request, word(request, 356))?,
        output: flags & 0x02 != 0,
        active_low: flags & 0x04 != 0,
        socket: None,
    };
    Ok((handle, bits(&request[260..324])))
}

/// Reads a `gpio_v2_line_request`, and the lines' first values.
fn request_2(id: u32, request: &[u8]) -> Result<(Handle, u64), Errno> {
    const OUTPUT_VALUES: u32 = 2;
    let flags = long(request, 288);
    let handle = Handle {
        id,
        version: GpioVersion::Two,
        offsets: offsets(request, word(request, 560))?,
        output: flags & 0x08 != 0,
        active_low: flags & 0x02 != 0,
        socket: None,
    };
    // A line that no attribute covers starts inactive.
    let attributes = request[320..560]
        .chunks(24)
        .take(word(request, 296) as usize);
    let values = attributes
        .filter(|attribute| word(attribute, 0) == OUTPUT_VALUES)
        .fold(0, |values, it| values | long(it, 8) & long(it, 16));
    Ok((handle, values))
}

fn offsets(request: &[u8], count: u32) -> Result<Vec<usize>, Errno> {
    let count = count as usize;
    if !(1..=LINES_PER_HANDLE).contains(&count) {
        return Err(Errno::INVAL);
    }
    Ok((0..count)
        .map(|at| word(request, 4 * at) as usize)
        .collect())
}

/// Version 1 has a byte for each value.
fn bits(values: &[u8]) -> u64 {
    let values = values.iter().rev();
    values.fold(0, |bits, &value| bits << 1 | u64::from(value != 0))
}

fn long(bytes: &[u8], offset: usize) -> u64 {
    u64::from(word(bytes, offset)) | u64::from(word(bytes, offset + 4)) << 32
}

/// Like the kernel, it cuts a text short to leave room for a NUL.
fn put_text(field: &mut [u8], text: &str) {
    let length = text.len().min(field.len() - 1);
    field.fill(0);
    field[..length].copy_from_slice(&text.as_bytes()[..length]);
}

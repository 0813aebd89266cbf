//! The kernel's GPIO character device, in whichever version it speaks.
//!
//! Version 2 came with Linux 5.10, and version 1 is left out by default from 7.1 on. Nothing
//! outside this file knows the difference.

use std::{
    error::Error as _,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use gpiocdev_uapi::v2;
use rustix::io::Errno;

/// Our name as the holder of a line, as `gpioinfo` shows it.
pub const CONSUMER: &str = "dotmatrixd";

pub struct OpenChip {
    pub path: PathBuf,
    pub name: String,
    pub label: String,
    /// How many lines it has. Offsets given to its methods must be below that.
    pub lines: u32,
    version: Version,
}

enum Version {
    Two(File),
    One(Vec<gpio_cdev::Line>),
}

pub struct LineInfo {
    pub name: String,
    /// Who has the line, if it is in use. The kernel may not say, and then this is empty.
    pub holder: Option<String>,
}

/// Up to 64 lines of one chip, held as outputs. Bit n of a set of levels is for the nth of them.
pub enum Request {
    Two(File),
    One(gpio_cdev::MultiLineHandle),
}

impl OpenChip {
    pub fn open(path: &Path) -> io::Result<OpenChip> {
        let file = File::open(path)?;
        let info = v2::get_chip_info(&file).map_err(from_v2)?;
        let version = match v2::get_line_info(&file, 0).map_err(from_v2) {
            Ok(_) => Version::Two(file),
            // A kernel returns these errors for an ioctl that it does not know.
            Err(error)
                if matches!(
                    Errno::from_io_error(&error),
                    Some(Errno::INVAL | Errno::NOTTY)
                ) =>
            {
                let chip = gpio_cdev::Chip::new(path).map_err(from_v1)?;
                Version::One(chip.lines().collect())
            }
            Err(error) => return Err(error),
        };
        Ok(OpenChip {
            path: path.to_owned(),
            name: String::from(&info.name),
            label: String::from(&info.label),
            lines: match &version {
                Version::Two(_) => info.num_lines,
                Version::One(lines) => lines.len() as u32,
            },
            version,
        })
    }

    pub fn line_info(&self, offset: u32) -> io::Result<LineInfo> {
        Ok(match &self.version {
            Version::Two(file) => {
                let info = v2::get_line_info(file, offset).map_err(from_v2)?;
                let used = info.flags.contains(v2::LineFlags::USED);
                LineInfo {
                    name: String::from(&info.name),
                    holder: used.then(|| String::from(&info.consumer)),
                }
            }
            Version::One(lines) => {
                let info = lines[offset as usize].info().map_err(from_v1)?;
                let text = |text: Option<&str>| text.unwrap_or_default().to_owned();
                LineInfo {
                    name: text(info.name()),
                    holder: info.is_kernel().then(|| text(info.consumer())),
                }
            }
        })
    }

    /// Takes lines as outputs, which have `levels` from the first moment.
    pub fn request(&self, offsets: &[u32], levels: u64) -> io::Result<Request> {
        match &self.version {
            Version::Two(file) => {
                let mut request = v2::LineRequest {
                    offsets: v2::Offsets::from_slice(offsets),
                    num_lines: offsets.len() as u32,
                    consumer: CONSUMER.into(),
                    ..Default::default()
                };
                request.config.flags = v2::LineFlags::OUTPUT;
                request.config.add_values(&v2_values(levels, offsets.len()));
                v2::get_line(file, request)
                    .map(Request::Two)
                    .map_err(from_v2)
            }
            Version::One(lines) => {
                let lines = lines[0].chip().get_lines(offsets).map_err(from_v1)?;
                let values = &v1_values(levels)[..offsets.len()];
                lines
                    .request(gpio_cdev::LineRequestFlags::OUTPUT, values, CONSUMER)
                    .map(Request::One)
                    .map_err(from_v1)
            }
        }
    }
}

impl Request {
    /// Sets all `count` lines in one call.
    pub fn set(&self, levels: u64, count: usize) -> io::Result<()> {
        match self {
            Request::Two(file) => {
                v2::set_line_values(file, &v2_values(levels, count)).map_err(from_v2)
            }
            Request::One(handle) => handle
                .set_values(&v1_values(levels)[..count])
                .map_err(from_v1),
        }
    }
}

fn v2_values(levels: u64, count: usize) -> v2::LineValues {
    let mask = u64::MAX >> (64 - count);
    v2::LineValues {
        bits: levels & mask,
        mask,
    }
}

fn v1_values(levels: u64) -> [u8; 64] {
    std::array::from_fn(|line| (levels >> line & 1) as u8)
}

fn from_v2(error: gpiocdev_uapi::Error) -> io::Error {
    match error {
        gpiocdev_uapi::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        other => io::Error::other(other.to_string()),
    }
}

/// gpio-cdev keeps the error number private. If its error has a source, that is the
/// system call that has just failed, so the number is still in `errno`.
fn from_v1(error: gpio_cdev::Error) -> io::Error {
    match error.source() {
        Some(_) => io::Error::last_os_error(),
        None => io::Error::other(error.to_string()),
    }
}

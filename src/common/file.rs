//! Reads text files in any common encoding and with any line endings, and replaces files safely.

use std::{
    fs::{self, File, Metadata},
    io::{self, BufWriter, Read, Write},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustix::fs::{Mode, OFlags};

/// Reads a regular file of at most `limit` bytes. Rejects pipes and devices, which could block.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Merely opening a device can have side effects, so check the path before opening it.
    check_regular(&path.metadata()?)?;
    let file = open(path)?;
    check_regular(&file.metadata()?)?;
    read_limited(file, limit)
}

/// Like [`read`], but also accepts a pipe, and waits for that pipe's writer to finish.
pub fn read_any(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    read_limited(open(path)?, limit)
}

/// Replaces a file atomically, so that it always has either its old or its whole new content. Only
/// the owner may read it.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let draft = beside(path, "new");
    // With a fixed name, crashes cannot pile up files. `create_new` follows no symlink.
    fs::remove_file(&draft).ok();
    let mut options = File::options();
    options.write(true).create_new(true).mode(0o600);
    let mut file = BufWriter::new(options.open(&draft)?);
    write(&mut file)?;
    file.into_inner()?.sync_data()?;
    fs::rename(draft, path)
}

/// `path` with one more extension.
pub fn beside(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

fn check_regular(file: &Metadata) -> io::Result<()> {
    if file.is_file() {
        return Ok(());
    }
    Err(io::Error::other("it is not a regular file"))
}

fn open(path: &Path) -> io::Result<File> {
    // A plain open would wait for ever on a named pipe that has no writer.
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOCTTY | OFlags::NONBLOCK;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    rustix::fs::fcntl_setfl(&file, OFlags::empty())?;
    Ok(file)
}

fn read_limited(file: File, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        let limit = match limit >> 20 {
            0 => format!("{} KiB", limit >> 10),
            mebibytes => format!("{mebibytes} MiB"),
        };
        io::Error::other(format!("it is larger than the limit of {limit}"))
    };
    if file.metadata()?.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, and makes every line end a `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let encoding: &Encoding = match bytes {
        // Detect UTF-16 without a byte-order mark by assuming that the first character is ASCII.
        [0, 1..=0x7F, ..] => UTF_16BE,
        [1..=0x7F, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, ..) = encoding.decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

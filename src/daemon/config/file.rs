//! Where the configuration comes from, at start and on reload.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{DisplayConfig, Error, parse};
use crate::common::file;
use crate::common::toml_file::MAX_BYTES;

pub enum ConfigFile {
    OnDisk { path: PathBuf, emulate: bool },
    BuiltIn(&'static str),
}

impl ConfigFile {
    /// Reads the file at start-up. It may be a pipe then, since blocking delays no client yet.
    pub fn load(&self) -> Result<Vec<DisplayConfig>, Error> {
        self.read_with(file::read_any)
    }

    pub fn reload(&self) -> Result<Vec<DisplayConfig>, Error> {
        self.read_with(file::read)
    }

    fn read_with(
        &self,
        read: fn(&Path, u64) -> io::Result<Vec<u8>>,
    ) -> Result<Vec<DisplayConfig>, Error> {
        let (path, emulate) = match self {
            ConfigFile::BuiltIn(text) => return parse(text, "built-in".as_ref()),
            ConfigFile::OnDisk { path, emulate } => (path, *emulate),
        };
        let bytes = read(path, MAX_BYTES).map_err(|error| {
            let remedy = "Name the configuration with --config FILE, or try dotmatrixd --demo.";
            Error(format!(
                "cannot read {}: {error}\n  {remedy}",
                path.display()
            ))
        })?;
        let mut displays = parse(&file::decode(&bytes), path)?;
        if emulate {
            displays
                .iter_mut()
                .for_each(|display| display.wiring = None);
        }
        Ok(displays)
    }
}

//! The sources `stat` and `file`. Reading one may block for as long as its driver or disk takes.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::super::reading::SourceReading;
use super::output_of;
use crate::common::file;
use crate::common::stats::{Item, Machine, Selection};
use crate::ctl::lines::MAX_RECORD_BYTES;

pub fn read_stat(
    machine: &mut Machine,
    item: Item,
    selection: &Selection,
) -> Result<SourceReading, String> {
    let reading = machine.measure(item, Instant::now());
    reading.map(SourceReading::Stat).ok_or_else(|| {
        let misnamed = match item {
            Item::Temperature => unknown_name("sensor", &selection.sensor, || machine.sensors()),
            Item::Network => {
                unknown_name("interface", &selection.interface, || machine.interfaces())
            }
            Item::Disk => Some(format!("no disk is mounted at {:?}", selection.disk)),
            _ => None,
        };
        misnamed.unwrap_or_else(|| format!("this machine has no reading of {item}"))
    })
}

/// Returns an error message if `chosen` is not among the `known` names of this `kind` of thing.
pub fn unknown_name(
    kind: &str,
    chosen: &Option<String>,
    known: impl FnOnce() -> Vec<String>,
) -> Option<String> {
    let name = chosen.as_ref()?;
    let known = known();
    let list = match known.is_empty() {
        true => "none".to_owned(),
        false => known.join(", "),
    };
    (!known.contains(name))
        .then(|| format!("no {kind} is named {name:?}; this machine has: {list}"))
}

pub fn read_file(path: &str, folder: &Path) -> Result<SourceReading, String> {
    let path = first_match(path, folder).unwrap_or_else(|| folder.join(path));
    match file::read(&path, MAX_RECORD_BYTES as u64) {
        Ok(bytes) => Ok(output_of(&bytes)),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
    }
}

/// The glob's first match by name, or `None` if a file has exactly the name `pattern`.
fn first_match(pattern: &str, folder: &Path) -> Option<PathBuf> {
    if folder.join(pattern).exists() {
        return None;
    }
    let whole = Path::new(&glob::Pattern::escape(folder.to_str()?)).join(pattern);
    // As in a shell, `*` skips hidden files, such as an editor's.
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    glob::glob_with(whole.to_str()?, options)
        .ok()?
        .flatten()
        .next()
}

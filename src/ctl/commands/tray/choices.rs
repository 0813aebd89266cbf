//! What the user has ticked, and the file that remembers it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::common::file;
use crate::common::stats::Item;

const MAX_BYTES: u64 = 64 << 10;

#[derive(Clone, Default)]
pub struct Choices {
    /// In the order in which they were ticked.
    pub items: Vec<Item>,
    pub my_screens: bool,
    /// `None` until the user picks one from the menu.
    pub display: Option<String>,
}

/// The file's JSON. Later releases must read it, so a field may be added but never changed.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Stored {
    items: Vec<String>,
    my_screens: bool,
    display: Option<String>,
}

/// The user's own screens.
pub fn screens_file(config_home: &Path) -> PathBuf {
    config_home.join("dotmatrixd/screens.toml")
}

fn path(config_home: &Path) -> PathBuf {
    config_home.join("dotmatrixd/tray.json")
}

impl Choices {
    /// A file that cannot be read is renamed, so that the next save does not destroy it.
    pub fn load(config_home: &Path) -> Result<Self, String> {
        let path = path(config_home);
        let parse = |bytes: Vec<u8>| Ok(serde_json::from_str(&file::decode(&bytes))?);
        let stored: Stored = match file::read(&path, MAX_BYTES).and_then(parse) {
            Ok(stored) => stored,
            Err(error) if error.kind() == io::ErrorKind::NotFound => Stored::default(),
            Err(error) => {
                let aside = file::beside(&path, "damaged");
                let kept = fs::rename(&path, &aside)
                    .map(|()| format!(" It is kept as {}.", aside.display()));
                let (path, kept) = (path.display(), kept.unwrap_or_default());
                return Err(format!(
                    "cannot read {path}: {error}\n  Tick your choices again.{kept}"
                ));
            }
        };
        let mut items = Vec::new();
        // A later release may have more items.
        for item in stored
            .items
            .iter()
            .filter_map(|it| Item::from_str(it, true).ok())
        {
            items.extend((!items.contains(&item)).then_some(item));
        }
        Ok(Self {
            items,
            my_screens: stored.my_screens,
            display: stored.display,
        })
    }

    pub fn save(&self, config_home: &Path) -> Result<(), String> {
        let stored = Stored {
            items: self.items.iter().map(Item::to_string).collect(),
            my_screens: self.my_screens,
            display: self.display.clone(),
        };
        let path = path(config_home);
        fs::create_dir_all(config_home.join("dotmatrixd"))
            .and_then(|()| {
                file::replace(&path, |file| {
                    Ok(serde_json::to_writer_pretty(file, &stored)?)
                })
            })
            .map_err(|error| format!("cannot remember the ticks in {}: {error}", path.display()))
    }

    pub fn toggle(&mut self, item: Item) {
        match self.items.iter().position(|&it| it == item) {
            Some(index) => drop(self.items.remove(index)),
            None => self.items.push(item),
        }
    }
}

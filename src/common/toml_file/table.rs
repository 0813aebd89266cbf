//! A table's keys, in any letter case and with `_` for `-`.

use std::collections::BTreeMap;

use super::{Entry, Mistake};
use crate::common::setting::quote;

pub fn normal(key: &str) -> String {
    key.trim().to_lowercase().replace('_', "-")
}

pub struct Table<'a> {
    /// The offset of the table's heading in the file.
    heading: usize,
    values: BTreeMap<&'static str, Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn new(
        heading: usize,
        entries: Vec<Entry<'a>>,
        keys: &[&'static str],
    ) -> Result<Table<'a>, Mistake> {
        let mut values = BTreeMap::new();
        for value in entries {
            let typed = normal(value.key);
            let Some(&key) = keys.iter().find(|key| **key == typed) else {
                let mistake = value.mistake(format!("unknown key {}", quote(value.key)));
                let valid = keys.iter().map(|&key| key.to_owned());
                let otherwise = "Remove it, or look up the key's name in the manual.";
                return Err(mistake.suggest(&typed, valid, otherwise));
            };
            if values.insert(key, value).is_some() {
                return Err(value
                    .mistake(format!("{key} is given twice"))
                    .remedy("Remove one."));
            }
        }
        Ok(Table { heading, values })
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.values.get(key).copied()
    }

    /// Parses the value of `key` with `read`, if the key is present.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Result<T, Mistake>,
    ) -> Result<Option<T>, Mistake> {
        self.get(key).map(read).transpose()
    }

    /// Replaces `field` with the value of `key`, if the key is there.
    pub fn update<T>(
        &self,
        key: &str,
        field: &mut T,
        read: impl FnOnce(Entry<'a>) -> Result<T, Mistake>,
    ) -> Result<(), Mistake> {
        if let Some(value) = self.read(key, read)? {
            *field = value;
        }
        Ok(())
    }

    pub fn require(&self, key: &str, remedy: &str) -> Result<Entry<'a>, Mistake> {
        self.get(key)
            .ok_or_else(|| self.mistake(format!("{key} is missing")).remedy(remedy))
    }

    /// A mistake in the table as a whole.
    pub fn mistake(&self, cause: impl ToString) -> Mistake {
        Mistake::new(self.heading, cause)
    }

    /// Reads a boolean, false by default. Fails with `why_not` if it is true but not `possible`.
    pub fn switch(&self, key: &str, possible: bool, why_not: &str) -> Result<bool, Mistake> {
        let on = self.read(key, Entry::boolean)?.unwrap_or(false);
        if on && !possible {
            self.forbid(&[key], why_not)?;
        }
        Ok(on)
    }

    /// Fails if any of `keys` is present. `why` follows the key's name in the message.
    pub fn forbid(&self, keys: &[&str], why: &str) -> Result<(), Mistake> {
        match keys.iter().find_map(|key| self.get(key)) {
            Some(value) => Err(value
                .mistake(format!("{} {why}", value.key))
                .remedy("Remove it.")),
            None => Ok(()),
        }
    }
}

//! Reading the small text files of `/proc` and `/sys`.

use std::fs;
use std::path::{Path, PathBuf};

/// Reads a file and trims white space. Returns an empty string if the file cannot be read.
pub fn text(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap_or_default();
    text.trim().to_owned()
}

pub fn first_number(path: &Path) -> Option<f64> {
    text(path).split_whitespace().next()?.parse().ok()
}

/// The whole numbers that `text` begins with.
pub fn numbers(text: &str) -> Vec<u64> {
    let words = text.split_whitespace();
    words.map_while(|word| word.parse().ok()).collect()
}

/// The names and paths in a folder, in order of name.
pub fn entries(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut entries: Vec<_> = entries
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
        .collect();
    entries.sort();
    entries
}

/// A folder that stands in for `/`.
#[cfg(test)]
pub struct FakeRoot(tempfile::TempDir);

#[cfg(test)]
impl FakeRoot {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let root = Self(tempfile::TempDir::new().unwrap());
        root.write(files);
        root
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, files: &[(&str, &str)]) {
        for (path, text) in files {
            let path = self.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }
}

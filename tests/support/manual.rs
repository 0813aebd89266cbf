//! What the manual and `config/` give people to copy.

use std::{fs, path::PathBuf};

use super::project_file;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(project_file(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

/// The fenced blocks of the README and of docs/, each beginning with its language.
pub fn code_blocks() -> Vec<String> {
    let pages = files("docs", "md")
        .into_iter()
        .chain([project_file("README.md")]);
    let blocks =
        |page: String| Vec::from_iter(page.split("```").skip(1).step_by(2).map(str::to_owned));
    pages
        .flat_map(|page| blocks(fs::read_to_string(page).unwrap()))
        .collect()
}

fn toml_blocks() -> impl Iterator<Item = String> {
    let blocks = code_blocks().into_iter();
    blocks.filter_map(|block| block.strip_prefix("toml\n").map(str::to_owned))
}

fn is_screens_file(toml: &str) -> bool {
    toml.contains("[[screen]]")
}

pub fn sample_configs() -> Vec<String> {
    let shipped = files("config", "toml").into_iter();
    let shipped = shipped.map(|path| fs::read_to_string(path).unwrap());
    toml_blocks()
        .filter(|it| !is_screens_file(it))
        .chain(shipped)
        .collect()
}

/// Those of the manual, and the installed one with all its examples switched on.
pub fn screens_files() -> Vec<String> {
    let installed = fs::read_to_string(project_file("packaging/screens.toml")).unwrap();
    let whole = installed.replace("\n# ", "\n## ").replace("\n#", "\n");
    toml_blocks()
        .filter(|it| is_screens_file(it))
        .chain([whole])
        .collect()
}

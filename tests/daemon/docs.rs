//! What the manual tells people to type must work.

use std::{fs, path::PathBuf};

use crate::{
    start,
    support::{Bus, DAEMON, ONE_DISPLAY, project_file},
};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(project_file(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

/// The fenced blocks of the README and of docs/, each beginning with its language.
fn code_blocks() -> Vec<String> {
    let pages = files("docs", "md")
        .into_iter()
        .chain([project_file("README.md")]);
    let blocks =
        |page: String| Vec::from_iter(page.split("```").skip(1).step_by(2).map(str::to_owned));
    pages
        .flat_map(|page| blocks(fs::read_to_string(page).unwrap()))
        .collect()
}

#[test]
fn every_busctl_line_works() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let code = code_blocks().concat().replace("\\\n", "");
    let lines = Vec::from_iter(code.lines().filter(|line| line.starts_with("busctl ")));
    assert!(lines.len() > 5);
    for line in lines {
        let output = bus.command("sh").args(["-c", line]).output().unwrap();
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn every_sample_config_is_valid() {
    let bus = Bus::start();
    let blocks = code_blocks();
    let shown = blocks
        .iter()
        .filter_map(|block| block.strip_prefix("toml\n").map(str::to_owned));
    let shipped = files("config", "toml")
        .into_iter()
        .map(|path| fs::read_to_string(path).unwrap());
    let configs = Vec::from_iter(shown.chain(shipped));
    assert!(configs.len() > 5);
    for config in configs {
        fs::write(bus.path("sample.toml"), &config).unwrap();
        let output = bus
            .command(DAEMON)
            .arg("--check")
            .arg("--config")
            .arg(bus.path("sample.toml"))
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{config}{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

//! `Start at login`: a copy of the applet's desktop entry in the user's autostart folder.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::client::Bus;
use crate::common::file;

const ENTRY: &str = include_str!("../../../../packaging/dotmatrix-tray.desktop");
const MAX_BYTES: u64 = 64 << 10;

fn path(config_home: &Path) -> PathBuf {
    config_home.join("autostart/dotmatrix-tray.desktop")
}

pub fn is_on(config_home: &Path) -> bool {
    // A desktop's own settings switch an entry off with one of these lines.
    let is_off =
        |line: &str| ["Hidden=true", "X-GNOME-Autostart-enabled=false"].contains(&line.trim());
    file::read(&path(config_home), MAX_BYTES)
        .is_ok_and(|entry| !file::decode(&entry).lines().any(is_off))
}

/// The new entry starts this program for the same `bus`.
pub fn toggle(config_home: &Path, bus: &Bus) -> Result<(), String> {
    let path = path(config_home);
    let flag = match bus {
        Bus::System => " --system",
        Bus::Session => " --session",
        _ => "",
    };
    let entry = ENTRY.replace("Exec=dotmatrixctl", &format!("Exec={}{flag}", program()));
    let done = match is_on(config_home) {
        true => fs::remove_file(&path),
        false => fs::create_dir_all(config_home.join("autostart"))
            .and_then(|()| file::replace(&path, |file| file.write_all(entry.as_bytes()))),
    };
    done.map_err(|error| format!("cannot change {}: {error}", path.display()))
}

/// This program's path, since the session's `PATH` may lack its folder. Only its name, if the path
/// would need quoting or an upgrade has replaced the file.
fn program() -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "/._+-".contains(c);
    let path = env::current_exe()
        .ok()
        .and_then(|it| it.into_os_string().into_string().ok());
    path.filter(|it| it.chars().all(is_plain))
        .unwrap_or("dotmatrixctl".into())
}

//! A private X server, for the programs that need one.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use rustix::process::Signal;

use crate::process::Process;
use crate::support::wait_until;

/// An X server whose screen is a file.
pub struct Screen {
    server: Process,
    folder: tempfile::TempDir,
}

impl Screen {
    const SIZE: (usize, usize) = (504, 240);

    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let size = format!("{}x{}x24", Self::SIZE.0, Self::SIZE.1);
        let mut command = Command::new("Xvfb");
        command.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            &size,
            "-fbdir",
        ]);
        let server = Process::start(command.arg(folder.path()));
        wait_until("Xvfb is ready", || server.stdout().ends_with('\n'));
        Self { server, folder }
    }

    pub fn name(&self) -> String {
        format!(":{}", self.server.stdout().trim())
    }

    /// The file ends with the pixels, each as blue, green, red and a spare byte.
    fn pixels(&self) -> Vec<[u8; 3]> {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = &file[file.len() - 4 * Self::SIZE.0 * Self::SIZE.1..];
        pixels
            .chunks(4)
            .map(|pixel| [pixel[2], pixel[1], pixel[0]])
            .collect()
    }

    pub fn green(&self) -> usize {
        let is_green = |[red, green, blue]: &&[u8; 3]| *green > 120 && *red.max(blue) < green / 2;
        self.pixels().iter().filter(is_green).count()
    }

    pub fn save(&self, path: &Path) {
        let (width, height) = (Self::SIZE.0 as u32, Self::SIZE.1 as u32);
        let mut encoder = png::Encoder::new(File::create(path).unwrap(), width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .unwrap()
            .write_image_data(self.pixels().as_flattened())
            .unwrap();
    }

    pub fn xdotool(&self, words: &str) {
        let mut command = Command::new("xdotool");
        Process::start(command.args(words.split(' ')).env("DISPLAY", self.name()))
            .finish()
            .ok();
    }
}

impl Drop for Screen {
    /// Only an orderly exit removes the server's socket.
    fn drop(&mut self) {
        self.server.signal(Signal::TERM);
        wait_until("Xvfb has gone", || !self.server.is_running());
    }
}

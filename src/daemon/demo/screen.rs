//! The demo's output: the emulated dots on a terminal, or otherwise one line for each new text.

use std::{
    collections::BTreeMap,
    io::{self, IsTerminal, Write},
};

use crate::common::preview::{Appearance, Terminal};
use crate::daemon::core::{Core, Display};
use crate::daemon::text;

pub struct DemoOutput {
    instructions: String,
    is_terminal: bool,
    /// The terminal as it was when the instructions were last printed.
    prepared_for: Option<Terminal>,
    drawn: Vec<String>,
    /// The text last printed for each display.
    printed: BTreeMap<String, String>,
}

impl DemoOutput {
    pub fn new(instructions: String) -> DemoOutput {
        let is_terminal = io::stdout().is_terminal();
        DemoOutput {
            instructions,
            is_terminal,
            prepared_for: None,
            drawn: vec![],
            printed: BTreeMap::new(),
        }
    }

    pub fn update(&mut self, core: &Core) -> io::Result<()> {
        let output = if self.is_terminal {
            self.draw(core)
        } else {
            self.list(core)
        };
        let mut stdout = io::stdout();
        stdout.write_all(output.as_bytes())?;
        stdout.flush()
    }

    /// The instructions are left alone while the dots change, so that they can be selected.
    fn draw(&mut self, core: &Core) -> String {
        let terminal = Terminal::stdout();
        // If the terminal is too small, cut the dots so that the instructions fit without
        // scrolling.
        let wrapped = self
            .instructions
            .lines()
            .map(|line| line.len().div_ceil(terminal.width));
        let room = terminal.height.saturating_sub(wrapped.sum::<usize>() + 1);
        let displays = core.displays().iter();
        let mut lines = Vec::from_iter(displays.flat_map(|display| dots(display, terminal)));
        let instructions = match lines.len() > room {
            true => self
                .instructions
                .replacen('\n', " A taller window shows more.\n", 1),
            false => self.instructions.clone(),
        };
        lines.truncate(room);
        let dots: String = lines.iter().map(|line| format!("{line}\x1b[K\n")).collect();
        let changed = std::mem::replace(&mut self.drawn, lines) != self.drawn;
        if self.prepared_for.replace(terminal) != Some(terminal) {
            format!("\x1b[H\x1b[2J{dots}{instructions}")
        } else if changed {
            format!("\x1b7\x1b[H{dots}\x1b8")
        } else {
            String::new()
        }
    }

    fn list(&mut self, core: &Core) -> String {
        let mut output = std::mem::take(&mut self.instructions);
        for display in core.displays() {
            let (name, scene) = (&display.config().name, display.scene());
            let message = scene.messages().find(|(_, visible)| *visible);
            let shown = message.map_or(&scene.settings().text, |(post, _)| &post.text);
            let shown = text::characters(shown).concat();
            let printed = self.printed.entry(name.clone()).or_default();
            if *printed != shown {
                output += &format!("{name}: {shown}\n");
                *printed = shown;
            }
        }
        output
    }
}

/// Returns a title line, and the dots that the emulator decoded from the bytes sent to it.
fn dots(display: &Display, terminal: Terminal) -> Vec<String> {
    let chain = &display.config().panel.chain;
    let parts = chain.part_numbers();
    let views = display
        .output
        .emulator()
        .map(|emulator| emulator.views())
        .unwrap_or_default();
    let dots: Vec<u8> = views.iter().flat_map(|view| view.dots.clone()).collect();
    // Until the first write, an emulator's RAM holds garbage, as a real module's does.
    let started = display.output.has_written(1);
    let brightness = views
        .first()
        .filter(|_| started)
        .map_or(0.0, |view| view.brightness);
    let appearance = Appearance::new(
        &parts,
        &display.config().colours,
        chain.characters(),
        chain.geometry(),
    );
    let title = format!(
        "{}: {} at {brightness}%",
        display.config().name,
        parts.join(" ")
    );
    [vec![title], appearance.draw(&dots, brightness, terminal)].concat()
}

//! What the terminal can show.

use std::{env, io};

use anstream::{AutoStream, ColorChoice};

/// The colours that a terminal supports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// No escape sequences at all.
    None,
    /// The 256 colours of xterm.
    Indexed,
    /// 24 bits.
    True,
}

/// A terminal's size, in characters, and its colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal {
    pub width: usize,
    pub height: usize,
    pub palette: Palette,
}

impl Terminal {
    /// Detects standard output's size and colours, honouring `NO_COLOR`. The default is 80 by 24.
    pub fn stdout() -> Self {
        let size = rustix::termios::tcgetwinsize(io::stdout()).ok();
        let size = size.filter(|size| size.ws_col > 0 && size.ws_row > 0);
        let palette = match (AutoStream::choice(&io::stdout()), env::var("COLORTERM")) {
            (ColorChoice::Never, _) => Palette::None,
            (_, Ok(depth)) if depth == "truecolor" || depth == "24bit" => Palette::True,
            _ => Palette::Indexed,
        };
        Self {
            width: size.map_or(80, |size| size.ws_col.into()),
            height: size.map_or(24, |size| size.ws_row.into()),
            palette,
        }
    }

    /// Returns the output that replaces the whole screen with `lines`, without the flicker of
    /// clearing it first. Lines that would scroll the screen are left out.
    pub fn repaint(self, lines: &[String]) -> String {
        let shown = &lines[..lines.len().min(self.height)];
        format!("\x1b[H{}\x1b[J", shown.join("\x1b[K\r\n"))
    }
}

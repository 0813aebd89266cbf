//! Groups of flags that several commands share.

use std::time::Duration;

use super::values;
use crate::client::{Align, MessageOptions, Scroll, ScrollStep};

/// How a text is laid out.
#[derive(clap::Args)]
pub struct Layout {
    /// Where a text that fits is put
    #[arg(long, value_parser = values::word::<Align>(&["left", "center", "right"]))]
    pub align: Option<Align>,
    /// What a text that does not fit does
    #[arg(long, value_name = "MODE")]
    #[arg(value_parser = values::word::<Scroll>(&["loop", "bounce", "off"]))]
    pub scroll: Option<Scroll>,
    /// How far it moves at a time
    #[arg(long, value_name = "STEP")]
    #[arg(value_parser = values::word::<ScrollStep>(&["character", "column"]))]
    pub scroll_step: Option<ScrollStep>,
    /// Characters a second, from 0.1 to 50
    #[arg(long, value_name = "SPEED", value_parser = values::scroll_speed)]
    pub scroll_speed: Option<f64>,
}

/// How a message shares the display with others.
#[derive(clap::Args)]
pub struct Sharing {
    /// The highest priority shows, and equals take turns [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
    /// The length of each turn [default: 3s]
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    dwell: Option<Duration>,
    /// The first cell to use, counted from 0
    #[arg(long, value_name = "CELL")]
    start: Option<u32>,
    /// The number of cells to use [default: the rest]
    #[arg(long, value_name = "CELLS", value_parser = clap::value_parser!(u32).range(1..))]
    width: Option<u32>,
}

/// When a message ends, and how it draws the eye.
#[derive(clap::Args)]
pub struct Manner {
    /// End after this long, shown or not
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    timeout: Option<Duration>,
    /// End after this many turns
    #[arg(long, value_name = "TURNS")]
    repeat: Option<u32>,
    /// The display's brightness while this is the highest message showing
    #[arg(long, value_name = "PERCENT", value_parser = values::percent)]
    brightness: Option<f64>,
    /// Blink
    #[arg(long)]
    blink: bool,
    /// Blink these positions of the text, counted from 0, such as 2,5
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    blink_characters: Option<Vec<u32>>,
}

impl Sharing {
    pub fn options(&self, layout: &Layout) -> MessageOptions {
        MessageOptions {
            priority: self.priority,
            dwell: self.dwell,
            start: self.start,
            width: self.width,
            align: layout.align.clone(),
            scroll: layout.scroll.clone(),
            scroll_step: layout.scroll_step.clone(),
            scroll_speed: layout.scroll_speed,
            ..MessageOptions::new()
        }
    }
}

impl Manner {
    pub fn added_to(&self, options: MessageOptions) -> MessageOptions {
        MessageOptions {
            timeout: self.timeout,
            repeat: self.repeat,
            brightness: self.brightness,
            blink: self.blink.then_some(true),
            blink_characters: self.blink_characters.clone(),
            ..options
        }
    }
}

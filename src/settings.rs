//! Every setting, defined once.
//!
//! This file is compiled twice, as a child of two modules. Each of them defines the macros
//! `keywords!` and `settings!`, to make its own types from the rows below:
//!
//! - `common/setting/table.rs`, for the config, D-Bus, the state file, the flags and the JSON
//! - `client/settings.rs`, for the public Rust API

use super::*;

// The settings whose value is one of a few words.
keywords! {
    /// Where a text that fits is placed.
    Align {
        /// At the first cell.
        Left = "left",
        /// In the middle.
        Center = "center",
        /// Ending at the last cell.
        Right = "right",
    }

    /// How a text that does not fit is shown.
    Scroll {
        /// It scrolls round and round, with a gap.
        Loop = "loop",
        /// It scrolls to its end and back.
        Bounce = "bounce",
        /// It stands still, and is cut short.
        Off = "off",
    }

    /// How far a scrolling text moves at a time.
    ScrollStep {
        /// A whole character.
        Character = "character",
        /// One column of dots.
        Column = "column",
    }

    /// When a new text starts scrolling from its beginning.
    ScrollRestart {
        /// When its wording changes, but not when only its numbers or units do.
        Auto = "auto",
        /// After any change.
        Always = "always",
        /// Never: it continues from the old text's position.
        Never = "never",
    }

    /// How new content replaces the old.
    Transition {
        /// At once.
        None = "none",
        /// The characters that change roll upwards.
        Roll = "roll",
        /// It pushes the old content out to the left.
        Slide = "slide",
    }
}

// A row reads `field as DBusProperty: Type = default, "name", kind, [places];`. The name is what
// users write, the kind says which values are valid, and the places say where the setting is
// offered apart from D-Bus. The row's comment becomes the flag's help and the field's documentation.
settings! {
    // Properties of a display.
    display {
        /// The resting text, which shows wherever no message does.
        text as Text: String = String::new(), "text", Kind::Text, [Config];
        /// The length of one blink: the time on plus the time off.
        blink_period as BlinkPeriod: Duration = Duration::from_millis(500),
            "blink-period", Kind::Time(100..=10_000), [Config];
        /// False while the modules are powered down.
        powered as Powered: bool = true, "powered", Kind::Switch, [];
        /// Whether every dot is lit as a test.
        lamp_test as LampTest: bool = false, "lamp-test", Kind::Switch, [];
    }
    // Both a property, which affects only the resting content, and an option of a message.
    separate {
        /// Blink the whole text.
        blink as Blink: bool = false, "blink", Kind::Switch, [PostFlags];
        /// Blink these characters of the text, counted from 0.
        blink_characters as BlinkCharacters: Vec<u32> = Vec::new(),
            "blink-characters", Kind::Positions, [PostFlags];
    }
    // Both a property and an option. A message without the option inherits the property.
    inherited {
        /// The brightness in percent. A message's brightness applies while it is the
        /// highest-priority visible message.
        brightness as Brightness: f64 = 53.0, "brightness", Kind::Percent, [Config, PostFlags];
        /// Where a text that fits is placed.
        align as Align: Align = Align::Left,
            "align", Kind::Keyword(Align::WORDS), [Config, LayoutFlags];
        /// How a text that does not fit is shown.
        scroll as Scroll: Scroll = Scroll::Loop,
            "scroll", Kind::Keyword(Scroll::WORDS), [Config, LayoutFlags];
        /// How far a scrolling text moves at a time.
        scroll_step as ScrollStep: ScrollStep = ScrollStep::Character,
            "scroll-step", Kind::Keyword(ScrollStep::WORDS), [Config, LayoutFlags];
        /// The speed of scrolling, in characters a second.
        scroll_speed as ScrollSpeed: f64 = 4.0,
            "scroll-speed", Kind::Number(0.1..=50.0, "characters a second"), [Config, LayoutFlags];
        /// When a new text starts scrolling from its beginning.
        scroll_restart as ScrollRestart: ScrollRestart = ScrollRestart::Auto,
            "scroll-restart", Kind::Keyword(ScrollRestart::WORDS), [Config, LayoutFlags];
        /// How new content replaces the old.
        transition as Transition: Transition = Transition::None,
            "transition", Kind::Keyword(Transition::WORDS), [Config, LayoutFlags];
    }
    // Options of a message.
    message {
        /// Each cell shows the message of highest priority, and equal priorities take turns.
        priority: i32 = 0, "priority", Kind::Integer, [SharingFlags];
        /// End the message after this long, whether or not it was shown; 0 means never.
        timeout: Duration = Duration::ZERO, "timeout", Kind::Time(0..=u32::MAX), [PostFlags];
        /// The length of each turn.
        dwell: Duration = Duration::from_secs(3), "dwell", Kind::Time(0..=u32::MAX), [SharingFlags];
        /// Position in the rotation, lowest first. Ties go to the message posted first.
        order: i32 = 0, "order", Kind::Integer, [SharingFlags];
        /// End the message after this many turns; 0 means never.
        repeat: u32 = 0, "repeat", Kind::Count(0..=u32::MAX), [PostFlags];
        /// End the message when the connection that posted it closes.
        until_disconnect: bool = false, "until-disconnect", Kind::Switch, [];
        /// The first cell to use, counted from 0.
        start: u32 = 0, "start", Kind::Count(0..=u32::MAX), [SharingFlags];
    }
    // Options of a message that have no default value.
    optional {
        /// The number of cells to use; by default, all from the start onwards.
        width: u32, "width", Kind::Count(1..=u32::MAX), [SharingFlags];
        /// Dots instead of text: a byte for each row of each cell, with the right dot in bit 0.
        frame: Vec<u8>, "frame", Kind::Dots, [];
        /// Draw a bar beside the text, filled to this percentage.
        progress: f64, "progress", Kind::Percent, [PostFlags];
    }
}

//! Every setting and keyword, each written once.
//!
//! The config's keys, the D-Bus properties and options, the state file, the flags, the JSON and
//! the client's types all follow from these two tables. A module that needs code for each row
//! writes a macro for that, and hands its name to `with_keywords!`, `with_properties!` or
//! `with_options!`.

/// Calls the macro `$then` with each choice among a few words.
macro_rules! with_keywords {
    ($then:ident) => {
        $then! {
            /// Where a text that fits is put.
            Align {
                /// From the first cell.
                Left = "left",
                /// In the middle.
                Center = "center",
                /// Up to the last cell.
                Right = "right",
            }

            /// What a text that does not fit does.
            Scroll {
                /// Goes round, with a gap.
                Loop = "loop",
                /// Goes to its end and back.
                Bounce = "bounce",
                /// Stays, cut short.
                Off = "off",
            }

            /// How far a scrolling text moves at a time.
            ScrollStep {
                /// A whole cell.
                Character = "character",
                /// One column of dots.
                Column = "column",
            }

            /// When a new text starts its scroll from the beginning.
            ScrollRestart {
                /// Unless only its values have changed.
                Auto = "auto",
                /// After any change.
                Always = "always",
                /// Never: it takes the place of the old one.
                Never = "never",
            }

            /// How new content takes the place of the old.
            Transition {
                /// At once.
                None = "none",
                /// The cells that change roll upwards.
                Roll = "roll",
                /// It pushes the old out to the left.
                Slide = "slide",
            }
        }
    };
}

/// Sorts the table below into properties and options.
///
/// A property's row arrives as `Name field: Type = default, "name", kind, [places];`, and an
/// option's as `field: Type => FieldType = default, "name", kind, [places];`.
macro_rules! table {
    (
        display { $($(#[$($d_doc:tt)+])* $d_property:ident $d:ident: $d_type:ty = $d_default:expr,
            $d_name:literal, $d_kind:expr, $d_places:tt;)* }
        separate { $($(#[$($s_doc:tt)+])* $s_property:ident $s:ident: $s_type:ty = $s_default:expr,
            $s_name:literal, $s_kind:expr, $s_places:tt;)* }
        inherited { $($(#[$($i_doc:tt)+])* $i_property:ident $i:ident: $i_type:ty = $i_default:expr,
            $i_name:literal, $i_kind:expr, $i_places:tt;)* }
        message { $($(#[$($m_doc:tt)+])* $m:ident: $m_type:ty = $m_default:expr,
            $m_name:literal, $m_kind:expr, $m_places:tt;)* }
        optional { $($(#[$($o_doc:tt)+])* $o:ident: $o_type:ty,
            $o_name:literal, $o_kind:expr, $o_places:tt;)* }
    ) => {
        /// Calls the macro `$then` with the writable properties of a display.
        macro_rules! with_properties {
            ($then:ident) => { $then! {
                $($(#[$($d_doc)+])* $d_property $d: $d_type = $d_default, $d_name, $d_kind, $d_places;)*
                $($(#[$($s_doc)+])* $s_property $s: $s_type = $s_default, $s_name, $s_kind, $s_places;)*
                $($(#[$($i_doc)+])* $i_property $i: $i_type = $i_default, $i_name, $i_kind, $i_places;)*
            } };
        }

        /// Calls the macro `$then` with the options of a message.
        macro_rules! with_options {
            ($then:ident) => { $then! {
                $($(#[$($m_doc)+])* $m: $m_type => $m_type = $m_default, $m_name, $m_kind, $m_places;)*
                $($(#[$($o_doc)+])* $o: $o_type => Option<$o_type> = None, $o_name, $o_kind, $o_places;)*
                $($(#[$($s_doc)+])* $s: $s_type => $s_type = $s_default, $s_name, $s_kind, $s_places;)*
                $($(#[$($i_doc)+])* $i: $i_type => Option<$i_type> = None, $i_name, $i_kind, $i_places;)*
            } };
        }
    };
}

// A row has the D-Bus property if there is one, the field with its type and default, the name
// that users write, the values that it takes, and the places beyond D-Bus that offer it. Its
// comment is the flag's help and the field's documentation.
table! {
    // Properties of a display.
    display {
        /// The resting text, shown where no message is.
        Text text: String = String::new(), "text", Kind::Text, [Config];
        /// The time for on plus off.
        BlinkPeriod blink_period: Duration = Duration::from_millis(500),
            "blink-period", Kind::Time(100..=10_000), [Config];
        /// False while the modules are powered down.
        Powered powered: bool = true, "powered", Kind::Switch, [];
        /// Whether every dot is lit as a test.
        LampTest lamp_test: bool = false, "lamp-test", Kind::Switch, [];
    }
    // Properties of the resting content, which each message has as options of its own.
    separate {
        /// Blink the whole text.
        Blink blink: bool = false, "blink", Kind::Switch, [PostFlags];
        /// Blink these cells of the text, counted from 0.
        BlinkCharacters blink_characters: Vec<u32> = Vec::new(),
            "blink-characters", Kind::Positions, [PostFlags];
    }
    // Properties that a message follows, unless it has the option.
    inherited {
        /// The brightness in percent. A message's holds while it is the highest one showing.
        Brightness brightness: f64 = 53.0, "brightness", Kind::Percent, [Config, PostFlags];
        /// Where a text that fits is put.
        Align align: Align = Align::Left,
            "align", Kind::Keyword(Align::WORDS), [Config, LayoutFlags];
        /// What a text that does not fit does.
        Scroll scroll: Scroll = Scroll::Loop,
            "scroll", Kind::Keyword(Scroll::WORDS), [Config, LayoutFlags];
        /// How far a scrolling text moves at a time.
        ScrollStep scroll_step: ScrollStep = ScrollStep::Character,
            "scroll-step", Kind::Keyword(ScrollStep::WORDS), [Config, LayoutFlags];
        /// The speed of scrolling, in characters a second.
        ScrollSpeed scroll_speed: f64 = 4.0,
            "scroll-speed", Kind::Number(0.1..=50.0, "characters a second"), [Config, LayoutFlags];
        /// When a new text starts its scroll from the beginning.
        ScrollRestart scroll_restart: ScrollRestart = ScrollRestart::Auto,
            "scroll-restart", Kind::Keyword(ScrollRestart::WORDS), [Config, LayoutFlags];
        /// How new content takes the place of the old.
        Transition transition: Transition = Transition::None,
            "transition", Kind::Keyword(Transition::WORDS), [Config, LayoutFlags];
    }
    // Options of a message.
    message {
        /// In each cell the highest priority shows, and equals take turns.
        priority: i32 = 0, "priority", Kind::Integer, [SharingFlags];
        /// End after this long, shown or not; 0 is never.
        timeout: Duration = Duration::ZERO, "timeout", Kind::Time(0..=u32::MAX), [PostFlags];
        /// The length of each turn.
        dwell: Duration = Duration::from_secs(3), "dwell", Kind::Time(0..=u32::MAX), [SharingFlags];
        /// Messages that take turns go by this number, and then by first posting.
        order: i32 = 0, "order", Kind::Integer, [SharingFlags];
        /// End after this many turns; 0 is never.
        repeat: u32 = 0, "repeat", Kind::Count(0), [PostFlags];
        /// End when the connection that posted it closes.
        until_disconnect: bool = false, "until-disconnect", Kind::Switch, [];
        /// The first cell to use, counted from 0.
        start: u32 = 0, "start", Kind::Count(0), [SharingFlags];
    }
    // Options that have no default value.
    optional {
        /// The number of cells to use, if not all the rest.
        width: u32, "width", Kind::Count(1), [SharingFlags];
        /// Dots instead of text: a byte for each row of each cell, bit 4 the left dot.
        frame: Vec<u8>, "frame", Kind::Dots, [];
        /// Draw a bar beside the text, filled to this percentage.
        progress: f64, "progress", Kind::Percent, [PostFlags];
    }
}

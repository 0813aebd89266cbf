//! Text that takes more work than ASCII: it is romanised, or put in right-to-left order.

use std::time::Instant;

use crate::Effort;
use crate::rig::Options;
use crate::sink::Sink;
use crate::table::{Table, median, milliseconds};
use crate::worst_case::{LONGEST_WAIT, MESSAGES, MODULES, TEXT_BYTES};

/// As many of `characters`, over and over, as the longest text holds.
fn longest(characters: impl Iterator<Item = char> + Clone) -> String {
    let mut bytes = 0;
    let fits = |c: &char| {
        bytes += c.len_utf8();
        bytes <= TEXT_BYTES
    };
    characters.cycle().take_while(fits).collect()
}

fn time_ms(action: impl FnOnce()) -> f64 {
    let began = Instant::now();
    action();
    milliseconds(began.elapsed())
}

/// Fills the largest display with the longest messages, and redefines a character of them all.
pub fn scripts(table: &mut Table, effort: Effort) {
    let hebrew = "שלום, עולם (21) … ";
    let arabic = "السلام عليكم، مرحبا بالعالم ";
    for (script, text, character) in [
        ("ASCII", longest('!'..='~'), "a"),
        ("Han, all different", longest('一'..='龥'), "一"),
        ("Hangul, all different", longest('괘'..='힣'), "괘"),
        ("Hebrew", longest(hebrew.chars()), "…"),
        ("Arabic", longest(arabic.chars()), "ب"),
    ] {
        let sink = Sink::free();
        let run = sink.start(MODULES);
        let mut client = run.client();
        let post = |number: u32| {
            let zone = [("start", 2 * number), ("width", 2)];
            let options = Options::from(zone.map(|(name, value)| (name, value.into())));
            time_ms(|| drop(client.call("Post", &(number.to_string(), &text, options))))
        };
        let messages = effort.count(MESSAGES) as u32;
        let post = median(&Vec::from_iter((0..messages).map(post)));
        let define = |rows: &[u8]| time_ms(|| drop(client.call("DefineGlyph", &(character, rows))));
        let [defined, undone] = [&[0x15; 5][..], &[]].map(define);
        let define = defined.max(undone);
        table.judge(
            &format!("256 visible messages of 4,096 bytes; {script}: `Post`, and `DefineGlyph`"),
            format!("{post:.1} ms and {define:.1} ms"),
            String::new(),
            "under 50 ms",
            post.max(define) < milliseconds(LONGEST_WAIT),
        );
    }
}

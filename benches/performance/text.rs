//! Text that takes more work than ASCII: it is romanised, or put in right-to-left order.

use std::time::Instant;

use crate::Effort;
use crate::rig::Options;
use crate::sink::Sink;
use crate::table::{Table, median};

const MOST_BYTES: usize = 4096;
const MESSAGES: u32 = 256;
const LONGEST_CALL_MS: f64 = 50.0;

/// As many of `characters`, over and over, as the longest text holds.
fn longest(characters: impl Iterator<Item = char> + Clone) -> String {
    let mut bytes = 0;
    let fits = |c: &char| {
        bytes += c.len_utf8();
        bytes <= MOST_BYTES
    };
    characters.cycle().take_while(fits).collect()
}

fn milliseconds(action: impl FnOnce()) -> f64 {
    let began = Instant::now();
    action();
    began.elapsed().as_secs_f64() * 1e3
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
        let run = sink.start(64);
        let mut client = run.client();
        let post = |number: u32| {
            let zone = [("start", 2 * number), ("width", 2)];
            let options = Options::from(zone.map(|(name, value)| (name, value.into())));
            milliseconds(|| drop(client.call("Post", &(number.to_string(), &text, options))))
        };
        let messages = effort.count(MESSAGES as usize) as u32;
        let post = median(&Vec::from_iter((0..messages).map(post)));
        let define =
            |rows: &[u8]| milliseconds(|| drop(client.call("DefineGlyph", &(character, rows))));
        let [defined, undone] = [&[0x15; 5][..], &[]].map(define);
        let define = defined.max(undone);
        table.judge(
            &format!("256 visible messages of 4,096 bytes; {script}: `Post`, and `DefineGlyph`"),
            format!("{post:.1} ms and {define:.1} ms"),
            String::new(),
            "under 50 ms",
            post.max(define) < LONGEST_CALL_MS,
        );
    }
}

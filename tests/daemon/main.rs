//! The real daemon on a private bus, with emulated displays.

mod api;
mod crowding;
mod demo;
mod docs;
mod lifecycle;
mod messages;
mod peer;
mod pipes;
mod reload;
mod state;
#[path = "../support/mod.rs"]
mod support;

use support::{Bus, Daemon, ONE_DISPLAY};

fn start(config: &str) -> (Bus, Daemon) {
    let bus = Bus::start();
    let daemon = Daemon::start(&bus, config);
    (bus, daemon)
}

/// [`ONE_DISPLAY`] with more keys.
fn main_with(keys: &str) -> String {
    format!("{ONE_DISPLAY}{keys}\n")
}

impl Bus {
    #[track_caller]
    fn run(&self, args: &[&str]) -> String {
        self.call("main", args).unwrap()
    }

    /// What `main` shows, less its padding.
    fn shown(&self) -> String {
        self.run(&["GetShownText"])[3..]
            .trim_end_matches(['"', ' '])
            .to_owned()
    }

    /// `options` are triples of name, type and value.
    #[track_caller]
    fn post(&self, key: &str, text: &str, options: &[&str]) {
        let count = options.len().to_string();
        let words = options.iter().flat_map(|option| option.split(' '));
        self.run(&Vec::from_iter(
            ["Post", "ssa{sv}", key, text, &count]
                .into_iter()
                .chain(words),
        ));
    }
}

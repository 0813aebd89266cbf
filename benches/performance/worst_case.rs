//! The daemon at its limits: the longest display, full of the longest messages.

use std::fs;
use std::time::{Duration, Instant};

use crate::Effort;
use crate::rig::{Client, Options, Process};
use crate::support::{Bus, Daemon, wait_until};
use crate::table::{Table, megabytes, milliseconds};

// The limits in docs/limits.md.
pub const MODULES: usize = 64;
pub const MESSAGES: usize = 256;
pub const TEXT_BYTES: usize = 4096;
const BLINKING_POSITIONS: u32 = 4096;

pub const LONGEST_WAIT: Duration = Duration::from_millis(50);
/// For `Reload` and `ListMessages`, which work on every message.
const LONGEST_WAIT_FOR_ALL_MESSAGES: Duration = Duration::from_millis(250);

/// What the messages are like.
struct Load {
    name: &'static str,
    /// Repeated to the longest text. Its first character is the one whose glyph is redefined.
    words: &'static str,
    /// Whether all show at once, in two cells each, or take turns on the whole display.
    side_by_side: bool,
    blinking: bool,
}

const LOADS: [Load; 5] = [
    Load {
        name: "ASCII, in turns",
        words: "quick brown fox ",
        side_by_side: false,
        blinking: false,
    },
    Load {
        name: "romanised, side by side",
        words: "東京の天気 서울 날씨 กรุงเทพ ﷺ ",
        side_by_side: true,
        blinking: false,
    },
    Load {
        name: "romanised, in turns",
        words: "東京の天気 서울 날씨 กรุงเทพ ﷺ ",
        side_by_side: false,
        blinking: false,
    },
    Load {
        name: "two directions, side by side",
        words: "שלום (abc) 12 e\u{301} ",
        side_by_side: true,
        blinking: false,
    },
    Load {
        name: "blinking ASCII, side by side",
        words: "quick brown fox ",
        side_by_side: true,
        blinking: true,
    },
];

impl Load {
    /// Different for each `number`.
    fn text(&self, number: usize) -> String {
        let mut text = format!("{number} {}", self.words.repeat(TEXT_BYTES));
        while text.len() > TEXT_BYTES {
            text.pop();
        }
        text
    }

    fn message(&self, index: usize, round: usize) -> (String, String, Options<'static>) {
        let mut options = Options::new();
        if self.side_by_side {
            options.insert("start", (2 * index as u32).into());
            options.insert("width", 2_u32.into());
        }
        if self.blinking {
            let positions: Vec<u32> = (0..BLINKING_POSITIONS).collect();
            options.insert("blink-characters", positions.into());
        }
        let text = self.text(round * MESSAGES + index);
        (format!("{index:064}"), text, options)
    }

    fn character(&self) -> char {
        self.words.chars().next().unwrap()
    }
}

/// A daemon that holds a [`Load`], and saves its state as the service does.
struct Full {
    client: Client,
    daemon: Daemon,
    bus: Bus,
}

impl Full {
    fn start(load: &Load, effort: Effort) -> Self {
        let bus = Bus::start();
        let daemon = Daemon::start_with(&bus, &config(""), |command| {
            command.arg("--state-file").arg(bus.path("state"));
        });
        let mut client = Client::connect(&bus.path("bus"));
        for index in 0..effort.count(MESSAGES) {
            client.call("Post", &load.message(index, 0));
        }
        client.call("Flush", &());
        Self {
            client,
            daemon,
            bus,
        }
    }

    /// The time for a call and then a ping, which waits for any work left after the reply.
    fn time(&mut self, call: impl FnOnce(&mut Client)) -> Duration {
        let ping = self.client.ping();
        let began = Instant::now();
        call(&mut self.client);
        self.client.exchange(&ping).unwrap();
        began.elapsed()
    }

    /// Makes each kind of call, with arguments that change something in every round.
    fn round(&mut self, load: &Load, round: usize) -> [(&'static str, Duration); 8] {
        let (text, message) = (load.text(round), load.message(0, round));
        let glyph = (load.character().to_string(), vec![round as u8 % 32; 5]);
        let step = ["character", "column"][round % 2];
        let style = Options::from([
            ("Scroll", ["loop", "bounce"][round % 2].into()),
            ("Text", load.text(round + 1).into()),
        ]);
        let row = ["#....", "....#"][round % 2];
        let glyphs = format!("glyphs = {{ 1 = {:?} }}", [row; 5]);
        fs::write(&self.daemon.config, config(&glyphs)).unwrap();
        [
            ("`SetText`", self.time(|it| drop(it.call("SetText", &text)))),
            ("`Post`", self.time(|it| drop(it.call("Post", &message)))),
            (
                "`DefineGlyph`",
                self.time(|it| drop(it.call("DefineGlyph", &glyph))),
            ),
            ("`Set` and `SetProperties`", {
                let one = self.time(|it| it.set("ScrollStep", step));
                one.max(self.time(|it| drop(it.call("SetProperties", &style))))
            }),
            (
                "`ListMessages`",
                self.time(|it| drop(it.call("ListMessages", &()))),
            ),
            ("`GetShownText` and `GetFrame`", {
                let text = self.time(|it| drop(it.call("GetShownText", &())));
                text.max(self.time(|it| drop(it.call("GetFrame", &()))))
            }),
            ("`Reload` with a new glyph", self.time(Client::reload)),
            (
                "`Withdraw`",
                self.time(|it| drop(it.call("Withdraw", &message.0))),
            ),
        ]
    }
}

fn config(more: &str) -> String {
    format!("[display.main]\npart = 'SCD5583A'\nmodules = {MODULES}\nemulate = true\n{more}\n")
}

pub fn calls(table: &mut Table, effort: Effort) {
    let mut samples = Vec::new();
    for load in &LOADS {
        let mut full = Full::start(load, effort);
        for round in 1..=effort.count(10) {
            samples.push((load.name, full.round(load, round)));
        }
    }
    for kind in 0..samples[0].1.len() {
        let longest_without = |left_out: &str| {
            let others = samples.iter().filter(|(load, _)| *load != left_out);
            let times = others.map(|(load, calls)| (calls[kind].1, *load));
            times.max().unwrap()
        };
        let (longest, load) = longest_without("");
        let (next, _) = longest_without(load);
        let name = samples[0].1[kind].0;
        let target = match name.contains("Reload") || name.contains("ListMessages") {
            true => LONGEST_WAIT_FOR_ALL_MESSAGES,
            false => LONGEST_WAIT,
        };
        table.judge(
            &format!("Longest {name} at the limits"),
            format!("{:.1} ms ({load})", milliseconds(longest)),
            format!("the other loads: {:.1} ms", milliseconds(next)),
            &format!("at most {} ms", target.as_millis()),
            longest <= target,
        );
    }
}

/// One client sends 32 `ListMessages` and never reads, while another pings. Growth is the peak
/// memory (`VmHWM`) minus the resident memory before.
pub fn unread_replies(table: &mut Table, effort: Effort) {
    let (mut growth, mut longest) = (0, Duration::ZERO);
    for load in LOADS.iter().filter(|load| load.words.is_ascii()) {
        let mut full = Full::start(load, effort);
        wait_until("the state is saved", || full.bus.path("state").exists());
        let process = Process(full.daemon.pid());
        let before = process.resident_kb();

        let mut deaf = Client::connect(&full.bus.path("bus"));
        let calls = [(); 32].map(|()| deaf.message("ListMessages", &()).data().to_vec());
        deaf.write(&calls.concat());
        let (began, ping) = (Instant::now(), full.client.ping());
        while began.elapsed() < effort.seconds(3) {
            let sent = Instant::now();
            full.client.exchange(&ping).unwrap();
            longest = longest.max(sent.elapsed());
        }
        assert_eq!(full.client.message_count(), effort.count(MESSAGES));
        growth = growth.max(process.peak_kb().saturating_sub(before));
    }
    let growth = megabytes(growth);
    table.judge(
        "Growth of peak memory when a client sends 32 such `ListMessages` and reads nothing",
        format!("{growth:.1} MB"),
        String::new(),
        "at most 32 MB",
        growth <= 32.0,
    );
    table.judge(
        "Another client's longest wait meanwhile",
        format!("{:.0} ms", milliseconds(longest)),
        String::new(),
        "under 250 ms",
        longest < Duration::from_millis(250),
    );
}

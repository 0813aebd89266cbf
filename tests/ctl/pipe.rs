//! `pipe`.

use std::collections::BTreeSet;
use std::fs;

use crate::process::Process;
use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn each_line_shows_as_it_comes() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe --align right");
    let inputs: [(&[u8], _); 4] = [
        (b"one\nunfin", "unfin"),
        (b"ished\r", "unfinished"),
        (b"\n23\xb0C\r\n", "23°C"),
        (b"a\0b\n", "ab"),
    ];
    for (input, text) in inputs {
        pipe.feed(input);
        wait_until(text, || site.get("Text") == text);
    }
    wait_until("a later blank line clears it", || {
        pipe.feed(b"\n");
        site.get("Text") == ""
    });
    pipe.feed(b"last");
    pipe.finish().ok();
    assert_eq!(site.shown(), "    last");
}

#[test]
fn a_meter_shows_its_present_figure() {
    let site = Site::new(ONE_DISPLAY);
    let meters: [&[(&[u8], _)]; 3] = [
        &[(b"\r10%", "10%"), (b"\r50%", "50%")],
        &[(b" 10%", " 10%"), (b"\x08\x08\x08\x08 50%", " 50%")],
        &[(b"5 \xe2\x82", "5 "), (b"\xac", "5 €")],
    ];
    for meter in meters {
        let mut pipe = site.spawn("pipe");
        for (input, text) in meter {
            pipe.feed(input);
            wait_until(text, || site.get("Text") == *text);
        }
        let last = site.get("Text");
        pipe.feed(b"\r    \r");
        pipe.finish().ok();
        assert_eq!(site.get("Text"), last);
    }
}

#[test]
fn a_meter_that_never_pauses_shows_too() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    let mut meter = site.program("sh");
    meter.args(["-c", r"while printf '\rbusy'; do sleep 0.01; done"]);
    let _meter = Process::writing_to(&mut meter, pipe.input());
    wait_until("it shows", || site.get("Text") == "busy");
}

#[test]
fn dd_shows_what_it_has_copied_so_far() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    let mut dd = site.program("sh");
    let folder = tempfile::tempdir().unwrap();
    dd.args([
        "-c",
        "LC_ALL=C dd bs=1 of=/dev/null status=progress 2>&1 | tee report",
    ]);
    let mut dd = Process::writing_to(dd.current_dir(&folder), pipe.input());
    // dd reports as it copies, at most once a second, so each figure is followed by silence.
    let mut figures = BTreeSet::new();
    let report = folder.path().join("report");
    while figures.len() < 2 {
        wait_until("dd reports", || {
            let report = fs::read_to_string(&report).unwrap_or_default();
            let (_, figure) = report.rsplit_once('\r').unwrap_or_default();
            let is_new = figure.trim_end().ends_with("B/s") && figures.insert(figure.to_owned());
            if !is_new {
                dd.feed(b"x");
            }
            is_new
        });
        wait_until("the figure shows", || {
            let report = fs::read_to_string(&report).unwrap();
            site.get("Text") == report.rsplit('\r').next().unwrap().trim_end()
        });
    }
}

#[test]
#[ignore = "needs 7zz: run examples/check"]
fn seven_zip_shows_one_figure_at_a_time() {
    let site = Site::new(ONE_DISPLAY);
    let folder = tempfile::tempdir().unwrap();
    // A hole takes no room, and one this large is not packed before the test is over.
    let hole = fs::File::create(folder.path().join("hole")).unwrap();
    hole.set_len(4 << 30).unwrap();
    let mut pipe = site.spawn("pipe");
    let mut packer = site.program("7zz");
    packer.args(["a", "-bsp1", "-bso0", "-mmt1", "packed.7z", "hole"]);
    let _packer = Process::writing_to(packer.current_dir(&folder), pipe.input());
    let mut figures = BTreeSet::new();
    wait_until("three figures have shown", || {
        let text = site.get("Text");
        let text = text.as_str().unwrap();
        assert!(text.len() <= "100% 1 + hole".len(), "{text:?}");
        assert!(figures.is_empty() || text.contains('%'), "{text:?}");
        figures.extend(text.split_once('%').map(|(figure, _)| figure.to_owned()));
        figures.len() == 3
    });
}

#[test]
fn with_a_key_an_empty_line_gives_way_until_the_next() {
    let site = Site::new(&format!("{ONE_DISPLAY}text = '12:00'"));
    let mut pipe = site.spawn("pipe --key player");
    for empty in ["\n", "  \r\n", "\x1b[0m\n"] {
        pipe.feed(b"Song A\n");
        wait_until("the song shows", || site.shown() == "Song A  ");
        pipe.feed(empty.as_bytes());
        wait_until("the clock is back", || site.shown() == "12:00   ");
        assert!(site.keys().is_empty());
    }
}

#[test]
fn a_refused_pipe_changes_nothing() {
    let site = Site::new(&(emulated("main", "PLCD5580") + "text = 'Rest'"));
    site.ctl("post k Old --start 5").ok();
    let before = site.ctl("status --json").ok();
    let settings = |status: &str| {
        let mut status: serde_json::Value = serde_json::from_str(status).unwrap();
        status["displays"][0]["statistics"].take();
        status
    };
    for flags in ["", "--key k"] {
        let mut shell = site.program("sh");
        let layout = "--align right --scroll bounce --scroll-speed 9 --scroll-step column";
        shell.args([
            "-c",
            &format!("echo New | dotmatrixctl pipe {flags} {layout}"),
        ]);
        Process::start(&mut shell).finish().exits(1, &["PLCD"]);
        assert_eq!(settings(&site.ctl("status --json").ok()), settings(&before));
    }
}

#[test]
fn the_last_of_a_flood_stays() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    let flood: String = (1..=50_000).map(|number| format!("{number}\r\n")).collect();
    pipe.feed(flood.as_bytes());
    pipe.finish().ok();
    assert_eq!(site.get("Text"), "50000");
}

#[test]
fn an_endless_line_takes_no_memory() {
    let site = Site::new(ONE_DISPLAY);
    let mut pipe = site.spawn("pipe");
    pipe.feed(b"warm\n");
    wait_until("it has begun", || site.get("Text") == "warm");
    let before = pipe.peak_kib();
    pipe.feed(("€".repeat(4 << 20) + "\n").as_bytes());
    wait_until("the line's start shows", || {
        site.get("Text") == "€".repeat(1365)
    });
    assert!(
        pipe.peak_kib() < before + 6 * 1024,
        "from {before} to {} KiB",
        pipe.peak_kib()
    );
}

#[test]
fn with_a_key_the_message_ends_with_the_pipe() {
    let site = Site::new(&format!("{ONE_DISPLAY}text = 'Rest'"));
    for killed in [false, true] {
        let mut pipe = site.spawn("pipe --key song --priority 4 --start 5");
        pipe.feed(b"abc\n");
        wait_until("it shows", || site.shown() == "Rest abc");
        assert_eq!(site.message("song").unwrap()["priority"], 4);
        if killed {
            drop(pipe);
            wait_until("it has gone", || site.keys().is_empty());
        } else {
            pipe.finish().ok();
        }
        assert_eq!(site.shown(), "Rest    ");
    }
}

#[test]
fn a_new_daemon_gets_the_current_line() {
    let mut site = Site::new(ONE_DISPLAY);
    let mut pipes = [
        site.spawn("pipe --align center"),
        site.spawn("pipe --key k --width 1"),
    ];
    pipes[0].feed(b"ab\n");
    pipes[1].feed(b"!\n");
    wait_until("they show", || site.shown() == "!  ab   ");
    site.stop();
    site.start(ONE_DISPLAY);
    wait_until("they show again", || site.shown() == "!  ab   ");
    for pipe in pipes {
        pipe.finish().ok();
    }
}

#[test]
fn failing_hardware_is_told_once_and_outlasted() {
    let site = Site::new(UNPLUGGED);
    let mut pipe = site.spawn("pipe");
    for line in ["one", "two", "three"] {
        pipe.feed(format!("{line}\n").as_bytes());
        wait_until(line, || site.get("Text") == line);
    }
    site.reconfigure(ONE_DISPLAY);
    let finished = pipe.finish();
    finished.exits(0, &["/nonexistent/spidev"]);
    assert_eq!(finished.stderr.matches("/nonexistent/spidev").count(), 1);
    assert_eq!(site.shown(), "three   ");
}

//! The programs in `examples/`. Most need more than `cargo test` may, and
//! `examples/check` runs them all.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use rustix::process::Signal;

use crate::errors::{NO_BUS, SYSTEM};
use crate::process::Process;
use crate::screen::Screen;
use crate::site::{CTL, Site};
use crate::support::{ONE_DISPLAY, project_file, wait_until};

pub fn example(site: &Site, name: &str) -> Command {
    site.program(project_file("examples").join(name))
}

#[track_caller]
pub fn needs(site: &Site, probe: &str, packages: &str) {
    let found = Process::start(site.program("sh").args(["-c", probe]))
        .finish()
        .code
        == Some(0);
    assert!(
        found,
        "install {packages}, or run `examples/check --install`"
    );
}

#[test]
fn busctl_script() {
    let site = Site::new(ONE_DISPLAY);
    let said = Process::start(example(&site, "busctl.sh").env(SYSTEM, NO_BUS))
        .finish()
        .ok();
    let shown: Vec<_> = said
        .lines()
        .filter_map(|line| line.strip_prefix("s "))
        .collect();
    assert_eq!(
        shown,
        [
            r#""  -5\302\260C  ""#,
            r#""  Door  ""#,
            r#""@ -5\302\260C  ""#
        ]
    );
    assert_eq!(site.get("Brightness"), 40.0);
}

#[test]
#[ignore = "needs the examples built: run examples/check"]
fn rust_client() {
    let site = Site::new(ONE_DISPLAY);
    let program = Path::new(CTL).with_file_name("examples/countdown");
    let countdown = Process::start(site.program(program).arg("3"));
    wait_until("it counts", || site.shown().starts_with("  0:0"));
    wait_until("it is done", || site.shown() == "  Done  ");
    assert_eq!(countdown.finish().ok(), "The alarm has ended: expired.\n");
}

/// Runs the command line at the top of a config, until its message looks right.
fn recipe(name: &str, package: &str, config: &str, looks_right: impl Fn(&str) -> bool) {
    let site = Site::new(ONE_DISPLAY);
    needs(&site, &format!("command -v {name}"), package);
    let line = config
        .lines()
        .next()
        .unwrap()
        .trim_start_matches(['#', '-', ' ']);
    let (source, sink) = line.split_once(" | ").unwrap();
    let run = |line: &str| {
        let mut shell = site.program("sh");
        shell
            .args(["-c", &format!("exec {line}")])
            .current_dir(env!("CARGO_MANIFEST_DIR"));
        shell
    };
    let (reader, writer) = std::io::pipe().unwrap();
    let source = Process::writing_to(&mut run(source), writer);
    let mut sink = run(sink).stdin(reader).spawn().unwrap();
    wait_until("its line shows", || {
        site.message(name)
            .is_some_and(|message| looks_right(message["text"].as_str().unwrap()))
    });
    drop(source);
    assert!(sink.wait().unwrap().success());
    assert!(site.keys().is_empty());
}

/// The text with each run of digits as one 9.
fn shape(text: &str) -> String {
    let mut shape: Vec<_> = text
        .chars()
        .map(|c| if c.is_ascii_digit() { '9' } else { c })
        .collect();
    shape.dedup_by(|a, b| (*a, *b) == ('9', '9'));
    shape.into_iter().collect()
}

#[test]
#[ignore = "needs i3status: run examples/check"]
fn i3status() {
    let config = include_str!("fixtures/i3status.conf");
    recipe("i3status", "i3status", config, |text| {
        shape(text) == "9:9  LOAD 9.9  MEM 9.9%"
    });
}

#[test]
#[ignore = "needs conky: run examples/check"]
fn conky() {
    let config = include_str!("fixtures/conky.conf");
    recipe("conky", "conky-cli", config, |text| shape(text) == "C9% M9");
}

#[test]
#[ignore = "films for 17 s: run examples/check"]
fn animation() {
    let site = Site::without_daemon();
    let film = Path::new(env!("CARGO_TARGET_TMPDIR")).join("demo.png");
    Process::start(example(&site, "animation.sh").arg(&film))
        .finish()
        .ok();
    let film = png::Decoder::new(BufReader::new(File::open(film).unwrap()))
        .read_info()
        .unwrap();
    assert!(film.info().animation_control.unwrap().num_frames > 20);
}

#[test]
#[ignore = "needs GTK and Xvfb: run examples/check"]
fn applet() {
    let mut site = Site::new(ONE_DISPLAY);
    needs(
        &site,
        "command -v Xvfb && command -v xdotool",
        "xvfb and xdotool",
    );
    let imports = "/usr/bin/python3 -c 'import gi; gi.require_version(\"Gtk\", \"3.0\")'";
    needs(&site, imports, "python3-gi and gir1.2-gtk-3.0");
    let screen = Screen::start();
    let mut command = example(&site, "applet.py");
    command
        .arg("--session")
        .env(SYSTEM, NO_BUS)
        .env("DISPLAY", screen.name());
    let applet = Process::start(command.envs([("GDK_BACKEND", "x11"), ("NO_AT_BRIDGE", "1")]));

    wait_until("it posts", || site.keys() == ["applet.load"]);
    wait_until("it shows that in green", || screen.green() > 500);
    screen.save(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("applet.png"));

    // Signals come in order, so once the text follows, the slider has too.
    site.ctl("brightness 20").ok();
    site.ctl("post blank --priority 1 --progress 0").ok();
    wait_until("the text is gone", || screen.green() == 0);
    screen.xdotool("search --sync --name ^Display$ windowfocus --sync");
    screen.xdotool("key Right");
    wait_until("the slider moves on from 20", || {
        site.get("Brightness") == 21.0
    });

    site.stop();
    site.start(ONE_DISPLAY);
    wait_until("it is back", || {
        site.keys().len() == 1 && screen.green() > 500
    });
    applet.signal(Signal::INT);
    assert!(!applet.finish().stderr.contains("Traceback"));
    wait_until("its messages have gone", || site.keys().is_empty());
}

//! `watch` and `screenshot`.

use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use rustix::process::Signal;

use crate::process::Process;
use crate::site::Site;
use crate::support::{ONE_DISPLAY, terminal, wait_until};

const POST_HEART: &str = "post heart --width 1 --frame 0a1f1f0e04";
const HEART: [&str; 5] = [".#.#.", "#####", "#####", ".###.", "..#.."];
const RED_AND_GREEN: &str = "[display.main]\npart = ['SCD5580A', 'SCD55103']\nemulate = true\n";

fn has_heart(output: &str) -> bool {
    let lines: Vec<_> = output
        .lines()
        .map(|l| l.replace('●', "#").replace('·', "."))
        .collect();
    lines.windows(5).any(|rows| {
        rows.iter()
            .zip(HEART)
            .all(|(row, heart)| row.trim().starts_with(heart))
    })
}

#[test]
fn watch_follows_the_dots_across_a_restart() {
    let mut site = Site::new(ONE_DISPLAY);
    let watch = site.spawn("watch");
    wait_until("it has begun", || {
        watch.stdout().starts_with("main: SCD5583A, ")
    });
    site.ctl(POST_HEART).ok();
    wait_until("the heart shows", || has_heart(&watch.stdout()));

    site.stop();
    site.start(RED_AND_GREEN);
    site.ctl(POST_HEART).ok();
    wait_until("it shows again", || {
        watch
            .stdout()
            .split_once("SCD55103")
            .is_some_and(|(_, new)| has_heart(new))
    });
    watch.signal(Signal::INT);
    assert!(!watch.finish().ok().contains('\x1b'));
}

#[test]
fn watch_shows_darkness() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl(POST_HEART).ok();
    assert!(has_heart(&site.ctl("watch --once").ok()));
    site.ctl("power off").ok();
    assert!(!site.ctl("watch --once").ok().contains('●'));
}

#[test]
fn watch_ends_with_its_reader_though_nothing_changes() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("clear").ok();
    let (reader, writer) = io::pipe().unwrap();
    let watch = Process::writing_to(&mut site.command("watch"), writer);
    BufReader::new(reader)
        .read_line(&mut String::new())
        .unwrap();
    watch.finish().ok();
}

/// What `watch` writes to a terminal 40 columns wide, from its start until Ctrl-C.
fn on_a_terminal(site: &Site, environment: &[(&str, &str)]) -> String {
    let (master, terminal) = terminal(40, 50);
    let watch = Process::writing_to(
        site.command("watch").envs(environment.iter().copied()),
        terminal,
    );
    let mut written = Vec::new();
    // Reading fails once the program has closed its end.
    for byte in BufReader::new(master).bytes().map_while(Result::ok) {
        written.push(byte);
        if written.ends_with(b"\x1b[J") {
            watch.signal(Signal::INT);
        }
    }
    watch.finish().ok();
    String::from_utf8(written).unwrap()
}

#[test]
fn watch_suits_the_terminal_and_leaves_it_as_it_was() {
    let site = Site::new(RED_AND_GREEN);
    site.ctl("text Hello").ok();
    assert!(on_a_terminal(&site, &[]).contains("\x1b[38;5;"));
    assert!(on_a_terminal(&site, &[("COLORTERM", "truecolor")]).contains("\x1b[38;2;"));

    let plain = on_a_terminal(&site, &[("NO_COLOR", "1")]);
    assert!(!plain.contains("\x1b[38") && !plain.contains("\x1b[48"));
    assert!(plain.starts_with("\x1b[?1049h") && plain.ends_with("\x1b[?25h\x1b[?1049l"));
    let dots = plain.lines().map(|line| line.matches(['●', '·']).count());
    assert_eq!(
        (dots.clone().max(), dots.sum::<usize>()),
        (Some(30), 18 * 25)
    );
}

struct Png {
    width: usize,
    /// With the milliseconds for which each shows.
    pictures: Vec<(Vec<u8>, u16)>,
}

impl Png {
    fn take(site: &Site, flags: &str) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut command = site.command(&format!("screenshot {flags}"));
        Process::start(command.arg(file.path())).finish().ok();
        let bytes = Cursor::new(fs::read(file.path()).unwrap());
        let mut reader = png::Decoder::new(bytes).read_info().unwrap();
        let count = reader
            .info()
            .animation_control
            .map_or(1, |animation| animation.num_frames);
        let pictures = (0..count).map(|_| {
            let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut pixels).unwrap();
            (
                pixels,
                reader
                    .info()
                    .frame_control
                    .map_or(0, |frame| frame.delay_num),
            )
        });
        let pictures = pictures.collect();
        Self {
            width: reader.info().width as usize,
            pictures,
        }
    }

    /// The middle of a dot, counting dot pitches from the top left one.
    fn dot(&self, picture: usize, column: usize, row: usize) -> [u8; 3] {
        let (x, y) = (35 + 10 * column, 35 + 10 * row);
        self.pictures[picture].0[3 * (y * self.width + x)..][..3]
            .try_into()
            .unwrap()
    }

    fn first_cell(&self, picture: usize) -> [String; 5] {
        let mark = |dot: [u8; 3]| {
            if dot.iter().any(|&channel| channel > 90) {
                '#'
            } else {
                '.'
            }
        };
        [0, 1, 2, 3, 4].map(|row| {
            (0..5)
                .map(|column| mark(self.dot(picture, column, row)))
                .collect()
        })
    }
}

#[test]
fn a_screenshot_has_the_dots_in_their_colours_and_brightness() {
    let site = Site::new(RED_AND_GREEN);
    site.ctl(POST_HEART).ok();
    site.ctl("post second --start 8 --width 1 --frame 1000000000")
        .ok();
    let bright = Png::take(&site, "");
    assert_eq!(bright.first_cell(0), HEART);
    let (first, second) = (bright.dot(0, 1, 0), bright.dot(0, 8 * 7 + 3, 0));
    assert!(first[0] / 2 > first[1], "{first:?} is not red");
    assert!(second[1] > second[0].max(150), "{second:?} is not green");

    site.ctl("brightness 13").ok();
    let dim = Png::take(&site, "");
    assert_eq!(dim.first_cell(0), HEART);
    assert!(dim.dot(0, 1, 0)[0] < first[0] - 30);
    assert_eq!(Png::take(&site, "--scale 5").width * 2, bright.width);
    site.ctl("screenshot /nonexistent/x.png")
        .exits(1, &["cannot write /nonexistent/x.png"]);
}

#[test]
fn a_recording_is_an_animation_of_that_length() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl(&format!("{POST_HEART} --blink")).ok();
    let film = Png::take(&site, "--record 2s");
    let cells: Vec<_> = (0..film.pictures.len())
        .map(|n| film.first_cell(n))
        .collect();
    assert!(
        cells.iter().any(|cell| *cell == HEART) && cells.iter().any(|cell| *cell == ["....."; 5])
    );
    let length: u16 = film.pictures.iter().map(|(_, time)| time).sum();
    assert!(length > 1950, "{length} ms");
}

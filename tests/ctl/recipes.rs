//! The recipes in `examples/`, with the real programs that they are for. `examples/check` runs
//! them. The unit for `OnFailure=` needs systemd, and so is run on the emulated board.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process_group};
use serde_json::json;
use tempfile::TempDir;

use crate::examples::{example, needs};
use crate::process::Process;
use crate::screen::Screen;
use crate::site::Site;
use crate::stats::text;
use crate::support::{ONE_DISPLAY, project_file, wait_until};

/// Texts that would do something, if they were taken for anything but text.
const HOSTILE: [&str; 4] = [
    "--help",
    "-n \"it's\" 100%s <b>&amp; *",
    "$(touch ran) `touch ran`; touch ran",
    "one\n{\"text\": \"two\"}",
];

/// A daemon with a resting text, and a folder in which a hostile text would leave its mark.
struct Setup {
    site: Site,
    folder: TempDir,
}

impl Setup {
    fn with(programs: &str, packages: &str) -> Self {
        let site = Site::new(&format!("{ONE_DISPLAY}text = 'Rest'"));
        needs(
            &site,
            &format!("PATH=$PATH:/usr/sbin; hash {programs}"),
            packages,
        );
        let folder = TempDir::new().unwrap();
        Self { site, folder }
    }

    /// Starts it in the folder, which is also its home.
    fn start(&self, command: &mut Command) -> Pipeline {
        command.current_dir(&self.folder).process_group(0);
        command
            .env("HOME", self.folder.path())
            .env_remove("XDG_CONFIG_HOME");
        Pipeline(Process::start(command))
    }

    #[track_caller]
    fn run(&self, program: &str, arguments: &[&str]) {
        Process::start(self.site.program(program).args(arguments))
            .finish()
            .ok();
    }

    #[track_caller]
    fn expect(&self, key: &str, expected: &str) {
        wait_until(expected, || text(&self.site, key) == expected);
        assert!(!self.folder.path().join("ran").exists());
    }

    #[track_caller]
    fn expect_rest(&self) {
        wait_until("the resting text shows", || self.site.shown() == "Rest    ");
    }
}

/// A process whose children end with it.
struct Pipeline(Process);

impl Drop for Pipeline {
    fn drop(&mut self) {
        let group = Pid::from_raw(self.0.id() as i32).unwrap();
        let _ = kill_process_group(group, Signal::KILL);
    }
}

/// A mosquitto on the loopback interface.
struct Broker {
    port: String,
    process: Pipeline,
}

impl Broker {
    fn start(setup: &Setup) -> Self {
        let address = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap();
        let port = address.port().to_string();
        let config =
            format!("listener {port} 127.0.0.1\nallow_anonymous true\nlog_type subscribe\n");
        fs::write(setup.folder.path().join("broker.conf"), config).unwrap();
        let process = setup.start(Command::new("/usr/sbin/mosquitto").args(["-c", "broker.conf"]));
        wait_until("the broker listens", || TcpStream::connect(address).is_ok());
        Self { port, process }
    }

    fn flags(&self) -> String {
        format!("-h 127.0.0.1 -p {}", self.port)
    }

    fn wait_for_subscriber(&self) {
        wait_until("it has subscribed", || !self.process.0.stderr().is_empty());
    }

    fn publish(&self, setup: &Setup, topic: &str, payload: &str) {
        let flags = [
            "-h",
            "127.0.0.1",
            "-p",
            &self.port,
            "-t",
            topic,
            "-m",
            payload,
        ];
        setup.run("mosquitto_pub", &flags);
    }
}

fn read(example: &str) -> String {
    fs::read_to_string(project_file("examples").join(example)).unwrap()
}

#[test]
#[ignore = "needs mosquitto: run examples/check"]
fn mqtt_with_json() {
    let setup = Setup::with("mosquitto mosquitto_sub", "mosquitto and mosquitto-clients");
    let broker = Broker::start(&setup);
    let unit = read("dotmatrix-mqtt.service").replace("$$", "$");
    let line = unit
        .lines()
        .find_map(|line| line.strip_prefix("ExecStart="))
        .unwrap();
    let mut shell = setup.site.program("sh");
    let _recipe = setup.start(shell.args(["-c", line]).env("BROKER", broker.flags()));
    broker.wait_for_subscriber();

    broker.publish(&setup, "dotmatrix", "no JSON");
    for hostile in HOSTILE {
        let payload = json!({"key": "door", "text": hostile, "priority": 10});
        broker.publish(&setup, "dotmatrix", &payload.to_string());
        setup.expect("door", hostile);
    }
    broker.publish(&setup, "dotmatrix", r#"{"key": "door", "text": ""}"#);
    setup.expect_rest();
}

#[test]
#[ignore = "needs mosquitto and jq: run examples/check"]
fn mqtt_with_plain_payloads() {
    let setup = Setup::with(
        "mosquitto mosquitto_sub jq",
        "mosquitto, mosquitto-clients and jq",
    );
    let broker = Broker::start(&setup);
    let readme = read("README.md").replace("|\n    ", "| ");
    let line = readme.lines().find(|line| line.contains("| jq")).unwrap();
    let line = line.replace("-h localhost", &broker.flags());
    let _recipe = setup.start(setup.site.program("sh").args(["-c", &line]));
    broker.wait_for_subscriber();

    for hostile in HOSTILE {
        broker.publish(&setup, "home/porch", hostile);
        setup.expect("home/porch", hostile);
    }
    broker.publish(&setup, "home/porch", "");
    setup.expect_rest();
}

#[test]
#[ignore = "needs playerctl and mpv: run examples/check"]
fn now_playing() {
    let setup = Setup::with("playerctl mpv", "playerctl, mpv and mpv-mpris");
    let _recipe = setup.start(&mut example(&setup.site, "now-playing.sh"));
    let play = |title: &str| {
        write_song(&setup.folder.path().join("song.wav"), "Band", title);
        let mut mpv = setup.site.program("mpv");
        setup.start(mpv.args(["--ao=null", "--no-video", "--no-terminal", "song.wav"]))
    };
    for hostile in HOSTILE {
        let player = play(hostile);
        setup.expect("player", &format!("Band - {}", hostile.replace('\n', " ")));
        drop(player);
        setup.expect_rest();
    }
    let _player = play("Song");
    for end in ["pause", "stop"] {
        setup.expect("player", "Band - Song");
        setup.run("playerctl", &[end]);
        setup.expect_rest();
        if end == "pause" {
            setup.run("playerctl", &["play"]);
        }
    }
}

/// Five minutes of silence as a WAV file, with tags.
fn write_song(path: &Path, artist: &str, title: &str) {
    let chunk = |name: &str, body: &[u8]| {
        let size = (body.len() as u32).to_le_bytes();
        [name.as_bytes(), &size, body, &[0][..body.len() % 2]].concat()
    };
    // PCM, one channel, 8000 samples and bytes a second, one byte and eight bits a sample.
    let format = [1_u16, 1, 8000, 0, 8000, 0, 1, 8].map(u16::to_le_bytes);
    let tag = |name, text| chunk(name, format!("{text}\0").as_bytes());
    let tags = [b"INFO".to_vec(), tag("IART", artist), tag("INAM", title)];
    let parts = [
        b"WAVE".to_vec(),
        chunk("fmt ", format.as_flattened()),
        chunk("LIST", &tags.concat()),
        chunk("data", &vec![128; 8000 * 300]),
    ];
    fs::write(path, chunk("RIFF", &parts.concat())).unwrap();
}

#[test]
#[ignore = "needs dunst and Xvfb: run examples/check"]
fn desktop_notifications() {
    let setup = Setup::with("dunst notify-send Xvfb", "dunst, libnotify-bin and xvfb");
    let script = project_file("examples/notify.sh");
    let rule =
        read("notify.sh").replace("/usr/local/bin/dotmatrix-notify", script.to_str().unwrap());
    let rule = Vec::from_iter(rule.lines().filter_map(|line| line.strip_prefix("#     ")));
    let folder = setup.folder.path().join(".config/dunst");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("dunstrc"), rule.join("\n") + "\n").unwrap();

    let screen = Screen::start();
    let mut dunst = setup.site.program("dunst");
    let _dunst = setup.start(
        dunst
            .env("DISPLAY", screen.name())
            .env_remove("WAYLAND_DISPLAY"),
    );
    wait_until("dunst is on the bus", || {
        let names = Process::start(setup.site.program("busctl").arg("--acquired"));
        names
            .finish()
            .ok()
            .contains("org.freedesktop.Notifications")
    });

    // A higher message keeps them from having their one turn before they have been seen.
    setup.site.ctl("post cover - --priority 99").ok();
    let notify = |summary: &str, body: &str, expected: &str| {
        let mut send = setup.site.program("notify-send");
        let id = Process::start(send.args(["--print-id", "--", summary, body]))
            .finish()
            .ok();
        let key = format!("notify.{}", id.trim());
        setup.expect(&key, expected);
        key
    };
    let mut keys = vec![notify(
        "Long",
        &"x".repeat(5000),
        &format!("Long: {}", "x".repeat(194)),
    )];
    for hostile in HOSTILE {
        keys.push(notify(hostile, "", hostile));
        keys.push(notify("Mail", hostile, &format!("Mail: {hostile}")));
    }
    notify("Tea", "", "Tea");
    for key in keys.iter().map(String::as_str).chain(["cover"]) {
        setup.site.ctl(&format!("withdraw {key}")).ok();
    }
    setup.expect_rest();
}

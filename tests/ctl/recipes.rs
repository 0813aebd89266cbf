//! The recipes in `examples/`, with the real programs that they are for. `examples/check` runs
//! them. The unit for `OnFailure=` needs systemd, and so is run on the emulated board.

use std::fs;
use std::io::{BufRead, BufReader, Write};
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
use crate::support::manual::{code_blocks, screens_files};
use crate::support::{ONE_DISPLAY, project_file, wait_for, wait_until};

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
            .env("XDG_RUNTIME_DIR", self.folder.path())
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

    fn wait_for_subscribers(&self, count: usize) {
        wait_until("it has subscribed", || {
            self.process.0.stderr().lines().count() >= count
        });
    }

    /// `flags` are more of `mosquitto_pub`'s.
    fn publish(&self, setup: &Setup, topic: &str, payload: &str, flags: &[&str]) {
        let broker = self.flags();
        let words = broker.split(' ').chain(["-t", topic, "-m", payload]);
        setup.run("mosquitto_pub", &[&Vec::from_iter(words), flags].concat());
    }
}

fn read(example: &str) -> String {
    fs::read_to_string(project_file("examples").join(example)).unwrap()
}

/// Runs the command line of the MQTT unit.
fn start_mqtt_unit(setup: &Setup, broker: &Broker) -> Pipeline {
    let unit = read("dotmatrix-mqtt.service");
    let unit = unit.replace("$$", "$").replace("%%", "%");
    let line = unit.lines().find_map(|it| it.strip_prefix("ExecStart="));
    let mut shell = setup.site.program("sh");
    setup.start(
        shell
            .args(["-c", line.unwrap()])
            .env("BROKER", broker.flags()),
    )
}

#[test]
#[ignore = "needs mosquitto: run examples/check"]
fn mqtt_takes_objects_and_plain_texts() {
    let setup = Setup::with("mosquitto mosquitto_sub", "mosquitto and mosquitto-clients");
    let broker = Broker::start(&setup);
    let _recipe = start_mqtt_unit(&setup, &broker);
    broker.wait_for_subscribers(1);

    for hostile in HOSTILE {
        let payload = json!({"key": "door", "text": hostile, "priority": 10});
        broker.publish(&setup, "dotmatrix", &format!("{payload:#}"), &[]);
        setup.expect("door", hostile);
        broker.publish(&setup, "dotmatrix/porch", hostile, &[]);
        setup.expect("dotmatrix/porch", hostile);
    }
    broker.publish(&setup, "dotmatrix/porch", &"x".repeat(100_000), &[]);
    broker.publish(&setup, "dotmatrix/porch", r#"{"text": 3.50}"#, &[]);
    setup.expect("dotmatrix/porch", "3.50");
    broker.publish(&setup, "dotmatrix/porch", r#"{"text": null}"#, &[]);
    broker.publish(&setup, "dotmatrix", "", &[]);
    setup.expect_rest();
}

#[test]
#[ignore = "needs mosquitto: run examples/check"]
fn every_retained_message_returns() {
    let setup = Setup::with("mosquitto mosquitto_sub", "mosquitto and mosquitto-clients");
    let broker = Broker::start(&setup);
    let long = format!("dotmatrix/{}", "x".repeat(64));
    for (topic, payload) in [
        ("dotmatrix/a", "A"),
        ("dotmatrix/b", r#"{"text": "B"}"#),
        (&long, "C"),
    ] {
        broker.publish(&setup, topic, payload, &["--retain"]);
    }
    for _ in 0..2 {
        let recipe = start_mqtt_unit(&setup, &broker);
        wait_until("all three show", || {
            let mut texts =
                Vec::from_iter(setup.site.keys().iter().map(|it| text(&setup.site, it)));
            texts.sort();
            texts == ["A", "B", "C"]
        });
        drop(recipe);
        setup.expect_rest();
    }
}

#[test]
#[ignore = "needs mosquitto: run examples/check"]
fn the_payloads_for_home_assistant() {
    let setup = Setup::with("mosquitto mosquitto_sub", "mosquitto and mosquitto-clients");
    let (site, broker) = (&setup.site, Broker::start(&setup));
    let _recipe = start_mqtt_unit(&setup, &broker);
    broker.wait_for_subscribers(1);
    let yaml = code_blocks()
        .into_iter()
        .find(|it| it.contains("mqtt.publish"))
        .unwrap();
    // Home Assistant would fill in the sensor's state. The doorbell is to wait for the test.
    let yaml = yaml
        .replace(r#"{{ states("sensor.washer_progress") }}"#, "35")
        .replace("5s", "5h");
    let values = |name| {
        yaml.lines()
            .filter_map(move |it| it.trim().strip_prefix(name))
    };
    for (topic, payload) in values("topic: ").zip(values("payload: ")) {
        broker.publish(&setup, topic, payload.trim_matches('\''), &[]);
    }
    wait_until("the power is off", || site.get("Powered") == false);
    assert!(site.get("Brightness") == 20.0 && site.shown() == "Ding don");
    assert_eq!(site.message("dotmatrix/washer").unwrap()["progress"], 35.0);
}

/// A web server on the loopback interface that gives the same answer to every request.
fn serve(body: &'static str) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut request = BufReader::new(&stream).lines();
            request.find(|line| line.as_ref().is_ok_and(String::is_empty));
            write!(stream, "HTTP/1.0 200 OK\r\n\r\n{body}").ok();
        }
    });
    address
}

#[test]
#[ignore = "needs mosquitto and curl: run examples/check"]
fn every_screens_file_of_the_manual() {
    let setup = Setup::with(
        "mosquitto mosquitto_sub curl",
        "mosquitto, mosquitto-clients and curl",
    );
    let (site, broker) = (&setup.site, Broker::start(&setup));
    let sensor = r#"{"Time":"2027-01-01T12:00:00","DS18B20":{"Temperature":4.5},"TempUnit":"C"}"#;
    broker.publish(&setup, "tele/porch/SENSOR", sensor, &["--retain"]);
    site.write("sys/bus/w1/devices/28-0316a2/temperature", "21500\n");
    site.write("sys/class/thermal/thermal_zone0/temp", "48312\n");
    let server = serve(r#"{"battery": 80}"#);
    let mut shown = Vec::new();
    for file in screens_files() {
        let file = file.replace("-h localhost", &broker.flags());
        let file = file
            .replace("localhost:8080", &server)
            .replace("\"/sys/", "\"sys/");
        let path = site.write("screens.toml", &file);
        let run = |line| Process::start(site.command(line).arg(&path).env("no_proxy", "*"));
        let listed = run("screens --once").finish().ok();
        let screens = run("screens");
        let names = listed.lines().map(|line| line.split_once('\t').unwrap().0);
        for key in names.map(|name| format!("screens.{name}")) {
            wait_until(&key, || {
                site.message(&key).is_some_and(|it| it["text"] != "Porch ?")
            });
            shown.push(text(site, &key));
        }
        screens.signal(Signal::TERM);
        assert_eq!(screens.finish().stderr, "", "{file}");
        setup.expect_rest();
    }
    for start in [
        "70.7°F",
        "48°C",
        "Porch 4.5°C",
        "BAT",
        "USR ",
        "CPU ",
        "Trip in ",
    ] {
        assert!(
            shown.iter().any(|it| it.starts_with(start)),
            "{start}: {shown:?}"
        );
    }
}

#[test]
#[ignore = "needs playerctl and mpv: run examples/check"]
fn now_playing() {
    let setup = Setup::with("playerctl mpv", "playerctl, mpv and mpv-mpris");
    let _recipe = setup.start(&mut example(&setup.site, "now-playing.sh"));
    let play = |title: &str| play(&setup, "song.wav", title);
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

#[test]
#[ignore = "needs playerctl and mpv: run examples/check"]
fn a_song_goes_when_its_player_quits_beside_a_paused_one() {
    let setup = Setup::with("playerctl mpv", "playerctl, mpv and mpv-mpris");
    let _recipe = setup.start(&mut example(&setup.site, "now-playing.sh"));
    let first = play(&setup, "first.wav", "First");
    setup.expect("player", "Band - First");
    let _second = play(&setup, "second.wav", "Second");
    let second = wait_for("the second player's song", || {
        let mut playerctl = setup.site.program("playerctl");
        playerctl.args([
            "--all-players",
            "metadata",
            "--format",
            "{{title}} {{playerInstance}}",
        ]);
        let players = Process::start(&mut playerctl).finish().stdout;
        players
            .lines()
            .find_map(|it| it.strip_prefix("Second ").map(str::to_owned))
    });
    setup.run("playerctl", &["--player", &second, "pause"]);
    wait_until("the second has paused", || {
        let mut playerctl = setup.site.program("playerctl");
        Process::start(playerctl.args(["--player", &second, "status"]))
            .finish()
            .ok()
            == "Paused\n"
    });
    setup.expect("player", "Band - First");
    drop(first);
    setup.expect_rest();
}

fn play(setup: &Setup, file: &str, title: &str) -> Pipeline {
    write_song(&setup.folder.path().join(file), "Band", title);
    let mut mpv = setup.site.program("mpv");
    setup.start(mpv.args(["--ao=null", "--no-video", "--no-terminal", file]))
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
        let plain = hostile.replace("<b>&amp;", "&");
        keys.push(notify("Mail", hostile, &format!("Mail: {plain}")));
    }
    let address = format!("https://example.org/{}", "x".repeat(300));
    let body = format!(r#"<b>Kim</b> &amp; Lee: <a href="{address}">a link</a>"#);
    keys.push(notify("Chat", &body, "Chat: Kim & Lee: a link"));

    for percent in (15..=150).step_by(15) {
        let (value, summary) = (format!("int:value:{percent}"), format!("V{percent}"));
        let tag = "string:x-dunst-stack-tag:volume";
        setup.run("notify-send", &["-h", tag, "-h", &value, &summary]);
    }
    let volume = wait_for("the last volume", || {
        let mut keys = setup.site.keys().into_iter();
        keys.find(|key| text(&setup.site, key) == "V150")
    });
    assert_eq!(setup.site.message(&volume).unwrap()["progress"], 100.0);
    keys.push(volume);
    assert_eq!(setup.site.keys().len(), 1 + keys.len());
    notify("Tea", "", "Tea");
    for key in keys.iter().map(String::as_str).chain(["cover"]) {
        setup.site.ctl(&format!("withdraw {key}")).ok();
    }
    setup.expect_rest();
}

//! The schedule and the light sensor, with the real clock and real files.

use std::fs::{self, File};
use std::io::Write;
use std::time::{SystemTime, UNIX_EPOCH};

use rustix::fs::{CWD, Mode, mkfifoat};

use crate::process::Process;
use crate::site::Site;
use crate::support::{Bus, DAEMON, Daemon, ONE_DISPLAY, wait_until};

#[test]
fn a_schedule_holds_from_the_start_and_the_commands_say_so() {
    let site = Site::new(&format!("{ONE_DISPLAY}dim-schedule = {{ '7:00' = 15 }}"));
    let percentages = || {
        ["Brightness", "BrightnessLimit", "EffectiveBrightness"]
            .map(|name| site.get(name).as_f64().unwrap())
    };
    assert_eq!(percentages(), [53.0, 15.0, 13.0]);

    let cause = "limited to 15% by dim-schedule";
    assert!(site.ctl("status").ok().contains(cause));
    assert!(
        site.ctl("status --json")
            .ok()
            .contains(r#""brightness_limit": 15.0"#)
    );
    site.ctl("brightness").exits(0, &[cause]);
    site.ctl("brightness 40").exits(0, &[cause]);
    assert_eq!(site.ctl("brightness 13").stderr, "");

    site.reconfigure(&format!("{ONE_DISPLAY}dim-schedule = {{ '7:00' = 0 }}"));
    site.ctl("text hush")
        .exits(0, &["dim-schedule keeps the display dark"]);
    site.ctl("post alarm wake --brightness 40").ok();
    assert_eq!(percentages(), [13.0, 0.0, 40.0]);

    site.reconfigure(ONE_DISPLAY);
    assert_eq!(
        (
            site.get("BrightnessLimit"),
            site.get("BrightnessLimitCause")
        ),
        (100.0.into(), "".into())
    );
}

#[test]
fn a_schedule_goes_by_the_time_zone() {
    let hour = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap()
        .as_secs()
        / 3600;
    let [from, until] = [hour + 9, hour + 11].map(|hour| hour % 24);
    let config = format!("{ONE_DISPLAY}dim-schedule = {{ '{from}:00' = 13, '{until}:00' = 100 }}");
    for (zone, limit) in [("JST-9", "d 13"), ("UTC0", "d 100")] {
        let bus = Bus::start();
        let _daemon = Daemon::start_with(&bus, &config, |command| {
            command.env("TZ", zone);
        });
        assert_eq!(bus.get("main", "BrightnessLimit"), limit);
    }
}

/// A daemon whose sensor is the folder `sensor`, which is missing at first.
struct Room {
    daemon: Daemon,
    bus: Bus,
}

impl Room {
    const READING: &str = "sensor/in_illuminance_input";

    fn new() -> Room {
        let bus = Bus::start();
        let config = format!("{ONE_DISPLAY}light-sensor = {:?}", bus.path("sensor"));
        Room {
            daemon: Daemon::start(&bus, &config),
            bus,
        }
    }

    fn reads(&self, lux: &str) {
        fs::write(self.bus.path("next"), lux).unwrap();
        self.install_next();
    }

    /// From now on each read waits for what is written to the file returned, until that is closed.
    fn blocks(&self) -> File {
        mkfifoat(CWD, self.bus.path("next"), Mode::RWXU).unwrap();
        let writer = File::options()
            .read(true)
            .write(true)
            .open(self.bus.path("next"));
        self.install_next();
        writer.unwrap()
    }

    fn install_next(&self) {
        fs::create_dir_all(self.bus.path("sensor")).unwrap();
        fs::rename(self.bus.path("next"), self.bus.path(Self::READING)).unwrap();
    }

    fn wait_for_limit(&self, percent: &str) {
        wait_until(percent, || {
            self.bus.get("main", "BrightnessLimit") == format!("d {percent}")
        });
    }

    fn complaints(&self) -> usize {
        self.daemon
            .log()
            .matches("the light sensor limits nothing")
            .count()
    }
}

#[test]
fn a_sensor_that_is_missing_or_gives_garbage_limits_nothing_until_it_is_back() {
    let room = Room::new();
    wait_until("a complaint", || room.complaints() == 1);
    assert_eq!(room.bus.get("main", "BrightnessLimit"), "d 100");
    room.reads("0\n");
    room.wait_for_limit("6.6");
    assert_eq!(room.bus.get("main", "EffectiveBrightness"), "d 6.6");
    assert_eq!(
        room.bus.get("main", "BrightnessLimitCause"),
        "s \"light-sensor\""
    );
    room.reads("\u{1}?");
    room.wait_for_limit("100");
    room.reads("20\n");
    room.wait_for_limit("53");
    assert_eq!(room.complaints(), 2);
}

#[test]
fn a_hung_sensor_delays_nothing_and_its_late_answer_counts() {
    let mut room = Room::new();
    room.reads("0\n");
    room.wait_for_limit("6.6");
    let mut slow = room.blocks();
    room.wait_for_limit("100");
    assert!(room.daemon.log().contains("has not answered"));
    room.bus.call("main", &["Flush"]).unwrap();

    let _hung = room.blocks();
    slow.write_all(b"20\n").unwrap();
    drop(slow);
    room.wait_for_limit("53");
    room.wait_for_limit("100");
    assert!(room.daemon.stop().success());
}

#[test]
fn nothing_is_brighter_than_the_floor_before_a_slow_sensor_has_answered() {
    let mut site = Site::without_daemon();
    fs::create_dir(site.path("sensor")).unwrap();
    let reading = site.path(Room::READING);
    mkfifoat(CWD, &reading, Mode::RWXU).unwrap();
    let _silent = File::options().read(true).write(true).open(&reading);
    let mut daemon = site.program(DAEMON);
    let config = format!("{ONE_DISPLAY}text = 'Hi'\nbrightness = 100\nlight-sensor = 'sensor'");
    daemon
        .arg("--config")
        .arg(site.write("config.toml", &config));
    let daemon = Process::start(daemon.env("RUST_LOG", "dotmatrixd=debug"));
    wait_until("it has given the sensor up", || {
        daemon.stderr().contains("at 100%")
    });
    let log = daemon.stderr();
    let places = ["at 6.6%", "has not answered", "at 100%"].map(|words| log.find(words));
    assert!(places[0].is_some() && places.is_sorted(), "{log}");
    let status = site.ctl("status").ok();
    assert!(
        status.contains("Light sensor: not working: it has not answered"),
        "{status}"
    );
    drop(daemon);

    site.write(Room::READING, "0");
    site.start(&format!("{config}\nlight-floor = '0%'"));
    site.ctl("text Hush")
        .exits(0, &["light-sensor keeps the display dark"]);
    assert!(
        site.ctl("status --json")
            .ok()
            .contains(r#""light_sensor_error": """#)
    );
}

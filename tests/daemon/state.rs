use std::fs;

use serde_json::Value;

use crate::{
    main_with,
    support::{Bus, Daemon, ONE_DISPLAY, wait_for, wait_until},
};

const VERSION_1: &str = include_str!("fixtures/state-v1.json");

fn start(bus: &Bus, config: &str, file: &str) -> Daemon {
    Daemon::start_with(bus, config, |command| {
        command.arg("--state-file").arg(bus.path(file));
    })
}

/// Waits until the file mentions `text`.
fn saved(bus: &Bus, text: &str) -> Value {
    let read = || {
        fs::read_to_string(bus.path("state"))
            .ok()
            .filter(|json| json.contains(text))
    };
    serde_json::from_str(&wait_for("the state to be saved", read)).unwrap()
}

#[tokio::test]
async fn what_clients_set_returns_after_a_crash_unless_the_config_was_edited() {
    use dotmatrixd::client::{self, Client, MessageOptions};
    let bus = Bus::start();
    let daemon = start(&bus, &main_with("brightness = 20"), "state");
    let client = Client::connect(client::Bus::Address(bus.address.clone()))
        .await
        .unwrap();
    let held = MessageOptions::new().until_disconnect(true);
    client
        .display("main")
        .await
        .unwrap()
        .post("held", "HELD", &held)
        .await
        .unwrap();
    bus.run(&["SetText", "s", "mine"]);
    bus.run(&["SetBrightness", "d", "100"]);
    bus.post("last", "M", &["start u 7", "timeout u 3600000"]);
    let remaining = |state: Value| {
        state["displays"]["main"]["messages"][0]["remaining-ms"]
            .as_u64()
            .unwrap()
    };
    let before = remaining(saved(&bus, "\"last\""));
    drop(daemon);

    let _daemon = start(&bus, &main_with("brightness = 40"), "state");
    assert_eq!(
        (&*bus.shown(), &*bus.get("main", "Brightness")),
        ("mine   M", "d 40")
    );
    bus.run(&["SetText", "s", "again"]);
    assert!(
        remaining(saved(&bus, "again")) < before,
        "the deadline moved"
    );
}

#[test]
fn the_last_change_is_saved_at_exit() {
    let bus = Bus::start();
    let mut daemon = start(&bus, &main_with("exit-text = 'bye'"), "state");
    bus.run(&[&["SetFrame", "ay", "40"][..], &["7"; 40]].concat());
    assert!(daemon.stop().success());
    let _daemon = start(&bus, ONE_DISPLAY, "state");
    assert_eq!(bus.run(&["GetFrame"]), format!("ay 40{}", " 7".repeat(40)));
}

#[test]
fn a_fraction_in_the_config_is_not_mistaken_for_an_edit() {
    let bus = Bus::start();
    // A JSON parser that cuts corners reads this one digit off.
    let config = main_with("brightness = 91.66666666666667");
    let mut daemon = start(&bus, &config, "state");
    bus.run(&["SetBrightness", "d", "40"]);
    assert!(daemon.stop().success());
    let _daemon = start(&bus, &config, "state");
    assert_eq!(bus.get("main", "Brightness"), "d 40");
}

#[test]
fn a_version_1_file_opens_whole() {
    let bus = Bus::start();
    fs::write(bus.path("state"), VERSION_1).unwrap();
    let mut daemon = start(&bus, ONE_DISPLAY, "state");
    assert_eq!(bus.get("main", "ScrollSpeed"), "d 2.5");
    assert!(daemon.stop().success());

    let mut expected: Value = serde_json::from_str(VERSION_1).unwrap();
    // This message's time ran out years ago.
    expected["displays"]["main"]["messages"]
        .as_array_mut()
        .unwrap()
        .pop();
    let written = saved(&bus, "version");
    assert_ne!(written["saved"], expected["saved"]);
    assert_keeps(&written["displays"], &expected["displays"]);
}

/// `new` has every value of `old`, and may have more keys.
fn assert_keeps(new: &Value, old: &Value) {
    match old {
        Value::Object(entries) => entries.iter().for_each(|(k, v)| assert_keeps(&new[k], v)),
        Value::Array(items) => {
            assert_eq!(new.as_array().unwrap().len(), items.len());
            (0..items.len()).for_each(|index| assert_keeps(&new[index], &old[index]));
        }
        _ => assert_eq!(new, old),
    }
}

#[test]
fn a_damaged_or_newer_file_is_set_aside() {
    let newer = VERSION_1.replace("\"version\": 1", "\"version\": 2");
    for (content, cause) in [
        (&VERSION_1[..VERSION_1.len() - 20], "is damaged"),
        ("", "is damaged"),
        (&newer, "has format 2"),
    ] {
        let bus = Bus::start();
        fs::write(bus.path("state"), content).unwrap();
        let daemon = start(&bus, &main_with("text = 'fresh'"), "state");
        assert_eq!(bus.shown(), "fresh");
        assert!(daemon.log().contains(cause), "{}", daemon.log());
        assert_eq!(
            fs::read_to_string(bus.path("state.damaged")).unwrap(),
            content
        );
        assert_eq!(saved(&bus, "fresh")["version"], 1);
    }
}

#[test]
fn an_unwritable_file_never_stops_the_display() {
    let bus = Bus::start();
    fs::create_dir(bus.path("folder")).unwrap();
    for file in ["missing/state", "folder"] {
        let mut daemon = start(&bus, ONE_DISPLAY, file);
        wait_until("the warning", || daemon.log().contains("the state file"));
        bus.run(&["SetText", "s", "works"]);
        bus.run(&["Flush"]);
        assert!(daemon.stop().success());
        assert_eq!(
            daemon.log().matches("the state file").count(),
            1,
            "{}",
            daemon.log()
        );
    }
    assert!(bus.path("folder").is_dir());
}

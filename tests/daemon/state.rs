use std::{
    collections::BTreeSet,
    fs,
    thread::sleep,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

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

/// A number that is stored with the first message of `main`.
fn first_message(state: &Value, field: &str) -> u64 {
    let message = &state["displays"]["main"]["messages"][0];
    message[field].as_u64().unwrap()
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
    saved(&bus, "\"last\"");
    drop(daemon);

    let _daemon = start(&bus, &main_with("brightness = 40"), "state");
    assert_eq!(
        (&*bus.shown(), &*bus.get("main", "Brightness")),
        ("mine   M", "d 40")
    );
}

#[test]
fn a_deadline_stays_where_it_was_through_idle_time_and_downtime() {
    const TIMEOUT_MS: u64 = 3_600_000;
    /// The time that a wrong daemon would leave uncounted.
    const GAP: Duration = Duration::from_secs(1);
    let bus = Bus::start();
    let config = main_with("refresh-seconds = 0");
    let mut daemon = start(&bus, &config, "state");
    let before_post = Instant::now();
    bus.post("key", "M", &[&format!("timeout u {TIMEOUT_MS}")]);
    let after_post = Instant::now();
    let stop_and_check = |daemon: &mut Daemon, after: &str| {
        let least = after_post.elapsed().as_millis() as u64;
        assert!(daemon.stop().success());
        let most = before_post.elapsed().as_millis() as u64;
        let counted = TIMEOUT_MS - first_message(&saved(&bus, "key"), "remaining-ms");
        // Each save rounds to milliseconds, and reads two clocks one after the other.
        let allowed = least.saturating_sub(200)..most + 200;
        assert!(
            allowed.contains(&counted),
            "after {after}, {counted} ms are counted, not {allowed:?}"
        );
    };

    saved(&bus, "key");
    sleep(GAP);
    stop_and_check(&mut daemon, "idle time");
    sleep(GAP);
    let mut daemon = start(&bus, &config, "state");
    bus.run(&["Flush"]);
    stop_and_check(&mut daemon, "downtime");
}

#[test]
fn finished_turns_outlive_a_crash_at_one_write_a_second() {
    let bus = Bus::start();
    let began = Instant::now();
    let daemon = start(&bus, ONE_DISPLAY, "state");
    bus.post("key", "M", &["dwell u 100", "repeat u 100000"]);
    let mut writes = BTreeSet::new();
    wait_until("25 turns to be saved", || {
        let state = saved(&bus, "key");
        writes.insert(state["saved"].to_string());
        first_message(&state, "turns-had") >= 25
    });
    let allowed = began.elapsed().as_secs() + 1;
    assert!(writes.len() as u64 <= allowed, "{writes:#?}");
    drop(daemon);

    let _daemon = start(&bus, ONE_DISPLAY, "state");
    bus.run(&["SetText", "s", "again"]);
    assert!(first_message(&saved(&bus, "again"), "turns-had") >= 25);
}

#[test]
fn a_failed_save_is_tried_again_with_no_further_change() {
    let bus = Bus::start();
    let daemon = start(&bus, &main_with("text = 'mine'"), "late/state");
    wait_until("the warning", || daemon.log().contains("cannot save"));
    fs::create_dir(bus.path("late")).unwrap();
    wait_until("the file", || {
        fs::read_to_string(bus.path("late/state")).is_ok_and(|json| json.contains("mine"))
    });
}

#[test]
fn an_unknown_keyword_costs_only_its_own_setting() {
    let mut state: Value = serde_json::from_str(VERSION_1).unwrap();
    state["displays"]["other"] = state["displays"]["main"].clone();
    state["displays"]["main"]["settings"]["scroll"] = json!("spiral");
    state["displays"]["main"]["messages"][0]["options"]["align"] = json!("justified");
    let bus = Bus::start();
    fs::write(bus.path("state"), state.to_string()).unwrap();
    let config = main_with(&ONE_DISPLAY.replace("main", "other"));
    let daemon = start(&bus, &config, "state");

    assert_eq!(bus.get("other", "Scroll"), "s \"bounce\"");
    assert_eq!(bus.get("main", "Scroll"), "s \"loop\"");
    assert_eq!(bus.get("main", "ScrollSpeed"), "d 2.5");
    assert!(bus.run(&["ListMessages"]).contains("\"full\""));
    let log = daemon.log();
    assert!(log.contains("scroll of display \"main\""), "{log}");
    let copy = fs::read_to_string(bus.path("state.damaged")).unwrap();
    assert_eq!(copy, state.to_string());
}

#[test]
fn a_repeated_key_gives_its_deadline_to_no_other_message() {
    let mut state: Value = serde_json::from_str(VERSION_1).unwrap();
    let messages = &mut state["displays"]["main"]["messages"];
    let (endless, expired) = (messages[0].clone(), messages[1].clone());
    *messages = json!([expired, endless, expired]);
    let bus = Bus::start();
    fs::write(bus.path("state"), state.to_string()).unwrap();
    let _daemon = start(&bus, ONE_DISPLAY, "state");
    let list = bus.run(&["ListMessages"]);
    assert!(
        list.starts_with("aa{sv} 1 ") && list.contains("\"full\""),
        "{list}"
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

#[test]
fn a_step_of_the_clock_ends_no_message_although_the_boot_s_id_was_hidden() {
    let bus = Bus::start();
    let mut daemon = start(&bus, ONE_DISPLAY, "state");
    bus.post("key", "Kept", &["timeout u 3600000"]);
    daemon.stop();
    let mut state = saved(&bus, "Kept");
    let then = state["saved"]["unix-ms"].as_u64().unwrap() - 8 * 3_600_000;
    (state["saved"]["boot-id"], state["saved"]["unix-ms"]) = (Value::Null, then.into());
    fs::write(bus.path("state"), state.to_string()).unwrap();
    let _daemon = start(&bus, ONE_DISPLAY, "state");
    assert_eq!(bus.shown(), "Kept");
}

#[test]
fn what_a_restore_drops_is_logged() {
    let bus = Bus::start();
    let other = ONE_DISPLAY.replace("main", "hall");
    let mut daemon = start(&bus, &format!("{other}{ONE_DISPLAY}modules = 2"), "state");
    bus.run(&["DefineGlyph", "say", "x", "5", "1", "2", "3", "4", "5"]);
    bus.set("main", &["Transition", "s", "roll"]).unwrap();
    for key in ["a", "b"] {
        bus.post(key, "Right", &["start u 8"]);
    }
    daemon.stop();
    let daemon = start(&bus, &ONE_DISPLAY.replace("SCD5583A", "PLCD5580"), "state");
    bus.run(&["Flush"]);
    let log = daemon.log();
    assert!(
        log.contains("no longer fits: 1 glyph, Transition, 2 messages"),
        "{log}"
    );
    assert!(
        log.contains("dropping the state of display \"hall\""),
        "{log}"
    );
}

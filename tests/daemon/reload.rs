use std::{collections::BTreeMap, fs};

use rustix::process::Signal;
use zbus::{OwnedObjectPath, OwnedVariant};

use crate::{
    main_with,
    peer::Peer,
    start,
    support::{Bus, Daemon, NAME, ONE_DISPLAY, wait_until},
};

fn reload(bus: &Bus, daemon: &Daemon, config: &str) -> Result<String, String> {
    fs::write(&daemon.config, config).unwrap();
    bus.ask(&[
        "call",
        NAME,
        "/io/dotmatrix1",
        "io.dotmatrix1.Manager",
        "Reload",
    ])
}

#[test]
fn displays_come_and_go_with_signals() {
    let extra = |name| {
        main_with(&format!(
            "[display.{name}]\npart = 'SCE5780'\nemulate = true"
        ))
    };
    let (bus, daemon) = start(&extra("old"));
    let mut peer = Peer::join(&bus);
    bus.call("old", &["Post", "ssa{sv}", "key", "text", "0"])
        .unwrap();
    reload(&bus, &daemon, &extra("new")).unwrap();

    assert_eq!(peer.ending(), "key removed");
    let (path, _): (OwnedObjectPath, Vec<String>) = peer
        .signal("InterfacesRemoved")
        .body()
        .deserialize()
        .unwrap();
    assert_eq!(path.as_str(), "/io/dotmatrix1/displays/old");
    type Added = (
        OwnedObjectPath,
        BTreeMap<String, BTreeMap<String, OwnedVariant>>,
    );
    let (path, interfaces): Added = peer.signal("InterfacesAdded").body().deserialize().unwrap();
    assert_eq!(path.as_str(), "/io/dotmatrix1/displays/new");
    assert_eq!(*interfaces["io.dotmatrix1.Display"]["Rows"], 7_u32.into());
    assert!(bus.call("old", &["Flush"]).is_err() && bus.call("new", &["Flush"]).is_ok());
}

#[test]
fn clients_keep_all_but_the_very_setting_that_was_edited() {
    // The second edit makes the scene anew, and the third the hardware too.
    for edit in ["", "max-brightness = 90", "modules = 2"] {
        let (bus, daemon) = start(&main_with("text = 'boot'\nbrightness = 20"));
        bus.run(&["SetText", "s", "mine"]);
        bus.run(&["SetBrightness", "d", "100"]);
        bus.run(&["DefineGlyph", "say", "m", "5", "1", "2", "3", "4", "5"]);
        bus.post("key", "M", &["start u 7"]);
        reload(
            &bus,
            &daemon,
            &main_with(&format!("text = 'boot'\nbrightness = 40\n{edit}")),
        )
        .unwrap();
        bus.run(&["Flush"]);
        assert_eq!(
            (&*bus.shown(), &*bus.get("main", "Brightness")),
            ("mine   M", "d 40"),
            "{edit}"
        );
        assert!(bus.run(&["GetFrame"]).contains(" 1 2 3 4 5 "), "{edit}");
    }
}

#[test]
fn a_display_that_shrinks_announces_it_and_loses_what_no_longer_fits() {
    let (bus, daemon) = start(&main_with("modules = 2"));
    bus.run(&["Flush"]);
    let mut peer = Peer::join(&bus);
    bus.post("far", "x", &["start u 12"]);
    // The message has changed `Showing`.
    peer.signal("PropertiesChanged");
    reload(&bus, &daemon, ONE_DISPLAY).unwrap();
    assert_eq!(peer.ending(), "far removed");
    type Changed = (String, BTreeMap<String, OwnedVariant>, Vec<String>);
    let (_, changed, _): Changed = peer
        .signal("PropertiesChanged")
        .body()
        .deserialize()
        .unwrap();
    assert_eq!(*changed["Characters"], 8_u32.into());
}

#[test]
fn a_bad_config_changes_nothing_and_is_logged_once() {
    let (bus, daemon) = start(&main_with("text = 'kept'"));
    for _ in 0..3 {
        let error =
            reload(&bus, &daemon, &main_with("text = 'lost'\nbrightness = 101")).unwrap_err();
        assert!(
            error.contains("dotmatrixd.toml:5: display \"main\": brightness 101"),
            "{error}"
        );
    }
    assert_eq!(
        (
            &*bus.shown(),
            daemon.log().matches("brightness 101").count()
        ),
        ("kept", 1)
    );
}

#[test]
fn sighup_reloads_too_and_fonts_are_read_again() {
    let bus = Bus::start();
    let font = |row| {
        format!("STARTFONT 2.1\nSTARTCHAR A\nENCODING 65\nBBX 5 1 0 0\nBITMAP\n{row}\nENDCHAR\n")
    };
    fs::write(bus.path("my.bdf"), font("F8")).unwrap();
    let daemon = Daemon::start(&bus, &main_with("font = 'my.bdf'\ntext = 'A'"));
    assert!(bus.run(&["GetFrame"]).starts_with("ay 40 0 0 31 0 0 "));
    fs::write(bus.path("my.bdf"), font("88")).unwrap();
    daemon.process.signal(Signal::HUP);
    wait_until("the new glyph", || {
        bus.run(&["GetFrame"]).starts_with("ay 40 0 0 17 0 0 ")
    });
}

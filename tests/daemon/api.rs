use std::{collections::BTreeMap, fs};

use dotmatrixd::client;
use zbus::{OwnedVariant, Variant};

use crate::{
    main_with,
    peer::{Peer, call},
    start,
    support::{DISPLAY, NAME, ONE_DISPLAY, display_path, project_file, wait_until},
};

#[test]
fn a_text_outlives_its_sender_and_reaches_the_modules_from_left_to_right() {
    let bus = crate::Bus::start();
    let daemon = crate::Daemon::start_with(&bus, &main_with("modules = 2"), |command| {
        command.env("RUST_LOG", "dotmatrixd=debug");
    });
    bus.run(&["SetText", "s", "DISPLAYSL"]);
    bus.run(&["SetBrightness", "d", "25"]);
    bus.run(&["Flush"]);
    let decoded = "\
module 0 at 27%
####. .###. .#### ####. #.... ..#.. #...# .####
#...# ..#.. #.... #...# #.... .#.#. .#.#. #....
#...# ..#.. .###. ####. #.... ##### ..#.. .###.
#...# ..#.. ....# #.... #.... #...# ..#.. ....#
####. .###. ####. #.... ##### #...# ..#.. ####.
module 1 at 27%
#.... ..... ..... ..... ..... ..... ..... .....
#.... ..... ..... ..... ..... ..... ..... .....
#.... ..... ..... ..... ..... ..... ..... .....
#.... ..... ..... ..... ..... ..... ..... .....
##### ..... ..... ..... ..... ..... ..... .....
";
    assert!(daemon.log().ends_with(decoded), "{}", daemon.log());
    assert_eq!(bus.get("main", "Text"), "s \"DISPLAYSL\"");
}

#[test]
fn an_upside_down_display_is_turned_on_the_wire_and_upright_on_the_bus() {
    let bus = crate::Bus::start();
    let config =
        "[display.main]\npart = 'SCDQ5541'\nemulate = true\nupside-down = true\ntext = 'L'";
    let daemon = crate::Daemon::start_with(&bus, config, |command| {
        command.env("RUST_LOG", "dotmatrixd=debug");
    });
    bus.run(&["Flush"]);
    let turned = format!(
        "..... ..... ..... #####\n{}",
        "..... ..... ..... ....#\n".repeat(4)
    );
    assert!(daemon.log().ends_with(&turned), "{}", daemon.log());
    assert!(
        bus.run(&["GetFrame"])
            .starts_with("ay 20 16 16 16 16 31 0 ")
    );
}

#[tokio::test]
async fn the_rust_client_sets_text_brightness_and_blink() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let client = client::Client::connect(client::Bus::Address(bus.address.clone()))
        .await
        .unwrap();
    let display = client.display("main").await.unwrap();
    display.set_text("CPU 42%").await.unwrap();
    display.set_brightness(21.0).await.unwrap();
    display.set_blink(true).await.unwrap();
    display.flush().await.unwrap();
    let seen = ["Text", "EffectiveBrightness", "Blink"].map(|name| bus.get("main", name));
    assert_eq!(seen, ["s \"CPU 42%\"", "d 20", "b true"]);
}

#[test]
fn every_property_has_its_documented_value_and_takes_a_new_one() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    bus.run(&["Flush"]);
    for (name, first, then) in [
        ("Name", "s \"main\"", ""),
        ("Parts", "as 1 \"SCD5583A\"", ""),
        ("Characters", "u 8", ""),
        ("Rows", "u 5", ""),
        ("BrightnessLevels", "ad 7 6.6 13 20 27 40 53 100", ""),
        ("EffectiveBrightness", "d 53", ""),
        ("MaxBrightness", "d 100", ""),
        ("Emulated", "b true", ""),
        ("State", "s \"ok\"", ""),
        ("Error", "s \"\"", ""),
        ("Text", "s \"\"", "s x"),
        ("Brightness", "d 53", "d 12.5"),
        ("Blink", "b false", "b true"),
        ("BlinkCharacters", "au 0", "au 2 7 1"),
        ("BlinkPeriod", "u 500", "u 10000"),
        ("Align", "s \"left\"", "s center"),
        ("Scroll", "s \"loop\"", "s bounce"),
        ("ScrollStep", "s \"character\"", "s column"),
        ("ScrollSpeed", "d 4", "d 0.1"),
        ("Powered", "b true", "b false"),
        ("LampTest", "b false", "b true"),
    ] {
        assert_eq!(bus.get("main", name), first, "{name}");
        if then.is_empty() {
            assert_eq!(
                bus.set("main", &[name, "s", "x"])
                    .unwrap_err()
                    .split(": ")
                    .last()
                    .unwrap(),
                format!("{name} is read-only")
            );
        } else {
            bus.set(
                "main",
                &Vec::from_iter([name].into_iter().chain(then.split(' '))),
            )
            .unwrap();
            assert_eq!(bus.get("main", name).replace('"', ""), then);
        }
    }
}

#[test]
fn a_refused_call_names_the_value_and_changes_nothing() {
    let (bus, _daemon) = start(&main_with("text = 'before'"));
    let mut peer = Peer::join(&bus);
    peer.ask(&call("Flush", &())).unwrap();
    peer.signals("PropertiesChanged");
    let set = |name: &str, value: Variant<'_>| call("Set", &(DISPLAY, name, value));
    let post = |name: &str, value: Variant<'_>| {
        call("Post", &("key", "text", BTreeMap::from([(name, value)])))
    };
    let opcode = [vec![0_u8; 39], vec![0xC0]].concat();
    #[rustfmt::skip]
    let refusals = [
        (call("SetBrightness", &f64::NAN), "InvalidArgs: brightness NaN is out of range; use 0 to 100"),
        (call("SetBrightness", &100.5), "InvalidArgs: brightness 100.5"),
        (call("SetBrightness", &50_u32), "InvalidArgs: SetBrightness takes the signature \"d\", not \"u\""),
        (call("SetText", &"é".repeat(2049)), "LimitsExceeded: text has 4098 bytes; the limit is 4096"),
        (call("SetFrame", &opcode), "InvalidArgs: frame byte 39 is 192 (0xC0)"),
        (call("SetFrame", &vec![0_u8; 39]), "InvalidArgs: frame has 39 bytes; it needs 40"),
        (call("DefineGlyph", &("ab", vec![0_u8; 5])), "InvalidArgs: character \"ab\""),
        (call("DefineGlyph", &("a", vec![0_u8; 7])), "InvalidArgs: glyph has 7 bytes; it needs 5"),
        (call("Withdraw", &"k".repeat(65)), "LimitsExceeded: key has 65 bytes"),
        (call("Explode", &()), "UnknownMethod: this object has no method \"Explode\""),
        (set("Align", "middle".into()), "InvalidArgs: Align \"middle\" is not one of left, center, right"),
        (set("BlinkPeriod", 99_u32.into()), "InvalidArgs: blink-period 99 is out of range; use 100 to 10000"),
        (set("ScrollSpeed", f64::INFINITY.into()), "InvalidArgs: scroll-speed inf"),
        (set("Text", 1.into()), "InvalidArgs: Text has the type \"s\", not \"i\""),
        (set("Colour", 1.into()), "UnknownProperty: there is no property \"Colour\""),
        (post("colour", 1.into()), "InvalidArgs: option \"colour\" is not one of priority, timeout"),
        (post("timeout", (-1).into()), "InvalidArgs: timeout cannot be -1; it takes a whole number from 0"),
        (post("timeout", u64::MAX.into()), "InvalidArgs: timeout cannot be 1844"),
        (post("dwell", 1.5.into()), "InvalidArgs: dwell cannot be 1.5"),
        (post("priority", f64::NAN.into()), "InvalidArgs: priority cannot be NaN"),
        (post("blink", "yes".into()), "InvalidArgs: blink cannot be \"yes\"; it takes a boolean"),
        (post("start", u32::MAX.into()), "InvalidArgs: start 4294967295 is out of range; use 0 to 7"),
        (post("width", u32::MAX.into()), "InvalidArgs: width 4294967295 is out of range; use 1 to 8"),
        (post("frame", opcode.clone().into()), "InvalidArgs: frame byte 39"),
        (post("scroll-speed", 0.into()), "InvalidArgs: scroll-speed 0 is out of range"),
    ];
    for (call, expected) in refusals {
        let error = peer.ask(&call).unwrap_err();
        assert!(
            error.starts_with(&format!("org.freedesktop.DBus.Error.{expected}")),
            "{error}"
        );
    }
    assert_eq!(peer.signals("PropertiesChanged").len(), 0);
    assert_eq!(
        (&*bus.shown(), &*bus.run(&["ListMessages"])),
        ("before", "aa{sv} 0")
    );
    assert!(
        bus.call("mian", &["Clear"])
            .unwrap_err()
            .ends_with("the displays are /io/dotmatrix1/displays/main")
    );
}

#[test]
fn methods_and_property_writes_keep_their_order_and_the_last_value_is_announced() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let mut peer = Peer::join(&bus);
    for round in 0..20 {
        for step in 0..=25 + round {
            let text = format!("{round}:{step}");
            let by_property = call("Set", &(DISPLAY, "Text", Variant::from(&*text)));
            peer.send(&if step % 2 == 0 {
                call("SetText", &text)
            } else {
                by_property
            });
        }
        let announced = peer
            .signals("PropertiesChanged")
            .into_iter()
            .filter_map(|signal| {
                type Changed = (String, BTreeMap<String, OwnedVariant>, Vec<String>);
                signal
                    .body()
                    .deserialize::<Changed>()
                    .unwrap()
                    .1
                    .remove("Text")
            });
        let last = format!("{round}:{}", 25 + round);
        assert_eq!(*announced.last().unwrap(), Variant::from(&*last));
        assert_eq!(bus.shown(), last);
    }
}

#[test]
fn a_change_by_any_route_is_announced_and_no_change_is_not() {
    let (bus, _daemon) = start(&main_with("text = 'x'\nbrightness = 100"));
    bus.run(&["Flush"]);
    let mut peer = Peer::join(&bus);
    let mut announced = |change| -> Vec<String> {
        peer.ask(&change).unwrap();
        let names = peer
            .signals("PropertiesChanged")
            .into_iter()
            .flat_map(|signal| {
                type Changed = (String, BTreeMap<String, OwnedVariant>, Vec<String>);
                signal
                    .body()
                    .deserialize::<Changed>()
                    .unwrap()
                    .1
                    .into_keys()
            });
        names.collect()
    };
    assert_eq!(announced(call("SetText", &"x")), [""; 0]);
    assert_eq!(
        announced(call("SetFrame", &vec![0x1F_u8; 40])),
        ["EffectiveBrightness", "Showing", "Text"]
    );
    assert_eq!(announced(call("Clear", &())), ["EffectiveBrightness"]);
}

#[test]
fn the_same_text_again_sends_nothing_and_a_refresh_sends_everything() {
    let (bus, _daemon) = start(&main_with("text = 'DISPLAYS'\nrefresh-seconds = 0"));
    bus.run(&["SetText", "s", "DISPLAYS"]);
    bus.run(&["Flush"]);
    let counts = |bytes, frames| {
        format!(
            "a{{st}} 5 \"bytes\" {bytes} \"errors\" 0 \"frames\" {frames} \"recoveries\" 0 \"updates\" 1"
        )
    };
    assert_eq!(bus.run(&["GetStatistics"]), counts(2 + 48, 1));
    bus.run(&["Refresh"]);
    bus.run(&["Flush"]);
    assert_eq!(bus.run(&["GetStatistics"]), counts(2 + 48 + 49, 2));
}

#[test]
fn text_scrolls_and_blinks_by_itself() {
    let (bus, _daemon) = start(&main_with("text = 'ABCDEFGHI'\nscroll = 'bounce'"));
    wait_until("the scroll", || bus.shown() == "BCDEFGHI");
    bus.run(&["SetBlink", "b", "true"]);
    let dark = format!("ay 40{}", " 0".repeat(40));
    wait_until("the dark phase", || bus.run(&["GetFrame"]) == dark);
    wait_until("the lit phase", || bus.run(&["GetFrame"]) != dark);
}

/// The elements and attributes of an interface, in order.
fn outline(xml: &str, interface: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    let document = roxmltree::Document::parse_with_options(xml, options).unwrap();
    let root = document
        .descendants()
        .find(|node| node.attribute("name") == Some(interface));
    let elements = root.unwrap().descendants().filter(|node| node.is_element());
    let describe = |node: roxmltree::Node<'_, '_>| {
        let attributes = Vec::from_iter(node.attributes().map(|a| (a.name(), a.value())));
        format!("{} {attributes:?}", node.tag_name().name())
    };
    elements.map(describe).collect()
}

#[test]
fn the_interface_xml_equals_live_introspection() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    for (path, interface) in [
        (&*display_path("main"), DISPLAY),
        ("/io/dotmatrix1", "io.dotmatrix1.Manager"),
    ] {
        let live = bus
            .command("busctl")
            .args(["introspect", "--xml-interface", NAME, path])
            .output();
        let live = String::from_utf8(live.unwrap().stdout).unwrap();
        let shipped = fs::read_to_string(project_file(&format!("dbus/{interface}.xml"))).unwrap();
        assert_eq!(outline(&live, interface), outline(&shipped, interface));
    }
}

#[test]
fn the_object_manager_lists_every_display() {
    let (bus, _daemon) = start(&main_with(
        "[display.Other_2]\npart = 'PLCD5581'\nemulate = true",
    ));
    let manager = "org.freedesktop.DBus.ObjectManager";
    let objects = bus
        .ask(&["call", NAME, "/io/dotmatrix1", manager, "GetManagedObjects"])
        .unwrap();
    for expected in [
        "a{oa{sa{sv}}} 2 ",
        "/displays/main\"",
        "/displays/Other_2\"",
        "\"Parts\" as 1 \"PLCD5581\"",
    ] {
        assert!(objects.contains(expected), "{objects}");
    }
    assert!(
        bus.ask(&["tree", NAME])
            .unwrap()
            .contains("/io/dotmatrix1/displays/Other_2")
    );
    let version = bus.ask(&[
        "get-property",
        NAME,
        "/io/dotmatrix1",
        "io.dotmatrix1.Manager",
        "Version",
    ]);
    assert_eq!(
        version.unwrap(),
        format!("s \"{}\"", env!("CARGO_PKG_VERSION"))
    );
}

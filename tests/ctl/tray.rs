//! `dotmatrixctl tray`, driven as a panel drives it.

use std::collections::HashSet;
use std::fs;

use rustix::process::Signal;

use crate::process::Process;
use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::panel::Panel;
use crate::support::{CTL, ONE_DISPLAY, wait_until};

const CHOICES: &str = "config/dotmatrixd/tray.json";
const SCREENS: &str = "config/dotmatrixd/screens.toml";

fn tray(site: &Site) -> Process {
    Process::start(
        site.command("tray")
            .env("XDG_CONFIG_HOME", site.path("config")),
    )
}

#[track_caller]
fn await_tooltip(panel: &Panel, words: &str) {
    wait_until(words, || panel.tooltip().contains(words));
}

#[test]
fn ticks_put_items_on_the_display_are_remembered_and_leave_with_the_applet() {
    let site = Site::new(ONE_DISPLAY);
    let (applet, panel) = (tray(&site), Panel::start(site.address()));
    assert_eq!((panel.ticked(), site.keys()), (vec!["53%".into()], vec![]));
    for label in ["CPU", "Memory", "Clock"] {
        panel.choose(label);
    }
    wait_until("they show", || site.keys().len() == 3);
    panel.choose("Clock");
    wait_until("one leaves", || site.message("tray.clock").is_none());
    await_tooltip(&panel, "CPU ");
    panel.choose("Quit");
    assert_eq!(applet.finish().code, Some(0));
    wait_until("they leave with it", || site.keys().is_empty());

    drop(panel);
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    assert_eq!(panel.ticked(), ["CPU", "Memory", "53%"]);
    wait_until("they return", || site.keys().len() == 2);
    panel.choose("CPU");
    panel.choose("Memory");
    wait_until("the last leaves", || site.keys().is_empty());
}

#[test]
fn the_wheel_the_menu_and_a_click_set_brightness_and_power() {
    let site = Site::new(ONE_DISPLAY);
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    // Qt's panels and GTK's have opposite signs.
    for (notches, percent) in [
        (&[-120, -120][..], 27.0),
        (&[120], 40.0),
        (&[1], 27.0),
        (&[-1, -1], 53.0),
    ] {
        notches.iter().for_each(|&delta| panel.wheel(delta));
        wait_until("it steps", || site.get("Brightness") == percent);
    }
    panel.choose("13%");
    wait_until("it is set", || {
        site.get("Brightness") == 13.0 && panel.ticked() == ["13%"]
    });
    for powered in [false, true] {
        panel.click();
        wait_until("it toggles", || site.get("Powered") == powered);
    }
}

#[test]
fn it_waits_for_the_panel_and_the_daemon_and_outlives_a_restart_of_either() {
    let mut site = Site::with_activation();
    site.write(CHOICES, r#"{"items": ["uptime", "of a later release"]}"#);
    let applet = tray(&site);
    wait_until("it says so", || {
        applet.stderr().contains("waiting for a panel")
    });
    let panel = Panel::start(site.address());
    await_tooltip(&panel, "systemctl start dotmatrixd");
    let notes = applet.stderr();
    assert_eq!(notes.matches("dotmatrixctl: ").count(), 2, "{notes}");
    for _ in 0..2 {
        site.start(ONE_DISPLAY);
        await_tooltip(&panel, "UP ");
        site.stop();
        await_tooltip(&panel, "not running");
    }
    assert!(!site.was_activated());

    drop(panel);
    site.start(ONE_DISPLAY);
    await_tooltip(&Panel::start(site.address()), "UP ");
    tray(&site).finish().exits(0, &["already running"]);
    applet.signal(Signal::TERM);
    applet.finish().ok();
}

#[test]
fn the_daemon_may_be_on_another_bus_and_the_applet_ends_with_its_session() {
    let (system, session) = (Site::new(ONE_DISPLAY), Site::without_daemon());
    system.ctl("text Hello").ok();
    let mut command = session.command("tray");
    command.env("XDG_CONFIG_HOME", session.path("config"));
    let applet = Process::start(command.env("DBUS_SYSTEM_BUS_ADDRESS", system.address()));
    await_tooltip(&Panel::start(session.address()), "Hello");
    drop(session);
    applet.finish().ok();
}

#[test]
fn the_icon_has_the_displays_colour_and_differs_in_each_condition() {
    let mut site = Site::new(&(emulated("main", "MAX7219") + "color = 'blue'"));
    site.ctl("text on").ok();
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    let lit = panel.icon();
    assert!(lit.chunks(4).any(|pixel| pixel == [255, 48, 112, 255]));
    let mut icons = HashSet::from([lit]);
    site.ctl("power off").ok();
    await_tooltip(&panel, "powered down");
    icons.insert(panel.icon());
    site.reconfigure(UNPLUGGED);
    await_tooltip(&panel, "dtparam=spi=on");
    icons.insert(panel.icon());
    site.stop();
    await_tooltip(&panel, "not running");
    icons.insert(panel.icon());
    assert_eq!(icons.len(), 4);
}

#[test]
fn a_text_is_never_markup_in_the_tooltip() {
    let site = Site::new(ONE_DISPLAY);
    site.call(&["SetText", "s", "<a href='x'>R&B</a>\n\x1b[1m"]);
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    assert_eq!(
        panel.tooltip(),
        r"&lt;a href='x'&gt;R&amp;B&lt;/a&gt;\n\u{1b}[1m"
    );
}

#[test]
fn without_permission_it_says_how_to_get_it_once() {
    let mut site = Site::read_only();
    site.start(ONE_DISPLAY);
    let (applet, panel) = (tray(&site), Panel::start(site.address()));
    await_tooltip(&panel, "usermod -aG dotmatrix");
    panel.click();
    panel.choose("Uptime");
    wait_until("it is ticked", || panel.ticked().contains(&"Uptime".into()));
    assert_eq!(applet.stderr().matches("access denied").count(), 1);
}

#[test]
fn bad_files_are_reported_and_do_not_stop_it() {
    let site = Site::new(ONE_DISPLAY);
    site.write(CHOICES, "{\"items\": [\"cp");
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    await_tooltip(&panel, "tray.json.damaged");
    assert!(site.path(&format!("{CHOICES}.damaged")).exists());
    assert!(panel.menu().iter().all(|entry| entry.label != "My screens"));

    site.write(SCREENS, "[[screen]]\ntxet = 'Mine'");
    panel.choose("My screens");
    panel.choose("Uptime");
    await_tooltip(&panel, "screens.toml:2");
    wait_until("the rest shows", || site.keys() == ["tray.uptime"]);
    site.write(
        SCREENS,
        "[[screen]]\ntext = 'Mine'\n[[screen]]\ncommand = 'exit 3'",
    );
    panel.choose("My screens");
    panel.choose("My screens");
    wait_until("mine shows", || site.message("tray.my.1").is_some());
    await_tooltip(&panel, "screen \"2\"");
    assert!(!panel.tooltip().contains(".toml") && !panel.tooltip().contains(".json"));
}

#[test]
fn the_menu_offers_the_displays_once_there_are_several() {
    let site = Site::new(ONE_DISPLAY);
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    assert!(panel.menu().iter().all(|entry| entry.label != "Display"));
    panel.choose("Uptime");
    wait_until("it shows", || site.keys().len() == 1);
    site.reconfigure(&(emulated("front_door", "MAX7219") + ONE_DISPLAY));
    panel.choose("front__door");
    wait_until("it moves", || {
        site.keys().is_empty()
            && site
                .ctl("-d front_door status")
                .ok()
                .contains("tray.uptime")
    });
    site.reconfigure(ONE_DISPLAY);
    wait_until("it returns", || site.keys().len() == 1);
}

#[test]
fn start_at_login_adds_and_removes_a_desktop_entry() {
    let site = Site::new(ONE_DISPLAY);
    let entry = site.write("config/autostart/dotmatrix-tray.desktop", "Hidden=true\n");
    let (_applet, panel) = (tray(&site), Panel::start(site.address()));
    assert_eq!(panel.ticked(), ["53%"]);
    panel.choose("Start at login");
    wait_until("it is ticked", || {
        panel.ticked() == ["53%", "Start at login"]
    });
    let text = fs::read_to_string(&entry).unwrap();
    let program = text
        .lines()
        .find_map(|it| it.strip_prefix("Exec=")?.strip_suffix(" tray"));
    assert!(
        [Some(CTL), Some("dotmatrixctl")].contains(&program),
        "{text}"
    );
    panel.choose("Start at login");
    wait_until("it is removed", || !entry.exists());
}
